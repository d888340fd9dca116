"""Ride out an outage: try again, and keep a lease alive in the background."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Self, TypeVar

from omegaplan.errors import Unavailable

Result = TypeVar("Result")
log = logging.getLogger("omegaplan.storage")


def patiently(action: Callable[[], Result], give_up: Callable[[], bool] | None = None) -> Result:
    """Repeat an action while the database is unavailable: for half a minute, or until `give_up` says so.

    A commit may succeed and still report an error, so the action must be safe to repeat.
    """
    deadline, pause = time.monotonic() + 30, 0.05
    warned = False
    while True:
        try:
            return action()
        except Unavailable as error:
            if give_up() if give_up else time.monotonic() > deadline:
                raise
            if not warned:
                log.warning("trying again: %s", error)
                warned = True
        time.sleep(pause)
        pause = min(2 * pause, 1.0)


class Heartbeat:
    """Calls `renew` every `interval` seconds while the block runs, until it says that the lease is lost."""

    def __init__(self, renew: Callable[[], bool], interval: float) -> None:
        self.is_lost = False
        self._renew = renew
        self._interval = interval
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._beat, name="heartbeat", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._thread.join(1)

    def _beat(self) -> None:
        while not self.is_lost and not self._ended.wait(self._interval):
            with suppress(Unavailable):
                self.is_lost = not self._renew()

"""Keeps local services running for as long as a command needs them."""

import logging
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Self

from cli.children import Child, start_omegaplan
from cli.embedded_broker import EmbeddedBroker
from omegaplan.errors import Unavailable
from worker.dispatch import broker_url, configured_broker_url

_log = logging.getLogger("omegaplan.supervisor")
_HEALTHY_SECONDS = 10


class Service:
    """An omegaplan command, started whenever `is_needed` says so and it is not running."""

    def __init__(self, arguments: Sequence[str], is_needed: Callable[[], bool] = lambda: True) -> None:
        self.early_deaths = 0
        self._arguments = arguments
        self._is_needed = is_needed
        self._child: Child | None = None
        self._started = self._not_before = 0.0

    def start(self) -> None:
        self._child, self._started = start_omegaplan(self._arguments, broker_url()), time.monotonic()

    def tend(self) -> None:
        if self._child and not self._child.is_running():
            _log.warning(
                "%s ended with status %s; starting it again",
                self._arguments[0],
                self._child.process.returncode,
            )
            self.stop()
            self.early_deaths = (
                self.early_deaths + 1 if time.monotonic() - self._started < _HEALTHY_SECONDS else 0
            )
            self._not_before = time.monotonic() + min(2**self.early_deaths / 4, 30)
        if self._child is None and time.monotonic() >= self._not_before and self._is_needed():
            self.start()

    def stop(self) -> None:
        if self._child:
            child, self._child = self._child, None
            child.stop()


class Supervisor:
    """Runs the services, and the embedded broker unless another is configured, until the block ends."""

    def __init__(self, *services: Service) -> None:
        self._services = services
        self._broker = None if configured_broker_url() else EmbeddedBroker()
        self._ended = threading.Event()
        self._cleanup = ExitStack()

    def __enter__(self) -> Self:
        with ExitStack() as cleanup:
            if self._broker:
                cleanup.callback(self._broker.stop)
            for service in self._services:
                cleanup.callback(service.stop)
            # A broker that has only just started cannot have a worker, so there is nothing to ask.
            is_fresh = self._broker is not None and self._broker.ensure()
            for service in self._services:
                service.start() if is_fresh else service.tend()
            thread = threading.Thread(target=self._watch, name="supervisor", daemon=True)
            thread.start()
            cleanup.callback(thread.join)
            cleanup.callback(self._ended.set)
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def _watch(self) -> None:
        trouble = None
        while not self._ended.wait(0.25):
            try:
                if self._broker:
                    self._broker.ensure()
                for service in self._services:
                    service.tend()
            except (Unavailable, OSError) as error:
                if str(error) != trouble:
                    _log.warning("%s", error)
                trouble = str(error)

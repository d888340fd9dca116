"""Ends a solve that must not go on. A search stops when asked; for an exact method, the process has to go."""

import logging
import os
import threading
import time
from contextlib import suppress
from typing import Self

from omegaplan.errors import Unavailable
from storage.leases import Claim, hand_back, refund_attempt
from storage.patience import Heartbeat
from storage.recovery import blame_chunk
from worker.context import Context

_STOP_GRACE_SECONDS = 3


def over_time(limit: float) -> str:
    return f"the solve passed its time limit of {limit:g} s; run `omegaplan retry` with a longer --time-limit"


class Watchdog:
    """Watches the block for a passed time limit, a lost lease, and a worker that is stopping."""

    def __init__(self, context: Context, claim: Claim, heartbeat: Heartbeat) -> None:
        self._context = context
        self._claim = claim
        self._heartbeat = heartbeat
        self._deadline = float("inf")
        self._is_searching = False
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._watch, name="watchdog", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._thread.join()

    def start_clock(self, runs: int) -> None:
        """Runs are solved together, so their limits add up. Past the sum, at least one is over."""
        if self._claim.time_limit is not None:
            self._deadline = time.monotonic() + self._claim.time_limit * runs

    def leave_to_search(self) -> None:
        """From here on the solve keeps its own time, and asks `should_stop`.

        Only its compiler cannot ask. That may go on after a cancel, since the next search needs its work.
        """
        self._deadline, self._is_searching = float("inf"), True

    def should_stop(self) -> bool:
        return self._heartbeat.is_lost or self._context.is_stopping

    def _watch(self) -> None:
        stop_at = float("inf")
        while not self._ended.wait(0.05):
            now = time.monotonic()
            if self._context.is_stopping:
                stop_at = min(stop_at, now + _STOP_GRACE_SECONDS)
            if (self._heartbeat.is_lost and not self._is_searching) or now > min(self._deadline, stop_at):
                try:
                    with suppress(Unavailable):
                        self._settle(is_over_time=now > self._deadline)
                finally:
                    os._exit(0)

    def _settle(self, is_over_time: bool) -> None:
        context, claim = self._context, self._claim
        if self._heartbeat.is_lost:
            turn_away(context, claim)
        elif is_over_time:
            reason = over_time(claim.time_limit or 0)
            verdict = context.patiently(
                lambda: blame_chunk(context.database, claim.chunk, claim.token, reason, is_certain=True)
            )
            context.carry_out(verdict, claim.batch, claim.chunk, "over the time limit")
        else:
            give_back(context, claim)


def give_back(context: Context, claim: Claim) -> None:
    context.announce(hand_back(context.database, claim))
    context.log(
        logging.INFO, "handed back, because the worker is stopping", batch=claim.batch, chunk=claim.chunk
    )


def turn_away(context: Context, claim: Claim) -> None:
    message = "turned away: the chunk is finished, cancelled or in other hands"
    context.log(logging.INFO, message, batch=claim.batch, chunk=claim.chunk)
    context.patiently(lambda: refund_attempt(context.database, claim))

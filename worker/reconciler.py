"""Makes the queue agree with SQL again after anything has died. Every worker runs one."""

import logging
import os
import threading
import time
from contextlib import suppress
from typing import Self

import psutil

from omegaplan.errors import Unavailable
from storage.fleet import check_in, check_out
from storage.pruning import sweep
from storage.recovery import Lease, blame_chunk, current_leases, ready_chunks, take_for_republishing
from worker.context import Context

_MOST_REPUBLISHED = 5_000
_KILLED = (
    "the instance killed or stalled its worker process every time that it was tried; "
    "check the workers' memory and logs, then run `omegaplan retry`"
)


class Reconciler:
    """A thread in the worker's main process, for as long as the block runs."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._interval = min(context.heartbeat_interval, 1.0)
        self._steady_since = self._checked_in_at = time.monotonic()
        self._trouble: str | None = None
        self._busy = threading.Lock()
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._run, name="reconciler", daemon=True)

    def __enter__(self) -> Self:
        # The pool forks whenever it replaces a child, and SQLite must not be open across a fork.
        release = self._busy.release
        os.register_at_fork(before=self._prepare_fork, after_in_parent=release, after_in_child=release)
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._thread.join()
        with suppress(Unavailable):
            check_out(self._context.database, self._context.name)

    def _prepare_fork(self) -> None:
        self._busy.acquire()
        self._context.database.disconnect()

    def _run(self) -> None:
        while True:
            with self._busy:
                trouble = None
                try:
                    self._reconcile()
                except Exception as error:  # whatever it was, the next round must still come
                    trouble = str(error)
                if trouble and not self._trouble:
                    self._context.log(logging.WARNING, trouble)
                self._trouble = trouble
            if self._ended.wait(self._interval):
                return

    def _reconcile(self) -> None:
        context = self._context
        self._check_in()
        for lease in current_leases(context.database):
            if lease.worker == context.name and not psutil.pid_exists(lease.process):
                self._recover(lease, "its process died", if_run_out=False)
            elif lease.has_run_out and self._is_steady():
                self._recover(lease, f"the lease of {lease.worker} ran out", if_run_out=True)
        sweep_until = time.monotonic() + self._interval / 2
        while sweep(context.database) is not None and time.monotonic() < sweep_until:
            pass
        if (ready := ready_chunks(context.database)) and (missing := context.broker.missing(ready)):
            tickets = take_for_republishing(context.database, missing[:_MOST_REPUBLISHED])
            context.broker.publish(tickets)
            if tickets:
                context.log(logging.INFO, f"sent {len(tickets)} chunks that had no message")

    def _check_in(self) -> None:
        try:
            check_in(self._context.database, self._context.name, self._context.concurrency)
        except Unavailable:
            self._checked_in_at = -float("inf")
            raise
        now = time.monotonic()
        if now - self._checked_in_at > self._interval + self._context.lease / 2:
            self._steady_since = now
        self._checked_in_at = now

    def _is_steady(self) -> bool:
        """After an outage, leases have run out through nobody's fault. Their holders get time to renew."""
        now = time.monotonic()
        is_current = now - self._checked_in_at < self._context.lease / 2
        return is_current and now - self._steady_since > 3 * self._context.heartbeat_interval

    def _recover(self, lease: Lease, cause: str, if_run_out: bool) -> None:
        verdict = blame_chunk(
            self._context.database, lease.chunk, lease.token, _KILLED, if_run_out=if_run_out
        )
        self._context.carry_out(verdict, lease.batch, lease.chunk, cause)

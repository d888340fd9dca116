"""What every part of one worker shares, across its processes, whether they are forked or spawned."""

import logging
import os
import secrets
import socket
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TypeVar

from billiard import RawValue

from omegaplan.errors import Unavailable
from storage.chunking import Ticket
from storage.database import Database
from storage.patience import patiently
from storage.recovery import Verdict
from worker.dispatch import Broker

Result = TypeVar("Result")
_log = logging.getLogger("omegaplan.worker")


class Context:
    def __init__(
        self, database: Database, broker: Broker, concurrency: int, lease: float, memory_limit: int | None
    ) -> None:
        self.database = database
        self.broker = broker
        self.concurrency = concurrency
        self.lease = lease
        self.memory_limit = memory_limit
        # Containers can share both a host name and a process id.
        self.name = f"{socket.gethostname()}:{os.getpid()}:{secrets.token_hex(2)}"
        # Shared memory without a lock, which a killed process could take with it.
        self._stopping = RawValue("b", 0)

    @property
    def heartbeat_interval(self) -> float:
        return min(self.lease / 4, 2.0)

    @property
    def is_stopping(self) -> bool:
        return bool(self._stopping.value)

    def stop(self) -> None:
        self._stopping.value = 1

    def patiently(self, action: Callable[[], Result]) -> Result:
        """Wait out any outage of the database, unless the worker is told to stop."""
        return patiently(action, lambda: self.is_stopping)

    def announce(self, tickets: Iterable[Ticket]) -> None:
        with suppress(Unavailable):  # the reconciler sends what is missing
            self.broker.publish(tickets)

    def carry_out(self, verdict: Verdict, batch: int, chunk: int, cause: str) -> None:
        if verdict.action != "left alone":
            self.log(logging.WARNING, f"{cause}; the chunk was {verdict.action}", batch=batch, chunk=chunk)
        self.announce(verdict.tickets)

    def log(self, level: int, message: str, **fields: object) -> None:
        fields = {"worker": self.name, **fields}
        _log.log(
            level, "%s %s", " ".join(f"{key}={value}" for key, value in fields.items()), message, extra=fields
        )

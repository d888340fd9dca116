"""SQLite, set up for several processes: readers never block, and writers take turns."""

import fcntl
import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import URL, Connection, create_engine, event

from omegaplan.errors import UsageError

OLDEST = (3, 35)  # for RETURNING
_LOCK_WAIT_SECONDS = 10
_DURABLE = ("synchronous = FULL", "wal_autocheckpoint = 1000")
# A producer is what a large batch waits for, so it leaves the checkpoints to the workers if there are any.
_PROVISIONAL = ("synchronous = NORMAL", "wal_autocheckpoint = 4000")


class SQLite:
    def __init__(self, url: URL) -> None:
        if sqlite3.sqlite_version_info < OLDEST:
            raise UsageError(
                f"omegaplan needs SQLite {OLDEST[0]}.{OLDEST[1]} or later, not {sqlite3.sqlite_version}; "
                "use a newer Python, or set OMEGAPLAN_DATABASE_URL to a PostgreSQL database"
            )
        if url.database in (None, "", ":memory:"):
            raise UsageError("workers cannot share an in-memory database; name a file: sqlite:///plans.db")
        self._path = Path(str(url.database)).expanduser().resolve()
        self.engine = create_engine(
            url.set(database=str(self._path)), connect_args={"timeout": _LOCK_WAIT_SECONDS}, max_overflow=-1
        )
        event.listen(self.engine, "connect", _configure)

    def create(self) -> None:
        """Make the file, private to the user, with the settings that must precede its first table."""
        with self._turn():
            if not self._path.exists():
                self._path.touch(mode=0o600)
            with self.engine.connect() as connection:
                connection.exec_driver_sql("PRAGMA page_size = 16384")
                connection.exec_driver_sql("PRAGMA journal_mode = WAL")

    def exists(self) -> bool:
        return self._path.exists()

    @contextmanager
    def read(self, may_pause: bool = False) -> Iterator[Connection]:
        """A reader here may always pause."""
        with self.engine.connect() as connection:
            connection.exec_driver_sql("BEGIN")
            yield connection

    @contextmanager
    def write(self, is_provisional: bool = False) -> Iterator[Connection]:
        """A provisional commit does not wait for the disk, and the next other one takes it along.

        Only a crash of the machine can lose it meanwhile, and that ends this process too.
        """
        with self._turn(), self.engine.begin() as connection:
            for pragma in _PROVISIONAL if is_provisional else _DURABLE:
                connection.exec_driver_sql(f"PRAGMA {pragma}")
            # A deferred transaction that reads first fails at once if another writer got in between.
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    def lock_schema(self, connection: Connection) -> None:
        """A writer is alone already."""

    def now(self, connection: Connection) -> datetime:
        """SQLite runs inside this process, so its clock is ours."""
        return datetime.now(UTC)

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """Hold a lock through the commit and the checkpoint that follows it.

        Before 3.51.3, SQLite can corrupt a WAL database when one connection commits while another
        checkpoints. Its own write lock does not cover the checkpoint; this one does.
        """
        lock = os.open(f"{self._path}-lock", os.O_RDONLY | os.O_CREAT, 0o666 & self._mode())
        try:
            deadline = time.monotonic() + _LOCK_WAIT_SECONDS
            while not _try_lock(lock):
                if time.monotonic() > deadline:
                    raise TimeoutError("another process has kept the database locked")
                time.sleep(0.001)
            yield
        finally:
            # Unlock by name: a process forked meanwhile would keep the descriptor open.
            fcntl.flock(lock, fcntl.LOCK_UN)
            os.close(lock)

    def _mode(self) -> int:
        return self._path.stat().st_mode if self._path.exists() else 0o600


def _try_lock(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _configure(connection: sqlite3.Connection, _record: object) -> None:
    connection.isolation_level = None  # transactions begin only where this module says so
    for pragma in (
        "foreign_keys = ON",
        "cache_size = -32768",
        "journal_size_limit = 134217728",
    ):
        connection.execute(f"PRAGMA {pragma}")

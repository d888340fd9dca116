"""Transactions on either back end, with the drivers' errors turned into omegaplan's."""

import atexit
import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, exc, make_url

from omegaplan.errors import Unavailable, UsageError
from storage.passwords import label, safe_reason
from storage.postgresql import PostgreSQL
from storage.sqlite import SQLite

_PROGRAM_LIMIT = "54"


class Database:
    def __init__(self, url: str) -> None:
        self.url = url
        self.label = label(url)
        self.backend = _backend(url)
        # A forked child must leave its parent's connections alone.
        os.register_at_fork(after_in_child=lambda: self.backend.engine.dispose(close=False))
        # SQLite's last connection to close moves the log into the file, which is then whole by itself.
        atexit.register(self.disconnect)

    def __reduce__(self) -> tuple[Any, ...]:
        """A spawned process opens its own connections."""
        return Database, (self.url,)

    def read(self) -> AbstractContextManager[Connection]:
        """One consistent view of the data."""
        return self._transaction(self.backend.read)

    @contextmanager
    def snapshot(self) -> Iterator["Database"]:
        """This database as it stands at the first read, for an answer that takes several."""
        with ExitStack() as stack:
            with self.translating_errors():
                connection = stack.enter_context(self.backend.read(may_pause=True))
            yield _Snapshot(self, connection)
            with self.translating_errors():
                stack.close()

    def write(self, is_provisional: bool = False) -> AbstractContextManager[Connection]:
        """A transaction that commits at the end of the block, or not at all.

        A provisional one, such as a lease, means nothing once this process has gone.
        """
        return self._transaction(lambda: self.backend.write(is_provisional))

    def now(self, connection: Connection) -> datetime:
        """The database's clock, on which all machines agree."""
        return self.backend.now(connection)

    def disconnect(self) -> None:
        """Close idle connections. The next transaction opens a new one."""
        self.backend.engine.dispose()

    @contextmanager
    def translating_errors(self) -> Iterator[None]:
        driver = self.backend.engine.dialect.loaded_dbapi
        try:
            yield
        except (exc.DBAPIError, exc.TimeoutError, driver.Error, OSError) as error:
            cause = getattr(error, "orig", error)
            sqlstate = getattr(cause, "sqlstate", None) or ""
            if isinstance(cause, driver.DataError | driver.IntegrityError) or sqlstate.startswith(
                _PROGRAM_LIMIT
            ):
                raise  # the data's fault: trying again would not help
            raise Unavailable(
                f"cannot use the database at {self.label}: {safe_reason(cause, self.url)}; "
                "check that it is running and has room, and check OMEGAPLAN_DATABASE_URL"
            ) from None

    @contextmanager
    def _transaction(self, begin: Callable[[], AbstractContextManager[Connection]]) -> Iterator[Connection]:
        with self.translating_errors(), begin() as connection:
            yield connection


class _Snapshot(Database):
    def __init__(self, database: Database, connection: Connection) -> None:
        self.url, self.label, self.backend = database.url, database.label, database.backend
        self._connection = connection

    def read(self) -> AbstractContextManager[Connection]:
        return self._transaction(lambda: nullcontext(self._connection))

    @contextmanager
    def snapshot(self) -> Iterator[Database]:
        yield self


def _backend(url: str) -> SQLite | PostgreSQL:
    try:
        parsed = make_url(url)
        if parsed.get_backend_name() == "sqlite":
            return SQLite(parsed)
        if parsed.get_backend_name() in ("postgresql", "postgres"):
            return PostgreSQL(parsed)
    except (exc.ArgumentError, ValueError):
        pass
    raise UsageError(
        f"{label(url)} is not a database URL that omegaplan can use; "
        "set OMEGAPLAN_DATABASE_URL to sqlite:///FILE or postgresql://USER@HOST/NAME, "
        "with any password percent-encoded"
    )

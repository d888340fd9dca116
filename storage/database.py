"""Transactions on either back end, with the drivers' errors turned into omegaplan's."""

import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import datetime

from sqlalchemy import Connection, exc, make_url

from omegaplan.errors import Unavailable, UsageError
from storage.location import redact
from storage.postgresql import PostgreSQL
from storage.sqlite import SQLite

_PROGRAM_LIMIT = "54"


class Database:
    def __init__(self, url: str) -> None:
        self.url = url
        self.label = redact(url, url)
        self.backend = _backend(url)
        # A forked child must leave its parent's connections alone.
        os.register_at_fork(after_in_child=lambda: self.backend.engine.dispose(close=False))

    def read(self) -> AbstractContextManager[Connection]:
        """One consistent view of the data."""
        return self._transaction(self.backend.read)

    def write(self) -> AbstractContextManager[Connection]:
        """A transaction that commits at the end of the block, or not at all."""
        return self._transaction(self.backend.write)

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
            reason = redact(str(cause).partition("\n")[0], self.url)
            raise Unavailable(
                f"cannot use the database at {self.label}: {reason}; "
                "check that it is running and has room, and check OMEGAPLAN_DATABASE_URL"
            ) from None

    @contextmanager
    def _transaction(self, begin: Callable[[], AbstractContextManager[Connection]]) -> Iterator[Connection]:
        with self.translating_errors(), begin() as connection:
            yield connection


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
        f"{redact(url, url)} is not a database URL that omegaplan can use; "
        "set OMEGAPLAN_DATABASE_URL to sqlite:///FILE or postgresql://USER@HOST/NAME"
    )

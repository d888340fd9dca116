"""PostgreSQL, set up so that no call waits for ever on a dead server or a frozen client."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import URL, Connection, create_engine, event, func, select

_SCHEMA_LOCK = int.from_bytes(b"omega")
_TIMEOUTS = {
    "connect_timeout": 5,
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "tcp_user_timeout": 30_000,
}


class PostgreSQL:
    def __init__(self, url: URL) -> None:
        defaults = {**_TIMEOUTS, "application_name": "omegaplan", "client_encoding": "utf8"}
        self.engine = create_engine(
            url.set(drivername="postgresql+psycopg"),
            # Prepared statements would keep plans made while the tables were still empty.
            connect_args={"prepare_threshold": None}
            | {name: value for name, value in defaults.items() if name not in url.query},
            isolation_level="READ COMMITTED",
            pool_pre_ping=True,
        )
        event.listen(self.engine, "connect", _configure)

    def create(self) -> None:
        """The administrator creates the database."""

    def exists(self) -> bool:
        return True

    @contextmanager
    def read(self) -> Iterator[Connection]:
        with self.engine.connect() as connection:
            yield connection.execution_options(isolation_level="REPEATABLE READ", postgresql_readonly=True)

    def write(self) -> AbstractContextManager[Connection]:
        return self.engine.begin()

    def lock_schema(self, connection: Connection) -> None:
        connection.exec_driver_sql("SET LOCAL lock_timeout = 0")
        connection.execute(select(func.pg_advisory_xact_lock(_SCHEMA_LOCK)))

    def now(self, connection: Connection) -> datetime:
        now: datetime = connection.execute(select(func.clock_timestamp())).scalar_one()
        return now.astimezone(UTC)


def _configure(connection: Any, _record: object) -> None:
    # Compiling costs more than any of these queries takes.
    connection.execute(
        "SET lock_timeout = '10s'; SET idle_in_transaction_session_timeout = '60s'; SET jit = off"
    )
    connection.commit()

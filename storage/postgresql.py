"""PostgreSQL, set up so that no call waits for ever on a dead server or a frozen client."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import URL, Connection, create_engine, event, func, select

from omegaplan.errors import UsageError

OLDEST = 12
_SCHEMA_LOCK = int.from_bytes(b"omega")
_TIMEOUTS = {
    "connect_timeout": 5,
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "tcp_user_timeout": 30_000,
}
# Set for each transaction, because a pooler hands a session to other clients in between.
_SETTINGS = {
    "lock_timeout": "10s",
    "statement_timeout": "0",  # a write that is cut off once would be cut off every time
    "jit": "off",  # compiling costs more than any of these queries takes
    "extra_float_digits": "3",  # below 1, costs come back rounded
    "DateStyle": "ISO",  # the only one in which psycopg reads a time with its zone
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
        event.listen(self.engine, "connect", _require_version, insert=True)

    def create(self) -> None:
        """The administrator creates the database."""

    def exists(self) -> bool:
        return True

    @contextmanager
    def read(self, may_pause: bool = False) -> Iterator[Connection]:
        with self.engine.connect() as connection:
            connection.execution_options(isolation_level="REPEATABLE READ", postgresql_readonly=True)
            _configure(connection, may_pause)
            yield connection

    @contextmanager
    def write(self, is_provisional: bool = False) -> Iterator[Connection]:
        """Every commit waits for the disk, since the server can crash while this process goes on."""
        with self.engine.begin() as connection:
            _configure(connection, may_pause=False)
            yield connection

    def lock_schema(self, connection: Connection) -> None:
        connection.exec_driver_sql("SET LOCAL lock_timeout = 0")
        connection.execute(select(func.pg_advisory_xact_lock(_SCHEMA_LOCK)))

    def now(self, connection: Connection) -> datetime:
        now: datetime = connection.execute(select(func.clock_timestamp())).scalar_one()
        return now.astimezone(UTC)


def _configure(connection: Connection, may_pause: bool) -> None:
    settings = _SETTINGS | {"idle_in_transaction_session_timeout": "0" if may_pause else "60s"}
    if (connection.dialect.server_version_info or ()) >= (17,):
        settings["transaction_timeout"] = "0"
    connection.exec_driver_sql("; ".join(f"SET LOCAL {name} = '{value}'" for name, value in settings.items()))


def _require_version(connection: Any, _record: object) -> None:
    if (major := connection.info.server_version // 10_000) < OLDEST:
        connection.close()
        raise UsageError(
            f"the database is PostgreSQL {major}, and omegaplan needs {OLDEST} or later; upgrade it"
        )

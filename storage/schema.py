"""Open a database: create its schema if it has none, and refuse one of another version."""

from functools import cache
from pathlib import Path

from sqlalchemy import Connection, inspect, select, text

from omegaplan.errors import UsageError
from storage.database import Database
from storage.location import database_url
from storage.patience import patiently
from storage.sqlite import SQLite
from storage.tables import ledger, metadata

MIGRATIONS = Path(__file__).parent / "migrations"


def connect(url: str | None = None) -> Database:
    """The database at `url`, or the configured one, ready for use and shared within the process."""
    return _connect(url or database_url())


@cache
def _connect(url: str) -> Database:
    database = Database(url)
    revision = stored_revision(database)
    if revision is None:
        upgrade(database)
    elif revision != revisions()[-1]:
        _refuse_unknown(database, revision)
        # The newest runs may be in the file's write-ahead log alone.
        backup = "copy it with any -wal file beside it" if isinstance(database.backend, SQLite) else "dump it"
        raise UsageError(
            f"the database at {database.label} has the older format {revision}; "
            f"stop omegaplan, {backup} as a backup, and run `omegaplan db upgrade`"
        )
    return database


def revisions() -> list[str]:
    """Oldest first. Read from the files' names, because importing Alembic takes half a second."""
    return sorted(path.name.partition("_")[0] for path in (MIGRATIONS / "versions").glob("[0-9]*.py"))


def stored_revision(database: Database) -> str | None:
    if not database.backend.exists():
        return None
    with database.read() as connection:
        return _revision(connection)


def upgrade(database: Database) -> str | None:
    """Bring the schema up to date in one transaction, and give the revision it had. Safe to race."""
    if stored_revision(database) is None:
        with database.translating_errors():
            database.backend.create()
        return _migrate(database)
    # Others may be at work in it, and PostgreSQL ends a deadlock with a reader by turning one of them away.
    return patiently(lambda: _migrate(database))


def _migrate(database: Database) -> str | None:
    from alembic import command
    from alembic.config import Config

    with database.write() as connection:
        database.backend.lock_schema(connection)
        revision = _revision(connection)
        if revision is not None:
            _refuse_unknown(database, revision)
        elif taken := sorted(set(inspect(connection).get_table_names()) & set(metadata.tables)):
            raise UsageError(
                f"{database.label} has another program's table {taken[0]}; use an empty database"
            )
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
        command.upgrade(config, "head")
    return revision


def identity(database: Database) -> str:
    """A random name that the database was given at birth."""
    with database.read() as connection:
        return str(connection.execute(select(ledger.c.identity)).scalar_one())


def _revision(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    revision: str | None = connection.execute(text("SELECT version_num FROM alembic_version")).scalar()
    return revision


def _refuse_unknown(database: Database, revision: str) -> None:
    if revision not in revisions():
        raise UsageError(
            f"the database at {database.label} has format {revision}, which is newer than this omegaplan "
            "or another program's; install a newer omegaplan. Nothing was changed"
        )

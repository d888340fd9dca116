"""Store a batch in parts, so that workers can start and no transaction is long.

Until it is sealed, no reader sees the batch. If its producer dies, a worker sweeps it away.
"""

import secrets
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from msgspec import Struct
from sqlalchemy import Connection, insert, select, update

from omegaplan.errors import OmegaplanError
from omegaplan.version import __version__
from storage.batches import count_runs, lock_ledger, require_batch, select_batches
from storage.bulk import insert_rows, select_among, update_rows
from storage.chunking import Ticket, queue_runs
from storage.database import Database
from storage.omegas import OmegaPolicy
from storage.records import Batch
from storage.tables import batch_tags, batches, instances, ledger, plans, runs

LEASE = timedelta(seconds=60)


class NewRun(Struct, gc=False):
    """A valid instance has a `body`; a rejected one has an `error`."""

    name: str
    body: bytes = b""
    digest: bytes = b""
    objective: str | None = None
    job_count: int | None = None
    previous_run: int | None = None
    variant: str | None = None
    expected_seconds: float | None = None
    error: str | None = None
    rejected_text: str | None = None


class Firing(NamedTuple):
    """Ties a batch to a plan. One with a `slot` moves the plan on from `due` to `following`."""

    plan: int
    slot: datetime | None = None
    due: datetime | None = None
    following: datetime | None = None


class Superseded(Exception):
    """Another batch has this key or this slot."""


class Abandoned(OmegaplanError):
    """The producer was silent for longer than its lease."""


class Upload:
    """Every step is safe to repeat after an error, whether or not its commit went through."""

    def __init__(self, database: Database) -> None:
        self.batch = 0
        self._database = database
        self._token = secrets.token_hex(16)
        self._runs = 0
        self._chunks = 0

    def open(self, source: str, tags: Sequence[str], omega: OmegaPolicy, time_limit: float | None) -> None:
        with self._database.write() as connection:
            lock_ledger(connection)
            batch = connection.execute(select(batches.c.id).where(batches.c.token == self._token)).scalar()
            if batch is None:
                now = self._database.now(connection)
                statement = insert(batches).values(
                    {
                        "state": "loading",
                        "token": self._token,
                        "lease_until": now + LEASE,
                        "submitted_at": now,
                    }
                    | {"source": source, "omega": omega, "time_limit": time_limit}
                    | dict.fromkeys(("total", "solved", "failed", "cancelled"), 0)
                )
                batch = connection.execute(statement.returning(batches.c.id)).scalar_one()
                insert_rows(connection, batch_tags, ("batch_id", "tag"), [(batch, tag) for tag in set(tags)])
        self.batch = batch

    def renew(self) -> bool:
        with self._database.write() as connection:
            statement = update(batches).where(batches.c.id == self.batch, batches.c.state == "loading")
            return (
                connection.execute(
                    statement.values(lease_until=self._database.now(connection) + LEASE)
                ).rowcount
                > 0
            )

    def add(self, part: Sequence[NewRun]) -> list[Ticket]:
        tickets = []
        with self._database.write(is_provisional=True) as connection:
            first = lock_ledger(connection) + 1
            if self._require_alive(connection) == self._runs:
                now = self._database.now(connection)
                numbered = list(enumerate(part, first))
                connection.execute(update(ledger).values(last_run=numbered[-1][0]))
                rejected = _insert_runs(connection, self.batch, numbered, now)
                work = ((run, new.job_count, new.expected_seconds) for run, new in numbered if new.job_count)
                tickets = queue_runs(connection, self.batch, work, now, self._chunks)
                count_runs(connection, self.batch, now, total=len(part), failed=rejected)
        self._runs += len(part)
        self._chunks += len(tickets)
        return tickets

    def seal(self, key: str | None, digest: bytes, firing: Firing | None) -> Batch:
        """Acknowledge the batch: from this commit on, every instance in it will get an outcome."""
        with self._database.write() as connection:
            lock_ledger(connection)
            if sealed := select_batches(connection, batches.c.id == self.batch):
                return sealed[0]
            self._require_alive(connection)
            if key is not None and select_batches(connection, batches.c.key == key):
                raise Superseded
            plan, slot = (firing.plan, firing.slot) if firing else (None, None)
            if firing and firing.slot:
                _move_plan_on(connection, firing)
            sealing = update(batches).where(batches.c.id == self.batch)
            connection.execute(
                sealing.values(
                    state="stored", key=key, digest=digest if key else None, plan_id=plan, slot=slot
                )
            )
            return require_batch(connection, self.batch)

    def _require_alive(self, connection: Connection) -> int:
        """How many runs the batch has so far."""
        query = select(batches.c.total).where(batches.c.id == self.batch, batches.c.state == "loading")
        total: int | None = connection.execute(query).scalar()
        if total is None:
            raise Abandoned(
                "the submission stalled and was swept away, so nothing was stored; submit it again"
            )
        return total


def find_by_key(database: Database, key: str) -> tuple[Batch, bytes] | None:
    """The batch with this key, and the digest of its content."""
    with database.read() as connection:
        for batch in select_batches(connection, batches.c.key == key):
            return batch, connection.execute(
                select(batches.c.digest).where(batches.c.id == batch.batch)
            ).scalar_one()
    return None


def _insert_runs(
    connection: Connection, batch: int, numbered: list[tuple[int, NewRun]], now: datetime
) -> int:
    """Store the runs and those instances that are new. Gives the number of rejected ones."""
    digests = [new.digest for _, new in numbered if new.body]
    query = select(instances.c.digest, instances.c.id)
    known: dict[bytes, int] = dict(select_among(connection, query, instances.c.digest, digests))
    fresh = [
        (run, new.digest, new.body)
        for run, new in numbered
        if new.body and known.setdefault(new.digest, run) == run
    ]
    insert_rows(connection, instances, ("id", "digest", "body"), fresh)

    columns = (
        "id",
        "batch_id",
        "name",
        "status",
        "instance_id",
        "objective",
        "job_count",
        "previous_run",
        "variant",
        "expected_seconds",
    )
    rows = [
        (
            run,
            batch,
            new.name,
            "pending",
            known.get(new.digest),
            new.objective,
            new.job_count,
            new.previous_run,
            new.variant,
            new.expected_seconds,
        )
        for run, new in numbered
    ]
    insert_rows(connection, runs, columns, rows)
    rejected = [(new.error, new.rejected_text or "", run) for run, new in numbered if not new.body]
    outcome = {"status": "failed", "version": __version__, "finished_at": now}
    update_rows(connection, runs, ("error", "rejected_text"), rejected, outcome)
    return len(rejected)


def _move_plan_on(connection: Connection, firing: Firing) -> None:
    still_due = update(plans).where(
        plans.c.id == firing.plan, plans.c.next_slot == firing.due, plans.c.state == "active"
    )
    if not connection.execute(still_due.values(next_slot=firing.following, next_try=None)).rowcount:
        raise Superseded

"""Delete old batches or their Ω, and sweep away batches that were never acknowledged."""

from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, Select, delete, exists, func, select, update

from storage.batches import IS_STORED, lock_ledger, withdraw_chunks
from storage.database import Database
from storage.tables import batches, instances, omega_blocks, plans, runs, schedule_blocks

_RUNS_AT_ONCE = 2_000


class Pruned(NamedTuple):
    batches: list[int]
    runs: int
    omega_bytes: int


def prune(database: Database, age: timedelta, *, omega_only: bool, dry_run: bool) -> Pruned:
    """Only finished batches go, and never one that holds a plan's current schedule."""
    with database.read() as connection:
        is_old = IS_STORED & (batches.c.finished_at < database.now(connection) - age)
        if not omega_only:
            current = select(runs.c.batch_id).where(runs.c.id.in_(current_runs())).correlate(None)
            is_old &= batches.c.id.not_in(current)
        old = connection.execute(
            select(batches.c.id, batches.c.total).where(is_old).order_by(batches.c.id)
        ).all()
        old_runs = select(runs.c.id).where(runs.c.batch_id.in_(select(batches.c.id).where(is_old)))
        size = select(func.sum(func.length(omega_blocks.c.cells))).where(omega_blocks.c.run_id.in_(old_runs))
        omega_bytes = int(connection.execute(size).scalar() or 0)
    for batch, _ in [] if dry_run else old:
        if omega_only:
            _delete_omegas(database, batch)
        else:
            _delete_batch(database, batch, batches.c.finished_at.is_not(None))
    return Pruned([batch for batch, _ in old], sum(total for _, total in old), omega_bytes)


def discard_upload(database: Database, batch: int) -> None:
    """Remove all of a batch, unless it was acknowledged."""
    _delete_batch(database, batch, ~IS_STORED)


def delete_batch(database: Database, batch: int) -> None:
    """Remove all of an acknowledged batch, finished or not."""
    _delete_batch(database, batch, batches.c.state != "loading")


def sweep(database: Database) -> int | None:
    """Delete a slice of a batch whose producer or pruner has died, and give the batch's id."""
    with database.read() as connection:
        abandoned = batches.c.state.in_(["loading", "discarded"]) & (
            batches.c.lease_until < database.now(connection)
        )
        batch: int | None = connection.execute(select(batches.c.id).where(abandoned).limit(1)).scalar()
    if batch is None or not _hide(database, batch, abandoned):
        return None
    _delete_some(database, batch)
    return batch


def current_runs() -> Select[int]:
    """The runs that hold the plans' current schedules."""
    return (
        select(func.max(runs.c.id))
        .join(batches, batches.c.id == runs.c.batch_id)
        .join(plans, plans.c.id == batches.c.plan_id)
        .where(IS_STORED, runs.c.status == "solved", plans.c.state != "removed")
        .group_by(plans.c.id, runs.c.name)
        .correlate(None)
    )


def erase_runs(connection: Connection, run_ids: list[int], instance_ids: list[int | None]) -> None:
    """With all that they stored, but for an instance that another run shares. Needs the ledger's lock."""
    for run_id in (omega_blocks.c.run_id, schedule_blocks.c.run_id, runs.c.id):
        connection.execute(delete(run_id.table).where(run_id.in_(run_ids)))
    is_used = exists().where(runs.c.instance_id == instances.c.id)
    connection.execute(delete(instances).where(instances.c.id.in_(instance_ids), ~is_used))


def _delete_batch(database: Database, batch: int, condition: ColumnElement[bool]) -> None:
    if _hide(database, batch, condition):
        while _delete_some(database, batch):
            pass


def _hide(database: Database, batch: int, condition: ColumnElement[bool]) -> bool:
    """To readers and workers the batch is gone from here on, however long the deleting takes."""
    with database.write() as connection:
        lock_ledger(connection)
        this_batch = (batches.c.id == batch) & condition
        if not connection.execute(select(exists().where(this_batch))).scalar_one():
            return False
        withdraw_chunks(connection, batch)
        connection.execute(update(batches).where(batches.c.id == batch).values(state="discarded", key=None))
        return True


def _delete_some(database: Database, batch: int) -> bool:
    """Whether there is more to delete."""
    with database.write() as connection:
        lock_ledger(connection)
        query = select(runs.c.id, runs.c.instance_id).where(runs.c.batch_id == batch).limit(_RUNS_AT_ONCE)
        rows = connection.execute(query).all()
        erase_runs(connection, [row.id for row in rows], [row.instance_id for row in rows])
        if len(rows) < _RUNS_AT_ONCE:
            connection.execute(delete(batches).where(batches.c.id == batch))
        return len(rows) == _RUNS_AT_ONCE


def _delete_omegas(database: Database, batch: int) -> None:
    after = 0
    while True:
        with database.write() as connection:
            query = select(runs.c.id).where(runs.c.batch_id == batch, runs.c.id > after).order_by(runs.c.id)
            run_ids = connection.execute(query.limit(_RUNS_AT_ONCE)).scalars().all()
            if not run_ids:
                return
            connection.execute(delete(omega_blocks).where(omega_blocks.c.run_id.in_(run_ids)))
        after = run_ids[-1]

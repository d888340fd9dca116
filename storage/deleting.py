"""Take one run out of its batch, and say beforehand what a deletion touches."""

import msgspec
from sqlalchemy import Connection, delete, exists, select

from storage.batches import count_runs, lock_ledger, select_batches
from storage.chunking import add_chunks
from storage.database import Database
from storage.pruning import current_runs, erase_runs
from storage.records import Run
from storage.tables import batches, chunks, runs


def holds_current_schedule(database: Database, batch: int, run: int | None) -> bool:
    """Whether the batch, or only this run of it, has a plan's current schedule."""
    chosen = runs.c.batch_id == batch if run is None else runs.c.id == run
    with database.read() as connection:
        return connection.execute(select(exists().where(chosen, runs.c.id.in_(current_runs())))).scalar_one()


def delete_run(database: Database, run: Run) -> None:
    """A batch goes with its last run. Safe to repeat."""
    with database.write() as connection:
        lock_ledger(connection)
        _withdraw(database, connection, run)
        # Read only now: no worker can finish the run any more.
        row = connection.execute(
            select(runs.c.status, runs.c.instance_id).where(runs.c.id == run.run)
        ).first()
        found = select_batches(connection, batches.c.id == run.batch)
        if row is None or not found:
            return
        erase_runs(connection, [run.run], [row.instance_id])
        if found[0].total == 1:
            connection.execute(delete(batches).where(batches.c.id == run.batch))
            return
        outcome = {} if row.status == "pending" else {row.status: -1}
        count_runs(
            connection, run.batch, found[0].finished_at or database.now(connection), total=-1, **outcome
        )


def _withdraw(database: Database, connection: Connection, run: Run) -> None:
    """Replace the run's chunk with one that lacks it. The reconcilers send its message."""
    query = select(chunks).where(chunks.c.batch_id == run.batch, chunks.c.run_ids.contains(str(run.run)))
    # A chunk may be finished or split between the look and the DELETE, so look until there is none.
    while holders := [
        row for row in connection.execute(query) if run.run in msgspec.json.decode(row.run_ids)
    ]:
        [chunk] = holders
        others = [other for other in msgspec.json.decode(chunk.run_ids) if other != run.run]
        if connection.execute(delete(chunks).where(chunks.c.id == chunk.id)).rowcount and others:
            add_chunks(connection, run.batch, [(others, chunk.priority, 0)], database.now(connection))

"""Stop a batch, or put what failed or was cancelled back on the list of work."""

from sqlalchemy import update

from storage.batches import count_runs, lock_ledger, require_batch, withdraw_chunks
from storage.chunking import Ticket, queue_runs
from storage.database import Database
from storage.tables import batches, runs

_RESET = {"status": "pending", **dict.fromkeys(("error", "seconds", "worker", "version", "finished_at"))}
_WORK = runs.c.id, runs.c.job_count, runs.c.expected_seconds


def cancel_batch(database: Database, batch: int) -> None:
    with database.write() as connection:
        lock_ledger(connection)
        require_batch(connection, batch)
        withdraw_chunks(connection, batch)
        now = database.now(connection)
        pending = update(runs).where(runs.c.batch_id == batch, runs.c.status == "pending")
        if cancelled := connection.execute(pending.values(status="cancelled", finished_at=now)).rowcount:
            count_runs(connection, batch, now, cancelled=cancelled)


def retry_batch(database: Database, batch: int, time_limit: float | None) -> list[Ticket]:
    """An instance that was rejected as invalid stays failed: it would only be rejected again."""
    with database.write() as connection:
        lock_ledger(connection)
        require_batch(connection, batch)
        redone = connection.execute(
            update(runs)
            .where(runs.c.batch_id == batch, runs.c.status == "failed", runs.c.instance_id.is_not(None))
            .values(_RESET)
            .returning(*_WORK)
        ).all()
        failed = len(redone)
        cancelled = update(runs).where(runs.c.batch_id == batch, runs.c.status == "cancelled").values(_RESET)
        redone = [*redone, *connection.execute(cancelled.returning(*_WORK))]
        if not redone:
            return []
        now = database.now(connection)
        tickets = queue_runs(connection, batch, sorted(map(tuple, redone)), now)
        if time_limit is not None:
            connection.execute(update(batches).where(batches.c.id == batch).values(time_limit=time_limit))
        count_runs(connection, batch, now, failed=-failed, cancelled=failed - len(redone))
        return tickets

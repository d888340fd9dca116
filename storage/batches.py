"""Read batches, and keep their counts in step with their runs."""

from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, case, delete, exists, func, literal, select, update

from omegaplan.errors import NotFound
from storage.database import Database
from storage.records import LARGEST_ID, Batch, BatchStatus
from storage.tables import UtcTime, batch_tags, batches, chunks, ledger, plans

IS_STORED = batches.c.state == "stored"


def get_batch(database: Database, batch: int) -> Batch:
    with database.read() as connection:
        return require_batch(connection, batch)


def require_batch(connection: Connection, batch: int) -> Batch:
    found = select_batches(connection, batches.c.id == batch) if 0 < batch <= LARGEST_ID else []
    if not found:
        raise NotFound(f"there is no batch {batch}; `omegaplan status` lists the batches")
    return found[0]


def is_in_hand(database: Database, batch: int) -> bool:
    """Whether a live worker is at work on the batch."""
    with database.read() as connection:
        is_held = exists().where(chunks.c.batch_id == batch, chunks.c.lease_until > database.now(connection))
        return connection.execute(select(is_held)).scalar_one()


def list_batches(
    database: Database, limit: int, before: int | None = None, plan: str | None = None
) -> list[Batch]:
    """Newest first."""
    conditions = [] if before is None else [batches.c.id < before]
    conditions += [] if plan is None else [plans.c.name == plan]
    with database.read() as connection:
        return select_batches(connection, *conditions, limit=limit)


def select_batches(connection: Connection, *conditions: ColumnElement[bool], limit: int = 1) -> list[Batch]:
    # Null while no worker holds a chunk.
    in_hand = select(func.sum(func.coalesce(chunks.c.progress, 0))).where(
        chunks.c.batch_id == batches.c.id, chunks.c.lease_until.is_not(None)
    )
    rows = connection.execute(
        select(batches, plans.c.name.label("plan"), in_hand.label("in_hand"))
        .outerjoin(plans, plans.c.id == batches.c.plan_id)
        .where(IS_STORED, *conditions)
        .order_by(batches.c.id.desc())
        .limit(limit)
    ).all()
    tags: dict[int, list[str]] = {row.id: [] for row in rows}
    tagged = select(batch_tags).where(
        batch_tags.c.batch_id.between(min(tags, default=0), max(tags, default=0))
    )
    for batch, tag in connection.execute(tagged.order_by(batch_tags.c.tag)):
        tags.get(batch, []).append(tag)
    return [_record(row, tags[row.id]) for row in rows]


def count_runs(
    connection: Connection,
    batch: int,
    now: datetime,
    *,
    total: int = 0,
    solved: int = 0,
    failed: int = 0,
    cancelled: int = 0,
) -> None:
    """Add to a batch's counts. Do this last in a transaction: every worker needs the row."""
    changes = {"total": total, "solved": solved, "failed": failed, "cancelled": cancelled}
    counts = {name: batches.c[name] + change for name, change in changes.items()}
    is_finished = counts["total"] == counts["solved"] + counts["failed"] + counts["cancelled"]
    finished_at = case((is_finished, literal(now, UtcTime)))
    connection.execute(update(batches).where(batches.c.id == batch).values(**counts, finished_at=finished_at))


def lock_ledger(connection: Connection) -> int:
    """Wait for any other submission, cancel, retry or prune, and give the last run id in use."""
    return int(connection.execute(select(ledger.c.last_run).with_for_update()).scalar_one())


def withdraw_chunks(connection: Connection, batch: int) -> None:
    """Take a batch's work off the list, which voids every token for it."""
    # A chunk being split at this moment leaves pieces that one DELETE would not see.
    while connection.execute(select(exists().where(chunks.c.batch_id == batch))).scalar_one():
        connection.execute(delete(chunks).where(chunks.c.batch_id == batch))


def _record(row: Any, tags: list[str]) -> Batch:
    pending = row.total - row.solved - row.failed - row.cancelled
    status: BatchStatus
    if pending:
        status = "running" if row.solved or row.in_hand is not None else "queued"
    else:
        status = "cancelled" if row.cancelled else "done"
    counts = row.total, row.solved, row.failed, row.cancelled, pending
    return Batch(
        row.id,
        status,
        *counts,
        row.source,
        tags,
        row.key,
        row.plan,
        row.slot,
        row.submitted_at,
        row.finished_at,
        (row.total - pending + (row.in_hand or 0)) / row.total,
    )

"""What becomes of a chunk whose attempt went wrong, and of one whose message is gone."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Literal, NamedTuple

import msgspec
from sqlalchemy import delete, select, update

from storage.batches import count_runs
from storage.chunking import Ticket, add_chunks
from storage.database import Database
from storage.leases import UNCLAIMED, is_held
from storage.outcomes import fail_runs
from storage.tables import chunks

MOST_ATTEMPTS = 4
_ATTEMPTS_BEFORE_SPLIT = 2
_PIECES = 8
# How long a message may be on its way before it counts as lost.
_IN_FLIGHT = timedelta(seconds=2)


class Lease(NamedTuple):
    chunk: int
    token: str
    batch: int
    worker: str
    process: int
    has_run_out: bool


class Verdict(NamedTuple):
    action: Literal["queued again", "split", "failed", "left alone"]
    tickets: list[Ticket]


def current_leases(database: Database) -> list[Lease]:
    with database.read() as connection:
        has_run_out = chunks.c.lease_until < database.now(connection)
        query = select(
            chunks.c.id, chunks.c.token, chunks.c.batch_id, chunks.c.worker, chunks.c.process_id, has_run_out
        )
        return list(map(Lease._make, connection.execute(query.where(chunks.c.lease_until.is_not(None)))))


def blame_chunk(
    database: Database,
    chunk: int,
    token: str,
    reason: str,
    *,
    is_certain: bool = False,
    if_run_out: bool = False,
) -> Verdict:
    """Try the chunk again, split it, or fail its only run with `reason`.

    A death may be bad luck, so it takes several. `is_certain` says that the chunk itself was at fault.
    """
    with database.write() as connection:
        now = database.now(connection)
        query = select(chunks).where(is_held(chunk, token), *[chunks.c.lease_until < now] * if_run_out)
        row = connection.execute(query.with_for_update(skip_locked=if_run_out)).first()
        if row is None:
            return Verdict("left alone", [])
        run_ids: list[int] = msgspec.json.decode(row.run_ids)
        if not is_certain and row.attempts < (MOST_ATTEMPTS if len(run_ids) == 1 else _ATTEMPTS_BEFORE_SPLIT):
            connection.execute(
                update(chunks).where(chunks.c.id == chunk).values(**UNCLAIMED, published_at=now)
            )
            return Verdict("queued again", [Ticket(chunk, row.priority)])

        connection.execute(delete(chunks).where(chunks.c.id == chunk))
        if len(run_ids) == 1:
            fail_runs(connection, {run_ids[0]: reason}, row.worker, now)
            count_runs(connection, row.batch_id, now, failed=1)
            return Verdict("failed", [])
        width = -(-len(run_ids) // _PIECES)
        pieces = [run_ids[start : start + width] for start in range(0, len(run_ids), width)]
        # A piece splits again at its first death, but a lone run answers only for its own.
        groups = [
            (piece, row.priority, 0 if len(piece) == 1 else _ATTEMPTS_BEFORE_SPLIT - 1) for piece in pieces
        ]
        return Verdict("split", add_chunks(connection, row.batch_id, groups, now))


def ready_chunks(database: Database) -> list[int]:
    """The chunks that nobody holds, and whose message should have reached the queue by now."""
    with database.read() as connection:
        overdue = chunks.c.published_at < database.now(connection) - _IN_FLIGHT
        query = select(chunks.c.id).where(chunks.c.lease_until.is_(None), overdue).order_by(chunks.c.id)
        return list(connection.execute(query).scalars())


def take_for_republishing(database: Database, chunk_ids: Sequence[int]) -> list[Ticket]:
    """Of several workers that miss the same messages, only the first gets the tickets."""
    with database.write() as connection:
        now = database.now(connection)
        taken = connection.execute(
            update(chunks)
            .where(
                chunks.c.id.in_(chunk_ids),
                chunks.c.lease_until.is_(None),
                chunks.c.published_at < now - _IN_FLIGHT,
            )
            .values(published_at=now)
            .returning(chunks.c.id, chunks.c.priority)
        )
        return sorted(map(Ticket._make, taken))

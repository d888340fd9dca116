"""A worker's hold on a chunk: claim it, keep it, and give it up. Only the current token counts."""

from datetime import timedelta
from typing import NamedTuple

import msgspec
from sqlalchemy import ColumnElement, case, select, update

from omegaplan.model.instance import Instance
from storage.bulk import select_among
from storage.chunking import Ticket
from storage.database import Database
from storage.instance_format import unpack_instances
from storage.omegas import OmegaPolicy
from storage.tables import batches, chunks, instances, runs

UNCLAIMED = dict.fromkeys(("token", "lease_until", "worker", "process_id", "progress"))


class Claim(NamedTuple):
    chunk: int
    token: str
    batch: int
    run_ids: list[int]
    attempt: int
    omega: OmegaPolicy
    time_limit: float | None


def is_held(chunk: int, token: str) -> ColumnElement[bool]:
    return (chunks.c.id == chunk) & (chunks.c.token == token)


def claim_chunk(
    database: Database, chunk: int, token: str, worker: str, process: int, lease: float
) -> Claim | None:
    """Take the lease and count an attempt. None means that the chunk is finished, or in other hands."""
    is_free = chunks.c.token.is_(None)
    with database.write(is_provisional=True) as connection:
        until = database.now(connection) + timedelta(seconds=lease)
        row = connection.execute(
            update(chunks)
            .where(chunks.c.id == chunk, is_free | (chunks.c.token == token))
            .values(token=token, worker=worker, process_id=process, lease_until=until)
            .values(attempts=chunks.c.attempts + case((is_free, 1), else_=0))
            .returning(chunks.c.batch_id, chunks.c.run_ids, chunks.c.attempts)
        ).first()
        if row is None:
            return None
        terms = select(batches.c.omega, batches.c.time_limit).where(batches.c.id == row.batch_id)
        omega, time_limit = connection.execute(terms).one()
    return Claim(
        chunk, token, row.batch_id, msgspec.json.decode(row.run_ids), row.attempts, omega, time_limit
    )


def load_claimed(database: Database, claim: Claim) -> dict[int, Instance]:
    """The chunk's instances, by run."""
    query = select(runs.c.id, runs.c.name, instances.c.body).join(
        instances, instances.c.id == runs.c.instance_id
    )
    with database.read() as connection:
        rows = sorted(select_among(connection, query, runs.c.id, claim.run_ids))
    return dict(zip([row[0] for row in rows], unpack_instances(row[1:] for row in rows), strict=True))


def renew_lease(database: Database, claim: Claim, lease: float, progress: float = 0.0) -> bool:
    """`progress` is how many of the chunk's runs are done, with a part for the one in hand."""
    with database.write(is_provisional=True) as connection:
        until = database.now(connection) + timedelta(seconds=lease)
        renewal = update(chunks).where(is_held(claim.chunk, claim.token))
        return connection.execute(renewal.values(lease_until=until, progress=progress)).rowcount > 0


def hand_back(database: Database, claim: Claim) -> list[Ticket]:
    """Free a chunk that did nothing wrong, and take back its attempt."""
    with database.write() as connection:
        freed = connection.execute(
            update(chunks)
            .where(is_held(claim.chunk, claim.token))
            .values(**UNCLAIMED, attempts=chunks.c.attempts - 1, published_at=database.now(connection))
            .returning(chunks.c.id, chunks.c.priority)
        )
        return list(map(Ticket._make, freed))


def refund_attempt(database: Database, claim: Claim) -> None:
    """A holder that outlived its lease proves that the chunk did not kill it."""
    with database.write() as connection:
        spent = update(chunks).where(chunks.c.id == claim.chunk, chunks.c.attempts > 0)
        connection.execute(spent.values(attempts=chunks.c.attempts - 1))

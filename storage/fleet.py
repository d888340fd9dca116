"""Which workers are alive, and how much work is waiting for them."""

from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import delete, func, insert, select, update

from omegaplan.version import __version__
from storage.batches import IS_STORED
from storage.database import Database
from storage.tables import FORMAT, batches, chunks, workers

_LIVE = timedelta(seconds=10)
_FORGOTTEN = timedelta(hours=1)


class Load(NamedTuple):
    """Counts of chunks, of runs by status, and of live workers and their processes.

    `outdated_workers` are alive too, but were started before an upgrade and can take no work.
    """

    queued_chunks: int
    leased_chunks: int
    oldest_chunk_seconds: float
    runs: dict[str, int]
    workers: int
    processes: int
    outdated_workers: int


def check_in(database: Database, name: str, concurrency: int) -> None:
    with database.write(is_provisional=True) as connection:
        now = database.now(connection)
        if not connection.execute(update(workers).where(workers.c.name == name).values(seen_at=now)).rowcount:
            connection.execute(delete(workers).where(workers.c.seen_at < now - _FORGOTTEN))
            connection.execute(
                insert(workers).values(
                    name=name, concurrency=concurrency, version=__version__, format=FORMAT, seen_at=now
                )
            )


def check_out(database: Database, name: str) -> None:
    with database.write() as connection:
        connection.execute(delete(workers).where(workers.c.name == name))


def current_load(database: Database) -> Load:
    statuses = ("solved", "failed", "cancelled")
    with database.read() as connection:
        now = database.now(connection)
        work = select(func.count(), func.count(chunks.c.lease_until), func.min(chunks.c.created_at))
        open_chunks, leased, oldest = connection.execute(work).one()
        sums = select(*(func.sum(batches.c[count]) for count in ("total", *statuses))).where(IS_STORED)
        total, *finished = (int(count or 0) for count in connection.execute(sums).one())
        alive = connection.execute(select(workers).where(workers.c.seen_at > now - _LIVE)).all()
    live = [worker.concurrency for worker in alive if worker.format == FORMAT]
    runs = {"pending": total - sum(finished), **dict(zip(statuses, finished, strict=True))}
    age = (now - oldest).total_seconds() if oldest else 0.0
    return Load(open_chunks - leased, leased, age, runs, len(live), sum(live), len(alive) - len(live))

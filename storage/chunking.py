"""Group runs into chunks of about equal cost, and put chunks on the list of work."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import cache
from typing import NamedTuple

import msgspec
from sqlalchemy import Connection, insert

from omegaplan.solver import seconds_by_size
from storage.tables import chunks

LOWEST_PRIORITY = 9
MOST_RUNS = 2_500
_CHUNK_SECONDS = 0.15
# A run, its number of jobs, and its seconds where that number does not tell them.
Work = tuple[int, int, float | None]


class Ticket(NamedTuple):
    """What a message says: this chunk is ready. Priority 0 is served first."""

    chunk: int
    priority: int


def group_by_cost(work: Iterable[Work]) -> Iterator[list[int]]:
    """Lists of runs. One that takes long gets a list of its own."""
    group: list[int] = []
    cost, seconds_for = 0.0, cache(seconds_by_size)
    for run, size, expected in work:
        seconds = seconds_for(size) if expected is None else expected
        if group and (cost + seconds > _CHUNK_SECONDS or len(group) == MOST_RUNS):
            yield group
            group, cost = [], 0.0
        group.append(run)
        cost += seconds
    if group:
        yield group


def priority(place: int) -> int:
    """Priority falls with a chunk's place in its batch, so a small batch overtakes a large one's tail."""
    return min((place // 2).bit_length(), LOWEST_PRIORITY)


def queue_runs(
    connection: Connection, batch: int, work: Iterable[Work], now: datetime, first_place: int = 0
) -> list[Ticket]:
    """Put runs into new chunks, which stand from `first_place` on in their batch."""
    groups = enumerate(group_by_cost(work), first_place)
    return add_chunks(connection, batch, [(group, priority(place), 0) for place, group in groups], now)


def add_chunks(
    connection: Connection, batch: int, groups: Sequence[tuple[list[int], int, int]], now: datetime
) -> list[Ticket]:
    """Each group is (runs, priority, attempts already spent)."""
    rows = [
        {"run_ids": msgspec.json.encode(run_ids).decode(), "priority": rank, "attempts": attempts}
        for run_ids, rank, attempts in groups
    ]
    if not rows:
        return []
    statement = insert(chunks).values(batch_id=batch, created_at=now, published_at=now)
    return sorted(
        map(Ticket._make, connection.execute(statement.returning(chunks.c.id, chunks.c.priority), rows))
    )

"""The stored form of a schedule: blocks of JSON rows, which the view `scheduled_jobs` unfolds.

A row is the job's id, the numbers in `_NUMBERS`, and its attributes. Trailing nulls are left off.
"""

from collections.abc import Iterable
from typing import Any

import msgspec
import numpy as np

from omegaplan.schedules.schedule import Costs, Method, Schedule

_BLOCK_JOBS = 10_000
_TIMELINE = ("resource", "setup", "start", "processing_time", "completion")
_NUMBERS = (*_TIMELINE, "due_date", "window_start", "window_end", "earliness", "tardiness")
_encode = msgspec.json.Encoder().encode


def pack_schedule(schedule: Schedule) -> list[tuple[int, str]]:
    """Each block's first position and its JSON."""
    order, attributes = schedule.order, schedule.attributes
    blocks = []
    for start in range(0, len(order), _BLOCK_JOBS):
        block = slice(start, start + _BLOCK_JOBS)
        ids, columns = order[block], schedule.values[:, block].tolist()
        if attributes or schedule.fields != _TIMELINE:
            by_field = dict(zip(schedule.fields, columns, strict=True))
            columns = [by_field.get(field) or [None] * len(ids) for field in _NUMBERS]
            columns += [attributes[block]] if attributes else []
        blocks.append((start + 1, _encode(list(zip(ids, *columns, strict=True))).decode()))
    return blocks


def unpack_schedule(name: str, method: Method, costs: Costs, blocks: Iterable[str]) -> Schedule:
    ids: list[str] = []
    attributes: list[dict[str, Any] | None] = []
    parts = []
    for block in blocks:
        block_ids, *columns = zip(*msgspec.json.decode(block), strict=True)
        given = {
            field: column for field, column in zip(_NUMBERS, columns, strict=False) if column[0] is not None
        }
        ids += block_ids
        attributes += columns[-1] if len(columns) > len(_NUMBERS) else ()
        parts.append(np.array(list(given.values()), dtype=float))
    return Schedule(
        name, method, costs, tuple(given), np.hstack(parts), ids, attributes or None, np.arange(len(ids))
    )

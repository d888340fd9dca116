"""The stored form of a schedule: blocks of JSON rows, which the view `scheduled_jobs` unfolds.

A row has the cells in `_ROW`, up to the last that the schedule uses. The first block carries the frame.
"""

from collections.abc import Sequence
from typing import Any

import msgspec
import numpy as np

from omegaplan.schedules.frame import NO_FRAME, Frame
from omegaplan.schedules.schedule import Costs, Schedule
from storage.records import Run

_BLOCK_JOBS = 10_000
_TIMELINE = ("resource", "setup", "start", "processing_time", "completion")
_NUMBERS = (*_TIMELINE, "due_date", "window_start", "window_end", "earliness", "tardiness")
_TEXTS = ("machine", "start_at", "completion_at", "due_date_at")
_ROW = ("id", *_NUMBERS, "attributes", *_TEXTS, "position")
_encode = msgspec.json.Encoder().encode
decode_frame = msgspec.json.Decoder(Frame).decode


def pack_schedule(schedule: Schedule) -> list[tuple[int, str, str | None]]:
    """Each block's first place in the running order, from 1, its JSON and its frame."""
    order, extras = schedule.order, _extras(schedule)
    if (
        len(order) <= _BLOCK_JOBS
        and schedule.frame is NO_FRAME
        and schedule.fields == _TIMELINE
        and not extras
    ):
        return [(1, _encode(list(zip(order, *schedule.values.tolist(), strict=True))).decode(), None)]
    frame = None if schedule.frame == NO_FRAME else _encode(schedule.frame).decode()
    blocks = []
    for start in range(0, len(order), _BLOCK_JOBS):
        block = slice(start, start + _BLOCK_JOBS)
        ids, columns = order[block], schedule.values[:, block].tolist()
        if extras or schedule.fields != _TIMELINE:
            cells = dict(zip(schedule.fields, columns, strict=True))
            cells |= {field: column[block] for field, column in extras.items()}
            used = _ROW[1 : 1 + max(map(_ROW.index, cells))]
            columns = [cells.get(field) or [None] * len(ids) for field in used]
        rows = _encode(list(zip(ids, *columns, strict=True))).decode()  # NaN becomes null
        blocks.append((start + 1, rows, None if start else frame))
    return blocks


def unpack_schedule(run: Run, blocks: Sequence[tuple[str, str | None]]) -> Schedule:
    """From each block's JSON and frame."""
    frame = decode_frame(blocks[0][1]) if blocks[0][1] else NO_FRAME
    lists: dict[str, list[Any]] = {}
    parts = []
    for rows, _ in blocks:
        cells = dict(zip(_ROW, zip(*msgspec.json.decode(rows), strict=True), strict=False))
        parts.append(np.array([cells.pop(field) for field in _NUMBERS if field in cells], dtype=float))
        for field, column in cells.items():
            lists.setdefault(field, []).extend(column)
    values = np.hstack(parts)
    is_given = ~np.isnan(values).all(axis=1)
    fields = tuple(field for field, given in zip(_NUMBERS, is_given.tolist(), strict=False) if given)
    assert run.method
    return Schedule(
        run.name,
        run.method,
        Costs._make(getattr(run, part) for part in Costs._fields),
        fields,
        values[is_given],
        lists["id"],
        lists["attributes"] if any(lists.get("attributes", ())) else None,
        np.arange(values.shape[1]),
        texts={field: lists[field] for field in _text_fields(frame, fields)},
        frame=frame,
        lower_bound=run.lower_bound,
        cut_short=run.cut_short,
    )


def _extras(schedule: Schedule) -> dict[str, Sequence[Any]]:
    extras: dict[str, Sequence[Any]] = {**schedule.texts}
    if attributes := schedule.attributes:
        extras["attributes"] = attributes
    if len(schedule.frame.machines) > 1:
        extras["position"] = schedule.positions
    return extras


def _text_fields(frame: Frame, numbers: Sequence[str]) -> list[str]:
    moments = [field for field in _TEXTS if frame.start and field.removesuffix("_at") in numbers]
    return ["machine", *moments] if frame.machines else moments

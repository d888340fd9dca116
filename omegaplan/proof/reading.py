"""Read what a schedule states, without believing any of it."""

from collections.abc import Mapping
from typing import Any

import msgspec
import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.errors import NotFound
from omegaplan.model.scalars import shorten
from omegaplan.model.shop import Shop
from omegaplan.schedules.schedule import TEXT_FIELDS, Costs, Schedule, ScheduledJob

_NUMBER_FIELDS = ScheduledJob.__struct_fields__[2 : ScheduledJob.__struct_fields__.index("attributes")]


class Unreadable(Exception):
    """The schedule lacks the jobs or the numbers that a replay starts from."""


class _Result(msgspec.Struct):
    method: Any
    total_cost: float
    schedule_cost: float
    resource_cost: float
    change_cost: float
    jobs: list[ScheduledJob]
    name: str = ""
    optimal: bool | None = None
    lower_bound: float | None = None
    gap: float | None = None
    cut_short: bool = False


def read_result(given: object) -> Schedule:
    """A schedule from the JSON form of a result."""
    try:
        result = msgspec.convert(dict(given) if isinstance(given, Mapping) else given, _Result)
    except msgspec.ValidationError as error:
        raise Unreadable(f"it is not a schedule, or the JSON form of one: {error}") from None
    columns = {
        field: [getattr(job, field) for job in result.jobs] for field in (*_NUMBER_FIELDS, *TEXT_FIELDS)
    }
    columns = {field: column for field, column in columns.items() if column.count(None) < len(column)}
    texts = {field: columns.pop(field) for field in TEXT_FIELDS if field in columns}
    schedule = Schedule(
        result.name,
        result.method,
        Costs(*(getattr(result, field) for field in Costs._fields)),
        tuple(columns),
        np.array(list(columns.values()), dtype=float),
        [job.id for job in result.jobs],
        None,
        np.arange(len(result.jobs)),
        texts=texts,
        cut_short=result.cut_short,
    )
    schedule.positions = [job.position for job in result.jobs]
    for claim in ("optimal", "lower_bound", "gap"):
        if getattr(result, claim) is not None:
            setattr(schedule, claim, getattr(result, claim))
    return schedule


def read_machines(shop: Shop, schedule: Schedule) -> Indices:
    """Each job's machine, in running order."""
    names = schedule.texts.get("machine")
    if names is None and len(shop.machines) == 1:
        return np.zeros(shop.size, dtype=np.intp)
    if names is None or len(names) != shop.size:
        raise Unreadable("it does not give each job's machine")
    if unknown := [name for name in names if name not in shop.machine_place]:
        raise Unreadable(f"it names a machine that the instance lacks: {shorten(unknown[0])}")
    return np.array([shop.machine_place[str(name)] for name in names])


def read_order(shop: Shop, schedule: Schedule) -> Indices:
    """The job in each position, by its place in the instance."""
    ids = shop.table.job_ids()
    waiting = {job_id: place for place, job_id in enumerate(ids)}
    try:
        order = schedule.order
    except (IndexError, TypeError):
        raise Unreadable("the order does not match the schedule's own ids") from None
    sequence = []
    for job_id in order:
        if not isinstance(job_id, str) or job_id not in waiting:
            fault = "repeats" if job_id in ids else "names a job that the instance lacks:"
            raise Unreadable(f"the order {fault} {shorten(job_id)}")
        sequence.append(waiting.pop(job_id))
    if waiting:
        raise Unreadable(f"the order leaves out {shorten(next(iter(waiting)))}")
    return np.array(sequence)


def read_columns(schedule: Schedule, fields: tuple[str, ...], size: int) -> dict[str, Floats]:
    columns = {}
    for field in fields:
        try:
            columns[field] = np.asarray(schedule.column(field), dtype=float)
        except (IndexError, NotFound, TypeError, ValueError):
            raise Unreadable(f"{field} is missing, or is not numbers") from None
        # A job may lack a given due date; the replay knows which.
        may_lack = field in ("due_date", "earliness", "tardiness")
        if columns[field].shape != (size,) or not (may_lack or np.isfinite(columns[field]).all()):
            raise Unreadable(f"{field} does not hold one finite number for each job")
    if len(schedule.fields) != len(fields):
        raise Unreadable(f"it has other fields than {', '.join(fields)}")
    return columns

"""What changed from one run to another, and which inputs caused it."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import msgspec
import numpy as np
from msgspec import Struct

from omegaplan import Instance, Schedule
from omegaplan.model.job import NUMBER_FIELDS, POSITION_FIELDS
from omegaplan.model.job_table import JobTable
from omegaplan.model.objective import objective_document
from omegaplan.model.settings import SETTING_FIELDS
from omegaplan.schedules.schedule import Costs
from results.lookup import RunReference, SolvedRun, load_solved
from storage.records import Run
from storage.schema import connect

SAME = 1e-9


class Move(Struct, frozen=True):
    id: str
    before: int = msgspec.field(name="from")
    after: int = msgspec.field(name="to")


class Shift(Struct, frozen=True):
    """How much a job's resource and completion changed."""

    id: str
    resource_change: float
    completion_change: float


class InputChange(Struct, frozen=True):
    """`job` is None for a setting of the whole instance, and a value is None where it was not given."""

    job: str | None
    field: str
    before: Any = msgspec.field(name="from")
    after: Any = msgspec.field(name="to")


class Comparison(Struct, frozen=True):
    """Changes are B − A. If the objectives differ, `comparable` is false and `note` says so.

    The parts in `cost_change_by_part` are before their weights. The weighted ones add up to `cost_change`.
    """

    a: Run
    b: Run
    comparable: bool
    note: str | None
    cost_change: float
    cost_change_by_part: dict[str, float]
    weighted_change_by_part: dict[str, float]
    moved: list[Move]
    added: list[str]
    removed: list[str]
    shifted: list[Shift]
    inputs_changed: list[InputChange]


def compare(a: RunReference, b: RunReference, *, database: str | None = None) -> Comparison:
    """Compare two solved runs."""
    store = connect(database)
    first, second = load_solved(store, a), load_solved(store, b)
    before = {job_id: place for place, job_id in enumerate(first.schedule.order)}
    after = {job_id: place for place, job_id in enumerate(second.schedule.order)}
    kept = [(job_id, before[job_id], place) for job_id, place in after.items() if job_id in before]
    comparable, note = _comparability(first, second)
    return Comparison(
        a=first.run,
        b=second.run,
        comparable=comparable,
        note=note,
        cost_change=second.schedule.total_cost - first.schedule.total_cost,
        cost_change_by_part=_by_part(first.schedule.costs[1:], second.schedule.costs[1:]),
        weighted_change_by_part=_by_part(_weighted_parts(first), _weighted_parts(second)),
        moved=[Move(job_id, old + 1, new + 1) for job_id, old, new in kept if old != new],
        added=[job_id for job_id in after if job_id not in before],
        removed=[job_id for job_id in before if job_id not in after],
        shifted=_shifts(first.schedule, second.schedule, kept),
        inputs_changed=[
            *_setting_changes(first.instance, second.instance),
            *_job_changes(first.instance.table, second.instance.table),
        ],
    )


def _weighted_parts(solved: SolvedRun) -> tuple[float, ...]:
    settings, (_, schedule, resource, change) = solved.instance.settings, solved.schedule.costs
    return settings.schedule_weight * schedule, settings.resource_weight * resource, change


def _by_part(before: Sequence[float], after: Sequence[float]) -> dict[str, float]:
    return {part: new - old for part, old, new in zip(Costs._fields[1:], before, after, strict=True)}


def _comparability(first: SolvedRun, second: SolvedRun) -> tuple[bool, str | None]:
    old, new = first.instance.settings, second.instance.settings
    if old.objective != new.objective:
        kinds = f"{first.run.objective} and {second.run.objective}"
        how = kinds if first.run.objective != second.run.objective else "in their parameters"
        return False, f"The objectives differ ({how}), so the costs cannot be compared."
    if (old.schedule_weight, old.resource_weight) != (new.schedule_weight, new.resource_weight):
        return True, "The two totals weigh schedule and resource differently."
    return True, None


def _shifts(first: Schedule, second: Schedule, kept: list[tuple[str, int, int]]) -> list[Shift]:
    old_places, new_places = [old for _, old, _ in kept], [new for _, _, new in kept]
    changes = []
    for field in ("resource", "completion"):
        old, new = first.column(field)[old_places], second.column(field)[new_places]
        changes.append(np.where(np.isclose(old, new, rtol=SAME, atol=0), 0, new - old).tolist())
    return [Shift(job[0], *change) for job, *change in zip(kept, *changes, strict=True) if any(change)]


def _setting_changes(first: Instance, second: Instance) -> Iterator[InputChange]:
    for field in SETTING_FIELDS:
        values = [getattr(instance.settings, field) for instance in (first, second)]
        if values[0] != values[1]:
            yield InputChange(
                None, field, *(map(objective_document, values) if field == "objective" else values)
            )


def _job_changes(first: JobTable, second: JobTable) -> list[InputChange]:
    """Of the jobs that both have, in the second's order. Previous positions change nightly, and come last."""
    index_in_first = {job_id: index for index, job_id in enumerate(first.job_ids())}
    pairs = [
        (index_in_first[job_id], index)
        for index, job_id in enumerate(second.job_ids())
        if job_id in index_in_first
    ]
    old_jobs, new_jobs = [old for old, _ in pairs], [new for _, new in pairs]
    found: list[tuple[int, str, Any, Any]] = []
    for field in NUMBER_FIELDS:
        old, new = _numbers(first, field)[old_jobs], _numbers(second, field)[new_jobs]
        differ = np.flatnonzero((old != new) & ~(np.isnan(old) & np.isnan(new))).tolist()
        found += [(new_jobs[at], field, _given(field, old[at]), _given(field, new[at])) for at in differ]
    for field, olds, news in (
        ("curve", first.curves, second.curves),
        ("attributes", first.attributes, second.attributes),
    ):
        if olds or news:
            values = ((new, olds and olds[old], news and news[new]) for old, new in pairs)
            found += [(job, field, before, after) for job, before, after in values if before != after]
    found.sort(key=lambda change: (change[1] == "previous_position", change[0]))
    return [InputChange(second.job_id(job), *change) for job, *change in found]


def _numbers(table: JobTable, field: str) -> Any:
    return table.values[table.fields.index(field)] if field in table.fields else np.full(len(table), np.nan)


def _given(field: str, value: float) -> float | None:
    return None if math.isnan(value) else int(value) if field in POSITION_FIELDS else float(value)

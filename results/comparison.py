"""What changed from one run to another, and which inputs caused it."""

import math
from collections.abc import Sequence
from datetime import datetime

import msgspec
from msgspec import Struct

from omegaplan import Schedule
from omegaplan.model.machines import listed_machines
from omegaplan.schedules.schedule import Costs
from results.gaps import is_within_gaps
from results.input_changes import InputChange, input_changes
from results.lookup import RunReference, SolvedRun, load_solved
from results.two_clocks import SAME, changes, completion_changes
from storage.records import Run
from storage.schema import connect

# For each job of both runs: its id, and its place in each running order.
_Kept = list[tuple[str, int, int]]


class Move(Struct, frozen=True):
    """Two positions on the same machine."""

    id: str
    before: int = msgspec.field(name="from")
    after: int = msgspec.field(name="to")


class MachineChange(Struct, frozen=True):
    id: str
    before: str = msgspec.field(name="from")
    after: str = msgspec.field(name="to")


class TardinessChange(Struct, frozen=True):
    id: str
    before: float = msgspec.field(name="from")
    after: float = msgspec.field(name="to")


class Shift(Struct, frozen=True, omit_defaults=True):
    """How much a job's resource and completion changed. With starts, the two completions as dates."""

    id: str
    resource_change: float
    completion_change: float
    before_at: str | None = msgspec.field(name="from_at", default=None)
    after_at: str | None = msgspec.field(name="to_at", default=None)


class Comparison(Struct, frozen=True):
    """Changes are B − A. If the objectives or units differ, `comparable` is false and `note` says so.

    The parts in `cost_change_by_part` are before their weights. The weighted ones add up to `cost_change`.
    `within_gaps` says that the dearer run may be so only because its search missed a better schedule.
    `late_a` and `late_b` count the late jobs, and are None without given due dates.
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
    within_gaps: bool = False
    changed_machine: list[MachineChange] = []
    late_a: int | None = None
    late_b: int | None = None
    became_late: list[TardinessChange] = []
    became_on_time: list[TardinessChange] = []
    time_unit_a: str | None = None
    time_unit_b: str | None = None


def compare(a: RunReference, b: RunReference, *, database: str | None = None) -> Comparison:
    """Compare two solved runs."""
    store = connect(database)
    first, second = load_solved(store, a), load_solved(store, b)
    old, new = first.schedule, second.schedule
    before, after = ({job_id: place for place, job_id in enumerate(one.order)} for one in (old, new))
    kept = [(job_id, before[job_id], place) for job_id, place in after.items() if job_id in before]
    obstacle = _why_incomparable(first, second)
    within_gaps = (
        not obstacle
        and not math.isclose(old.total_cost, new.total_cost, rel_tol=SAME)
        and is_within_gaps(old.total_cost, old.lower_bound, new.total_cost, new.lower_bound)
    )
    moved, changed_machine = moves_between(old, new)
    was_late, is_late = old.late_jobs, new.late_jobs
    both_dated = old.frame.due_dates_given and new.frame.due_dates_given
    return Comparison(
        a=first.run,
        b=second.run,
        comparable=not obstacle,
        note=obstacle or _caveats(first, second, within_gaps),
        cost_change=new.total_cost - old.total_cost,
        cost_change_by_part=_by_part(old.costs[1:], new.costs[1:]),
        weighted_change_by_part=_by_part(_weighted_parts(first), _weighted_parts(second)),
        moved=moved,
        added=[job_id for job_id in after if job_id not in before],
        removed=[job_id for job_id in before if job_id not in after],
        shifted=_shifts(old, new, kept),
        inputs_changed=input_changes(first, second),
        within_gaps=within_gaps,
        changed_machine=changed_machine,
        late_a=len(was_late) if old.frame.due_dates_given else None,
        late_b=len(is_late) if new.frame.due_dates_given else None,
        became_late=[
            TardinessChange(job, 0.0, by)
            for job, by in is_late.items()
            if both_dated and job in before and job not in was_late
        ],
        became_on_time=[
            TardinessChange(job, by, 0.0)
            for job, by in was_late.items()
            if both_dated and job in after and job not in is_late
        ],
        time_unit_a=old.frame.time_unit,
        time_unit_b=new.frame.time_unit,
    )


def moves_between(first: Schedule, second: Schedule) -> tuple[list[Move], list[MachineChange]]:
    """The jobs that took another position on their machine, and those that took another machine."""
    before, after = _places(first, second), _places(second, first)
    moved, changed_machine = [], []
    for job, (machine, position) in after.items():
        old_machine, old_position = before.get(job, (machine, position))
        if old_machine != machine:
            changed_machine.append(MachineChange(job, old_machine, machine))
        elif old_position != position:
            moved.append(Move(job, old_position, position))
    return moved, changed_machine


def _places(schedule: Schedule, other: Schedule) -> dict[str, tuple[str, int]]:
    """A lone machine is the same, named or not."""
    unnamed = other.frame.machines[0] if len(other.frame.machines) == 1 else listed_machines(None)[0].name
    machines = schedule.texts.get("machine") or [unnamed] * len(schedule)
    return dict(zip(schedule.order, zip(map(str, machines), schedule.positions, strict=True), strict=True))


def _weighted_parts(solved: SolvedRun) -> tuple[float, ...]:
    settings, (_, schedule, resource, change) = solved.instance.settings, solved.schedule.costs
    return settings.schedule_weight * schedule, settings.resource_weight * resource, change


def _by_part(before: Sequence[float], after: Sequence[float]) -> dict[str, float]:
    return {part: new - old for part, old, new in zip(Costs._fields[1:], before, after, strict=True)}


def _why_incomparable(first: SolvedRun, second: SolvedRun) -> str | None:
    if first.instance.settings.objective != second.instance.settings.objective:
        kinds = f"{first.run.objective} and {second.run.objective}"
        how = kinds if first.run.objective != second.run.objective else "in their parameters"
        return f"The objectives differ ({how}), so the costs cannot be compared."
    old, new = first.schedule.frame.time_unit, second.schedule.frame.time_unit
    if units_clash(first.run.objective, old, new):
        return f"The time units differ ({old} and {new}), so the costs cannot be compared."
    return None


def units_clash(objective: str | None, first: str | None, second: str | None) -> bool:
    """A count of late jobs is the same in any unit."""
    return bool(first and second) and first != second and objective != "tardy_jobs"


def _caveats(first: SolvedRun, second: SolvedRun, within_gaps: bool) -> str | None:
    old, new = first.instance.settings, second.instance.settings
    caveats = []
    if (old.schedule_weight, old.resource_weight) != (new.schedule_weight, new.resource_weight):
        caveats.append("The two totals weigh schedule and resource differently.")
    if within_gaps:
        dearer, cheaper = ("B", "A") if second.schedule.total_cost > first.schedule.total_cost else ("A", "B")
        caveats.append(
            f"The difference lies within the gaps: {dearer} may have a schedule as cheap as {cheaper}'s."
        )
    return " ".join(caveats) or None


def _shifts(first: Schedule, second: Schedule, kept: _Kept) -> list[Shift]:
    old_places, new_places = [old for _, old, _ in kept], [new for _, _, new in kept]
    resource = changes(first.column("resource")[old_places], second.column("resource")[new_places])
    completion = completion_changes(first, second, old_places, new_places)
    old_ends, new_ends = first.texts.get("completion_at"), second.texts.get("completion_at")
    shifts = []
    for (job, old, new), more, later in zip(kept, resource.tolist(), completion.tolist(), strict=True):
        then, now = (old_ends[old], new_ends[new]) if old_ends and new_ends else (None, None)
        if more or later or (then and now and datetime.fromisoformat(then) != datetime.fromisoformat(now)):
            shifts.append(Shift(job, more, later, then, now))
    return shifts

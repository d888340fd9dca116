"""A schedule as the Gantt chart draws it: columns in running order, on one axis."""

from datetime import datetime
from typing import Any

import numpy as np
from msgspec import Struct

from dashboard.zones import zone_name
from omegaplan import Schedule
from omegaplan.arrays import Floats
from omegaplan.clock.clock import Clock, Side

MOST_JOBS_DRAWN = 50_000
Column = list[float | None]


class Timeline(Struct):
    """With a `zone`, the columns from `setup_start` on and the breaks are Unix times; else working time."""

    zone: str | None
    time_unit: str | None
    machines: list[str]
    breaks: list[tuple[float, float]]
    id: list[str]
    lane: list[int]
    position: list[int]
    attributes: list[dict[str, Any] | None] | None
    processing_time: Column
    setup: Column
    resource: Column
    tardiness: Column | None
    setup_start: Column
    setup_end: Column
    start: Column
    completion: Column
    due: Column | None


def timeline_of(schedule: Schedule) -> Timeline:
    start, completion, setup = map(schedule.column, ("start", "completion", "setup"))
    lanes = {machine: lane for lane, machine in enumerate(schedule.frame.machines)}
    lane = [lanes[str(machine)] for machine in schedule.texts.get("machine", ())] or [0] * len(schedule)
    clock, end = schedule.frame.clock, float(completion.max())
    if clock and clock.moments([end], "closing") == [None]:
        clock = None  # it runs past the calendar's last year
    due_field = next((field for field in ("due_date", "window_end") if field in schedule.fields), None)
    setup_start = _setup_starts(lane, start - setup, completion)
    return Timeline(
        zone=zone_name(clock.zone) if clock else None,
        time_unit=clock.time_unit if clock else schedule.frame.time_unit,
        machines=list(lanes),
        breaks=[(a.timestamp(), b.timestamp()) for a, b in clock.breaks(end)] if clock else [],
        id=schedule.order,
        lane=lane,
        position=list(schedule.positions),
        attributes=schedule.attributes,
        processing_time=_listed(schedule.column("processing_time")),
        setup=_listed(setup),
        resource=_listed(schedule.column("resource")),
        tardiness=_listed(schedule.column("tardiness")) if "tardiness" in schedule.fields else None,
        setup_start=_on_axis(setup_start, clock, "opening"),
        setup_end=_on_axis(setup_start + setup, clock, "closing"),
        start=_as_in_table(schedule, "start", clock),
        completion=_as_in_table(schedule, "completion", clock),
        due=_as_in_table(schedule, due_field, clock) if due_field else None,
    )


def _setup_starts(lanes: list[int], latest: Floats, completion: Floats) -> Floats:
    """A setup follows the machine's previous job at once. A first one is drawn right before its job."""
    starts, previous = latest.copy(), dict[int, int]()
    for job, lane in enumerate(lanes):
        if lane in previous:
            starts[job] = completion[previous[lane]]
        previous[lane] = job
    return starts


def _as_in_table(schedule: Schedule, field: str, clock: Clock | None) -> Column:
    """By the schedule's own dates, since working time cannot tell the moments of a break apart."""
    if clock and (dates := schedule.texts.get(f"{field}_at")):
        return [datetime.fromisoformat(at).timestamp() if at else None for at in dates]
    return _on_axis(schedule.column(field), clock, "closing")


def _on_axis(times: Floats, clock: Clock | None, side: Side) -> Column:
    if clock is None:
        return _listed(times)
    return [moment.timestamp() if moment else None for moment in clock.moments(times, side)]


def _listed(numbers: Floats) -> Column:
    column: Column = np.where(np.isnan(numbers), np.array(None), numbers).tolist()
    return column

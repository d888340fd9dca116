"""What a finished timeline says about given due dates, machines and the clock."""

from datetime import datetime

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.clock.clock import Clock
from omegaplan.model.job_table import JobTable
from omegaplan.model.machines import listed_machines
from omegaplan.model.settings import Settings
from omegaplan.model.shop import ROUNDING
from omegaplan.schedules.frame import NO_FRAME, Frame
from omegaplan.schedules.schedule import Texts


def lateness_columns(due_date: Floats, completion: Floats) -> dict[str, Floats]:
    """NaN stays NaN, for a job without a due date."""
    overrun = completion - due_date
    overrun[np.abs(overrun) <= ROUNDING * completion] = 0
    return {
        "due_date": due_date,
        "earliness": np.maximum(0 - overrun, 0),
        "tardiness": np.maximum(overrun, 0),
    }


def frame_of(settings: Settings, table: JobTable) -> Frame:
    has_dates = "due_date" in table.fields
    if not (has_dates or settings.machines or settings.start or settings.time_unit):
        return NO_FRAME
    names = tuple(machine.name for machine in listed_machines(settings.machines)) if settings.machines else ()
    time_unit = settings.clock.time_unit if settings.clock else settings.time_unit
    return Frame(names, has_dates, settings.start, time_unit, settings.calendar)


def text_columns(
    frame: Frame, table: JobTable, sequence: Indices, machine: Indices | None, columns: dict[str, Floats]
) -> Texts:
    """`machine` and `columns` are in the order of `sequence`. Without `machine`, all jobs share the first."""
    texts: Texts = {}
    if frame.machines:
        places = [0] * len(sequence) if machine is None else machine.tolist()
        texts["machine"] = [frame.machines[place] for place in places]
    if clock := frame.clock:
        starts = clock.moments(columns["start"], "opening")
        # A job of no length between two shifts must not end before it starts.
        ends = [
            end and start and max(start, end, key=datetime.timestamp)
            for start, end in zip(starts, clock.moments(columns["completion"], "closing"), strict=True)
        ]
        texts |= {"start_at": _iso(starts), "completion_at": _iso(ends)}
        if "due_date" in columns:
            texts["due_date_at"] = _iso(_due_moments(clock, table, sequence, columns["due_date"]))
    return texts


def _due_moments(clock: Clock, table: JobTable, sequence: Indices, due_date: Floats) -> list[datetime | None]:
    """A date that was given as text stays as it is, even in a break."""
    given = (table.dates or {}).get("due_date") or [None] * len(sequence)
    return [
        clock.due_moment(written) if (written := given[job]) else moment
        for job, moment in zip(sequence.tolist(), clock.moments(due_date, "closing"), strict=True)
    ]


def _iso(moments: list[datetime | None]) -> list[str | None]:
    return [moment.isoformat(timespec="seconds") if moment else None for moment in moments]

"""The one timeline: from processing times to setups, starts, completions and dates."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.errors import InvalidInstance
from omegaplan.model.objective import DUE_KINDS
from omegaplan.model.settings import Settings
from omegaplan.schedules.assigned_dates import due_columns

Columns = dict[str, Floats]


class Delays(NamedTuple):
    """What holds a job up besides the work before it: its changeover and own setup, and its release."""

    setup: Floats
    release_date: Floats
    machine_free: Floats


def run_clock(processing_time: Floats, setup_rate: Floats, delays: Delays | None = None) -> Columns:
    """Each row is one machine's jobs in turn."""
    setup, start = np.zeros(processing_time.shape), np.zeros(processing_time.shape)
    if setup_rate.any():
        setup[:, 1:] = setup_rate * np.cumsum(processing_time[:, :-1], axis=1)
    if delays is None:
        completion = np.cumsum(setup + processing_time, axis=1)
        np.add(completion[:, :-1], setup[:, 1:], out=start[:, 1:])
    else:
        setup += delays.setup
        for row, clock in enumerate(delays.machine_free.tolist()):
            steps = zip(
                *(column[row].tolist() for column in (setup, delays.release_date, processing_time)),
                strict=True,
            )
            for place, (pause, release, time) in enumerate(steps):
                start[row, place] = clock = max(clock + pause, release)
                clock += time
        completion = start + processing_time
    return {"setup": setup, "start": start, "processing_time": processing_time, "completion": completion}


def assigned_dates(settings: Sequence[Settings], columns: Columns) -> Columns:
    """The dates of the kind that sets them, if the objective has one. Each row is an instance."""
    for terms in zip(*(each.objective for each in settings), strict=True):
        if terms[0].kind in DUE_KINDS:
            return due_columns(terms, columns["setup"] + columns["processing_time"], columns["completion"])
    return {}


def overflow() -> InvalidInstance:
    return InvalidInstance("a time or a cost overflows; use larger units, or bound the resources")

"""Times of two runs whose starts, units or calendars may differ."""

from datetime import date, datetime

import numpy as np

from omegaplan import Instance, InvalidInstance, Schedule
from omegaplan.arrays import Floats
from omegaplan.clock.calendar import UNIT_SECONDS
from omegaplan.clock.clock import Clock

SAME = 1e-9


def changes(old: Floats, new: Floats) -> Floats:
    return np.where(np.isclose(old, new, rtol=SAME, atol=0), 0, new - old)


def completion_changes(
    first: Schedule, second: Schedule, old_places: list[int], new_places: list[int]
) -> Floats:
    """In the second's unit. With two starts, it is the second's working time between the two moments."""
    old, new = first.column("completion")[old_places], second.column("completion")[new_places]
    before, after = first.frame, second.frame
    if before.time_unit and after.time_unit:
        old = old * (UNIT_SECONDS[before.time_unit] / UNIT_SECONDS[after.time_unit])
    plain = changes(old, new)
    if not (before.clock and (clock := after.clock)) or (before.start, before.calendar) == (
        after.start,
        after.calendar,
    ):
        return plain
    old_ends, new_ends = first.texts["completion_at"], second.texts["completion_at"]
    by_clock = np.array(
        [
            _working_time(clock, new_ends[now]) - _working_time(clock, old_ends[then])
            for then, now in zip(old_places, new_places, strict=True)
        ]
    )
    return np.where(np.isnan(by_clock), plain, by_clock)


def is_same_date(
    first: Instance, second: Instance, field: str, old: float | str | None, new: float | str | None
) -> bool:
    """Whether two ways to write a date, or two numbers from different starts, mean one moment."""
    before, after = first.settings.clock, second.settings.clock
    if old is None or new is None or not (before and after):
        return False
    if isinstance(old, str) and isinstance(new, str):
        return _parsed(old) == _parsed(new)
    is_due = field == "due_date"
    if not isinstance(old, str):
        [moment] = before.moments([old], "closing" if is_due else "opening")
        old = moment.isoformat() if moment else None
    now = _working_time(after, new, is_due) if isinstance(new, str) else new
    return abs(now - _working_time(after, old, is_due)) * UNIT_SECONDS[after.time_unit] <= 0.5


def _working_time(clock: Clock, written: str | None, is_due: bool = False) -> float:
    """NaN beyond the clock's reach."""
    try:
        return clock.working_time(written, is_due) if written else np.nan
    except InvalidInstance:
        return np.nan


def _parsed(written: str) -> date:
    try:
        return date.fromisoformat(written)
    except ValueError:
        return datetime.fromisoformat(written)

"""The clock times of an export: from a run's own start and unit, or from those that the user gives."""

import logging
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.clock.calendar import UNIT_SECONDS
from omegaplan.errors import UsageError
from omegaplan.schedules.schedule import Schedule

MOMENTS = ("start", "completion", "due_date", "window_start", "window_end")
Moments = dict[str, list[datetime | None]]
_UNIT_NAMES = {"second": "s", "minute": "min", "hour": "h", "day": "d"}
_log = logging.getLogger("omegaplan.results")


class ClockTimes:
    """`start` and `time_unit` only fill in what a run lacks."""

    def __init__(self, start: datetime | str | None, time_unit: str | None) -> None:
        self._unit = _UNIT_NAMES.get((time_unit or "").removesuffix("s"), time_unit)
        if self._unit and self._unit not in UNIT_SECONDS:
            raise UsageError(f"{time_unit} is not a time unit; use s, min, h or d")
        try:
            self._start = datetime.fromisoformat(start) if start and isinstance(start, str) else start or None
        except ValueError:
            raise UsageError(f"{start} is not a start; write it like 2026-01-31T06:00") from None
        self._noted: set[str] = set()

    def has_times(self, run: int, schedule: Schedule) -> bool:
        """Refuses what is too little for this run, and notes what contradicts it."""
        frame = schedule.frame
        if self._unit and frame.time_unit not in (None, self._unit):
            self._note("--time-unit", f"run {run} has its times in {frame.time_unit}")
        if own := frame.clock:
            if (
                self._start
                and self._start.replace(tzinfo=self._start.tzinfo or own.zone).timestamp()
                != own.start.timestamp()
            ):
                self._note("--start", f"run {run} was planned from {own.start:%Y-%m-%d %H:%M}")
        elif self._unit and not self._start:
            raise UsageError(f"clock times need a start, and run {run} has none; add --start")
        elif self._start and not (self._unit or frame.time_unit):
            raise UsageError(
                f"clock times need a unit, and run {run} has none; add --time-unit s, min, h or d"
            )
        return bool(own or self._start)

    def of(self, schedule: Schedule, first: int, stop: int) -> Moments:
        """For these jobs, each date that the schedule has. A time has an offset if its start named a zone."""
        fields = [
            field for field in MOMENTS if field in schedule.fields and (self._start or schedule.frame.start)
        ]
        moments = {field: self._column(schedule, field, slice(first, stop)) for field in fields}
        if moments:  # a job of no length between two shifts must not end before it starts
            both = zip(moments["start"], moments["completion"], strict=True)
            moments["completion"] = [
                end and start and max(start, end, key=datetime.timestamp) for start, end in both
            ]
        return moments

    def zone_of(self, schedule: Schedule) -> str | None:
        clock = schedule.frame.clock
        zone = clock.zone if clock else self._start_of(schedule).tzinfo if self._start else None
        return str(zone) if zone else None

    def unit_of(self, schedule: Schedule) -> str | None:
        return schedule.frame.time_unit or self._unit

    def _column(self, schedule: Schedule, field: str, jobs: slice) -> list[datetime | None]:
        if written := schedule.texts.get(f"{field}_at"):
            return [datetime.fromisoformat(text) if text else None for text in written[jobs]]
        times = schedule.column(field)[jobs]
        if clock := schedule.frame.clock:
            return clock.moments(times, "opening" if field.endswith("start") else "closing")
        return _without_breaks(self._start_of(schedule), times * UNIT_SECONDS[self.unit_of(schedule) or ""])

    def _start_of(self, schedule: Schedule) -> datetime:
        """The given start, in the run's zone if it names one."""
        start, calendar = self._start, schedule.frame.calendar
        assert start
        if not (calendar and calendar.timezone):
            return start
        zone = ZoneInfo(calendar.timezone)
        return start.astimezone(zone) if start.tzinfo else start.replace(tzinfo=zone)

    def _note(self, option: str, fact: str) -> None:
        if option not in self._noted:
            self._noted.add(option)
            _log.warning("%s, so %s is not used for it, nor for any other run that has its own", fact, option)


def _without_breaks(start: datetime, seconds: Floats) -> list[datetime | None]:
    """The clocks may change on the way. A start with no zone is in this machine's."""
    try:
        stamps = (start.timestamp() + np.round(seconds)).tolist()
        return [None if np.isnan(stamp) else datetime.fromtimestamp(stamp, start.tzinfo) for stamp in stamps]
    except (OverflowError, OSError, ValueError):
        raise UsageError("a time lies past the year 9999; check the start and the time unit") from None

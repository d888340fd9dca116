"""Turn moments into working time since the start, and back."""

import threading
from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from typing import Literal
from zoneinfo import ZoneInfo

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.clock.calendar import DEFAULT_UNIT, UNIT_SECONDS, Calendar
from omegaplan.clock.days_off import DaysOff
from omegaplan.clock.shifts import parse_shifts
from omegaplan.errors import InvalidInstance

MOST_YEARS = 100
_MOST_DAYS = 366 * MOST_YEARS
_ALWAYS = ("00:00-24:00",)

# A break takes no working time, so its two ends share a number.
Side = Literal["opening", "closing"]


class Clock:
    """Working time is real time: a night shift is an hour shorter when the clocks go forward."""

    def __init__(self, start: str, time_unit: str | None, calendar: Calendar) -> None:
        written = datetime.fromisoformat(start)
        self.zone: tzinfo = ZoneInfo(calendar.timezone) if calendar.timezone else written.tzinfo or UTC
        self._origin = self._timestamp(written)
        self.start = datetime.fromtimestamp(self._origin, self.zone)
        self.time_unit = time_unit or DEFAULT_UNIT
        self._unit = UNIT_SECONDS[self.time_unit]
        self._shifts = [shift for text in calendar.shifts or _ALWAYS for shift in parse_shifts(text)]
        self._days_off = DaysOff(calendar.holidays)
        self._lock = threading.Lock()
        self._days = (0, 0)
        self._spans: Floats = np.empty((3, 0))

    def working_time(self, written: str, is_due: bool = False) -> float:
        """Of an ISO date or time. A date alone means its beginning, or for a due date its end."""
        moment = _moment(written, is_due)
        day = (moment.date() - self.start.date()).days
        if abs(day) > _MOST_DAYS:
            raise InvalidInstance(
                f"{written} is over {MOST_YEARS} years from the start; correct it, or leave it out"
            )
        return _worked_by(self._cover(day - 2, day + 2), self._timestamp(moment)) / self._unit

    def seconds_off(self, moments: Sequence[str | None], times: Floats) -> Floats:
        """How many working seconds each ISO moment lies after its working time; +inf if it is no moment."""
        errors = np.zeros(len(times))
        for place, (written, number) in enumerate(zip(moments, times.tolist(), strict=False)):
            try:
                errors[place] = (self.working_time(written) - number) * self._unit if written else 0
            except InvalidInstance:
                errors[place] = np.inf
        return errors

    def due_moment(self, written: str) -> datetime:
        """A due date in the clock's zone. A date alone keeps its day, as that day's last second."""
        seconds = self._timestamp(_moment(written, is_due=True)) - _is_day(written)
        return datetime.fromtimestamp(seconds, self.zone)

    def moments(self, times: Floats | Sequence[float], side: Side) -> list[datetime | None]:
        """To the second. None stands for NaN, and for a time beyond the clock's hundred years."""
        seconds = np.round(np.asarray(times, dtype=float) * self._unit)
        opens, closes, worked = self._reach(seconds[np.isfinite(seconds)])
        span = np.searchsorted(worked, seconds, "right" if side == "opening" else "left") - 1
        stamps = opens[span] + seconds - worked[span]
        known = (span >= 0) & (stamps <= closes[span])
        return [
            datetime.fromtimestamp(stamp, self.zone) if is_known else None
            for stamp, is_known in zip(stamps.tolist(), known.tolist(), strict=True)
        ]

    def breaks(self, until: float) -> list[tuple[datetime, datetime]]:
        """The pauses from the start to this much working time."""
        opens, closes, worked = self._reach(np.array([until * self._unit]))
        chosen = np.flatnonzero((opens[1:] > self._origin) & (worked[1:] < until * self._unit))
        pauses = zip(
            np.maximum(closes[chosen], self._origin).tolist(), opens[chosen + 1].tolist(), strict=True
        )
        return [
            (datetime.fromtimestamp(a, self.zone), datetime.fromtimestamp(b, self.zone)) for a, b in pauses
        ]

    def _reach(self, seconds: Floats) -> Floats:
        """Spans that hold these working times, as far as the clock goes."""
        earliest, latest, first, last = seconds.min(initial=0), seconds.max(initial=0), -8, 8
        while True:
            opens, closes, worked = spans = self._cover(first, last)
            # The last span may go on past the days that are covered, so it does not count.
            if first > -_MOST_DAYS and not (len(worked) and worked[0] < earliest):
                first = max(2 * first, -_MOST_DAYS)
            elif last < _MOST_DAYS and not (len(worked) and (worked + closes - opens)[-1] > latest):
                last = min(2 * last, _MOST_DAYS)
            else:
                return spans

    def _cover(self, first: int, last: int) -> Floats:
        """Rows of openings, closings, and the seconds worked by each opening, over at least these days."""
        with self._lock:
            if first < self._days[0] or last > self._days[1]:
                # Twice as far as asked, so that a list of rising dates does not start over for each.
                known_first, known_last = self._days
                self._days = (
                    known_first if first >= known_first < 0 else 2 * min(first, 0) - 4,
                    known_last if last <= known_last > 0 else 2 * max(last, 0) + 4,
                )
                self._spans = self._lay_out(*self._days)
            return self._spans

    def _lay_out(self, first: int, last: int) -> Floats:
        shifts = []
        for offset in range(first, last + 1):
            day = self.start.date() + timedelta(offset)
            if day not in self._days_off:
                midnight = datetime.combine(day, time())
                shifts += [
                    [self._timestamp(midnight + timedelta(minutes=minute), True) for minute in shift[1:]]
                    for shift in self._shifts
                    if shift.weekday == day.weekday()
                ]
        merged: list[list[float]] = []
        for opens, closes in sorted(shifts):
            if merged and opens <= merged[-1][1]:
                merged[-1][1] = max(merged[-1][1], closes)
            elif opens < closes:
                merged.append([opens, closes])
        spans = np.zeros((3, len(merged)))
        spans[:2] = np.reshape(merged, (-1, 2)).T
        spans[2, 1:] = np.cumsum(spans[1] - spans[0])[:-1]
        spans[2] -= _worked_by(spans, self._origin)
        return spans

    def _timestamp(self, moment: datetime, is_by_wall_clock: bool = False) -> float:
        """A time that the clocks repeat is its first. A shift's time that they skip is the jump itself."""
        if moment.tzinfo:
            return moment.timestamp()
        stamp = moment.replace(tzinfo=self.zone).timestamp()
        while (
            is_by_wall_clock and datetime.fromtimestamp(stamp - 60, self.zone).replace(tzinfo=None) >= moment
        ):
            stamp -= 60
        return stamp


@lru_cache(maxsize=64)
def clock_for(start: str, time_unit: str | None, calendar: Calendar | None) -> Clock:
    """The instances of a batch mostly share one calendar, which is then laid out once."""
    return Clock(start, time_unit, calendar or Calendar())


def _worked_by(spans: Floats, stamp: float) -> float:
    opens, closes, worked = spans
    if not len(opens):
        return 0.0
    span = max(int(np.searchsorted(opens, stamp, "right")) - 1, 0)
    return float(worked[span] + min(max(stamp, opens[span]), closes[span]) - opens[span])


def _moment(written: str, is_due: bool) -> datetime:
    try:
        moment = datetime.fromisoformat(written)
    except ValueError:
        raise InvalidInstance(
            f"{written[:60]!r} is not a date; write it like 2026-12-21 or 2026-12-21T06:00, "
            "or give a number without quotes"
        ) from None
    return moment + timedelta(1) if is_due and _is_day(written) and moment.date() < date.max else moment


def _is_day(written: str) -> bool:
    try:
        date.fromisoformat(written)
    except ValueError:
        return False
    return True

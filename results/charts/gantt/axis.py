"""Where a time lies on the chart. Breaks are drawn narrow, so that nights do not crowd out the work."""

import math
from collections.abc import Iterator
from datetime import datetime, timedelta

import numpy as np
from matplotlib.axes import Axes

from omegaplan import Schedule
from omegaplan.arrays import Floats
from omegaplan.clock.calendar import UNIT_SECONDS
from omegaplan.clock.clock import Clock, Side

_BREAKS_SHARE = 0.12
_DAY = 86_400
_STEPS = (1, 5, 15, 30, 60, 300, 600, 900, 1800, 3600, 7200, 10_800, 14_400, 21_600, 43_200)
_INCHES_FOR_HOUR, _INCHES_FOR_DAY = 0.5, 0.85


class NumberAxis:
    """`breaks` has the left and the right edges of the breaks."""

    def __init__(self, horizon: float, time_unit: str | None) -> None:
        self.end = horizon
        self.name = f"time ({time_unit})" if time_unit else "time"
        self.breaks: Floats = np.empty((2, 0))

    def place(self, times: Floats, side: Side) -> Floats:
        return times

    def place_due_dates(self, schedule: Schedule) -> Floats:
        return self.place(schedule.column("due_date"), "closing")

    def mark(self, axes: Axes, left: float, right: float, inches: float) -> None:
        axes.set_xlim(left, right)


class DateAxis(NumberAxis):
    def __init__(self, horizon: float, clock: Clock, last: datetime, strips: int) -> None:
        self._zone, self._unit = clock.zone, UNIT_SECONDS[clock.time_unit]
        pauses = np.reshape([[end.timestamp() for end in pause] for pause in clock.breaks(horizon)], (-1, 2))
        lengths = (pauses[:, 1] - pauses[:, 0]) / self._unit
        self._break_times = (pauses[:, 0] - clock.start.timestamp()) / self._unit - (
            lengths.cumsum() - lengths
        )
        # A weekend is wider than a night, but no break is wider than it lasts.
        widths = np.minimum(np.sqrt(lengths * self._unit / _DAY), 2) * horizon / strips / 60
        widths = np.minimum(widths * min(1, _BREAKS_SHARE * horizon / (widths.sum() or 1)), lengths)
        self._paused = np.append(0, widths.cumsum())
        self.breaks = self._break_times + np.array([self._paused[:-1], self._paused[1:]])
        self.end = horizon + self._paused[-1]
        self._needs_years = (last - clock.start).days > 300
        years = "–".join(dict.fromkeys([str(clock.start.year), str(last.year)]))
        self.name = f"{years}, {clock.zone}"
        self._stamps = np.hstack([clock.start.timestamp(), pauses.ravel(), last.timestamp()])
        self._places = np.hstack([0, self.breaks.T.ravel(), self.end])

    def place(self, times: Floats, side: Side) -> Floats:
        half_second = 0.5 / self._unit
        nudged = times + (half_second if side == "opening" else -half_second)
        places: Floats = times + self._paused[np.searchsorted(self._break_times, nudged)]
        return places

    def place_due_dates(self, schedule: Schedule) -> Floats:
        """A date may lie in a break."""
        written = schedule.texts.get("due_date_at") or [None] * len(schedule)
        stamps = np.array([datetime.fromisoformat(due).timestamp() if due else np.nan for due in written])
        is_inside = (self._stamps[0] <= stamps) & (stamps <= self._stamps[-1])
        return np.where(
            is_inside, np.interp(stamps, self._stamps, self._places), super().place_due_dates(schedule)
        )

    def mark(self, axes: Axes, left: float, right: float, inches: float) -> None:
        """Days, and between them as many hours as fit."""
        per_inch = (right - left) / inches
        step = next((step for step in _STEPS if step / self._unit >= _INCHES_FOR_HOUR * per_inch), _DAY)
        dates = {moment.date() for _, moment, _ in self._moments(left, right, _DAY)}
        if len(dates) > 2 and len(dates) * 1.2 * _INCHES_FOR_DAY > inches:
            step = _DAY
        days: dict[float, str] = {}
        hours: dict[float, str] = {}
        last_day, last_place = None, -math.inf
        form = "%H:%M" if step >= 60 else "%H:%M:%S"
        for place, moment, is_round in self._moments(left, right, step):
            if moment.date() != last_day and place - last_place >= _INCHES_FOR_DAY * per_inch:
                last_day, last_place = moment.date(), place
                day = f"{moment.day} {moment:%b}"
                day = f"{day} {moment.year}" if self._needs_years else f"{moment:%a} {day}"
                days[place] = f"{moment:{form}}\n{day}" if step < _DAY else day
            elif is_round and step < _DAY:
                hours[place] = f"{moment:{form}}\n "
        ticks = days | {
            place: text
            for place, text in hours.items()
            if all(abs(place - day) >= 0.9 * _INCHES_FOR_HOUR * per_inch for day in days)
        }
        axes.set_xticks(list(ticks), list(ticks.values()), fontsize=8.5)
        axes.set_xlim(left, right)

    def _moments(self, left: float, right: float, step: int) -> Iterator[tuple[float, datetime, bool]]:
        """Of each stretch of work in view: its beginning, and the round times in it."""
        for (opens, closes), (first, last) in zip(
            self._stamps.reshape(-1, 2).tolist(), self._places.reshape(-1, 2).tolist(), strict=True
        ):
            if last <= max(left, first) or first >= right:
                continue
            stamp, is_round = opens + max(left - first, 0) * self._unit, False
            while stamp < min(closes, opens + (right - first) * self._unit):
                moment = datetime.fromtimestamp(stamp, self._zone)
                if is_round or stamp == opens or step == _DAY:
                    yield first + (stamp - opens) / self._unit, moment, is_round
                stamp, is_round = _next_round_time(moment, step), True


def _next_round_time(moment: datetime, step: int) -> float:
    """A step on in real time, so that an hour that repeats counts twice; by the wall if that is not round."""
    wait = step - _since_midnight(moment) % step
    following = round(moment.timestamp() + wait)
    if _since_midnight(datetime.fromtimestamp(following, moment.tzinfo)) % step:
        return (moment + timedelta(seconds=wait)).timestamp()
    return following


def _since_midnight(moment: datetime) -> float:
    return (moment - moment.replace(hour=0, minute=0, second=0, microsecond=0)).total_seconds()


def axis_for(schedule: Schedule, strips: int = 1) -> NumberAxis:
    """To the last completion, and on to the dates that follow soon."""
    end = schedule.column("completion").max()
    reach = (1 + 0.2 / strips) * end if schedule.frame.due_dates_given else np.inf
    dates = [schedule.column(field) for field in ("due_date", "window_end") if field in schedule.fields]
    horizon = 1.012 * float(max([end, *(column[column <= reach].max(initial=0) for column in dates)])) or 1.0
    clock = schedule.frame.clock
    if clock and (last := clock.moments([horizon], "closing")[0]) and last > clock.start:
        return DateAxis(horizon, clock, last, strips)
    return NumberAxis(horizon, schedule.frame.time_unit)

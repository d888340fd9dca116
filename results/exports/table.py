"""Schedules as rows: one for each job, and one for each run that has no schedule."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple, Self

import msgspec

from omegaplan import ScheduledJob
from omegaplan.errors import UsageError
from results.lookup import Result

_SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}
_UNIT_NAMES = {"second": "s", "minute": "min", "hour": "h", "day": "d"}
_MOMENTS = ("start", "completion", "due_date", "window_start", "window_end")


class Clock(NamedTuple):
    """Time 0 is `start`, and the machine runs on without breaks."""

    start: datetime
    seconds_per_unit: int

    @classmethod
    def parse(cls, start: datetime | str | None, time_unit: str | None) -> Self | None:
        if not start and not time_unit:
            return None
        unit = _UNIT_NAMES.get((time_unit or "").removesuffix("s"), time_unit or "")
        if not start or unit not in _SECONDS:
            raise UsageError("clock times need both a start and a time unit: s, min, h or d")
        try:
            return cls(datetime.fromisoformat(start) if isinstance(start, str) else start, _SECONDS[unit])
        except ValueError:
            raise UsageError(f"{start} is not a start; write it like 2026-01-31T06:00") from None

    def at(self, time: float) -> datetime:
        try:
            elapsed = timedelta(seconds=round(time * self.seconds_per_unit))
            if self.start.tzinfo is None:
                return self.start + elapsed
            return (self.start.astimezone(UTC) + elapsed).astimezone(self.start.tzinfo).replace(tzinfo=None)
        except OverflowError:
            raise UsageError(f"the time {time:g} lies past the year 9999; check the time unit") from None


class ScheduleTable:
    def __init__(self, results: Iterable[Result], clock: Clock | None) -> None:
        """Goes through the results once, to learn which columns they need."""
        fields: set[str] = set()
        attributes: dict[str, None] = {}
        for schedule in (result.schedule for result in results):
            if schedule:
                fields.update(schedule.fields)
                for given in schedule.attributes or ():
                    attributes |= dict.fromkeys(given or ())
        self._clock = clock
        self._fields = [field for field in ScheduledJob.__struct_fields__ if field in fields]
        self._moments = [field for field in _MOMENTS if clock and field in fields]
        self._attributes = list(attributes)
        head = [
            "batch",
            "run",
            "name",
            "position",
            "id",
            *self._fields,
            *(f"{field}_at" for field in self._moments),
        ]
        tail = ["total_cost", "status", "error"]
        own = [f"{name} (attribute)" if name in head + tail else name for name in attributes]
        self.header = head + own + tail

    def rows(self, result: Result) -> Iterator[list[Any]]:
        run, schedule = result.run, result.schedule
        head, tail = [run.batch, run.run, run.name], [run.total_cost, run.status, run.error]
        if schedule is None:
            yield head + [None] * (len(self.header) - len(head) - len(tail)) + tail
            return
        for start in range(0, len(schedule), 10_000):
            for job in schedule.jobs_between(start, start + 10_000):
                numbers = [getattr(job, field) for field in self._fields]
                moments = [self._moment(getattr(job, field)) for field in self._moments]
                attributes = [_flat((job.attributes or {}).get(name)) for name in self._attributes]
                yield [*head, job.position, job.id, *numbers, *moments, *attributes, *tail]

    def _moment(self, time: float | None) -> datetime | None:
        return self._clock.at(time) if self._clock and time is not None else None


def _flat(value: Any) -> Any:
    # A spreadsheet would round a longer whole number, such as a serial number.
    is_long = isinstance(value, int) and abs(value) >= 10**15
    return msgspec.json.encode(value).decode() if is_long or isinstance(value, dict | list) else value

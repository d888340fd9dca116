"""Schedules as rows: one for each job, and one for each run that has no schedule."""

from collections.abc import Iterable, Iterator
from typing import Any

import msgspec

from omegaplan import Schedule, ScheduledJob
from omegaplan.schedules.schedule import TEXT_FIELDS
from results.exports.clock_times import MOMENTS, ClockTimes
from results.lookup import Result

_JOBS_AT_ONCE = 10_000
_PROOF = ("optimal", "lower_bound", "gap")


class ScheduleTable:
    """`list_count` is how many machines have a list to print, and `listed_runs` how many runs they are in."""

    def __init__(self, results: Iterable[Result], times: ClockTimes) -> None:
        """Goes through the results once, to learn which columns they need."""
        fields: set[str] = set()
        attributes: dict[str, None] = {}
        self.times, self.list_count, self.listed_runs = times, 0, 0
        for result in results:
            if schedule := result.schedule:
                fields.update(schedule.fields, schedule.texts)
                if times.has_times(result.run.run, schedule):
                    fields.update(f"{field}_at" for field in schedule.fields)
                fields.update(name for name, value in self._frame(schedule).items() if value)
                self.list_count += len(machines := machines_to_list(schedule))
                self.listed_runs += bool(machines)
                for given in schedule.attributes or ():
                    attributes |= dict.fromkeys(given or ())
        numbers = [
            field for field in ScheduledJob.__struct_fields__ if field in fields and field not in TEXT_FIELDS
        ]
        self._fields = ["position", "id", *["machine"] * ("machine" in fields), *numbers]
        self._moments = [field for field in MOMENTS if f"{field}_at" in fields]
        self._attributes = list(attributes)
        self._frame_fields = [field for field in ("time_unit", "timezone") if field in fields]
        head = ["batch", "run", "name", *self._fields, *(f"{field}_at" for field in self._moments)]
        tail = ["total_cost", "status", "error"]
        own = [f"{name} (attribute)" if name in head + tail else name for name in attributes]
        # Readers of earlier exports know such an attribute by its plain name.
        last = [f"{name} (run)" if name in attributes else name for name in (*_PROOF, *self._frame_fields)]
        self.header = head + own + tail + last

    def rows(self, result: Result) -> Iterator[list[Any]]:
        run, schedule = result.run, result.schedule
        head, tail = [run.batch, run.run, run.name], [run.total_cost, run.status, run.error]
        tail += [getattr(run, field) for field in _PROOF]
        tail += [self._frame(schedule)[field] if schedule else None for field in self._frame_fields]
        if schedule is None:
            yield head + [None] * (len(self.header) - len(head) - len(tail)) + tail
            return
        for first in range(0, len(schedule), _JOBS_AT_ONCE):
            dates = self.times.of(schedule, first, first + _JOBS_AT_ONCE)
            for place, job in enumerate(schedule.jobs_between(first, first + _JOBS_AT_ONCE)):
                moments = [dates[field][place] if field in dates else None for field in self._moments]
                attributes = [flat((job.attributes or {}).get(name)) for name in self._attributes]
                yield [*head, *(getattr(job, field) for field in self._fields), *moments, *attributes, *tail]

    def _frame(self, schedule: Schedule) -> dict[str, str | None]:
        return {"time_unit": self.times.unit_of(schedule), "timezone": self.times.zone_of(schedule)}


def machines_to_list(schedule: Schedule) -> tuple[str | None, ...]:
    """None stands for a lone machine with no name."""
    frame = schedule.frame
    return frame.machines or ((None,) if frame.start or frame.due_dates_given else ())


def flat(value: Any) -> Any:
    # A spreadsheet would round a longer whole number, such as a serial number.
    is_long = isinstance(value, int) and abs(value) >= 10**15
    return msgspec.json.encode(value).decode() if is_long or isinstance(value, dict | list) else value

"""Work a schedule out again from its order, resources and dates, and note where it says otherwise."""

from numbers import Real

import numpy as np

from omegaplan.arrays import Floats, Indices, Mask
from omegaplan.errors import NotFound
from omegaplan.model.objective import DUE_KINDS
from omegaplan.model.scalars import shorten
from omegaplan.model.stack import Stack
from omegaplan.proof.definitions import Dates, nominal_times, term_cost
from omegaplan.schedules.schedule import Costs, Schedule

TOLERANCE = 1e-9
_CLOCK_FIELDS = ("resource", "setup", "start", "processing_time", "completion")


class Unreadable(Exception):
    """The schedule lacks the jobs or the numbers that a replay starts from."""


class Replay:
    """`costs` are the true ones, and `problems` has a line for each way in which the schedule is wrong."""

    def __init__(self, stack: Stack, schedule: Schedule) -> None:
        self.problems: list[str] = []
        self._stack, self._settings = stack, stack.settings[0]
        self._due_kind = next((term.kind for term in self._settings.objective if term.kind in DUE_KINDS), "")
        self._sequence = _read_order(stack, schedule)
        self._reported = _read_columns(schedule, _fields(self._due_kind), stack.size)
        self._position = np.arange(1.0, stack.size + 1)

        self._check_limits()
        processing_time, duration = self._run_clock()
        self.costs = self._add_costs(self._schedule_cost(processing_time, duration))
        for field, stated, true in zip(Costs._fields, schedule.costs, self.costs, strict=True):
            if not (isinstance(stated, Real) and abs(stated - true) <= TOLERANCE * true < np.inf):
                self.problems.append(f"{field} is {shorten(stated)}, but the replay gives {true:.12g}")

    def _check_limits(self) -> None:
        stack, position, resource = self._stack, self._position, self._reported["resource"]
        self._blame(position < self._in_order(stack.earliest_position), "it runs before its pin or limit")
        self._blame(position > self._in_order(stack.latest_position), "it runs after its pin or limit")
        self._blame(resource < self._in_order(stack.min_resource), "its resource is below the least allowed")
        self._blame(resource > self._in_order(stack.max_resource), "its resource is above the most allowed")

    def _run_clock(self) -> tuple[Floats, Floats]:
        """Each position's processing time, alone and with its setup."""
        stack, settings = self._stack, self._settings
        resource = np.empty(stack.size)
        resource[self._sequence] = self._reported["resource"]
        # Outside its bounds a time may be undefined, and the schedule has failed already.
        resource = np.clip(resource, stack.min_resource[0], stack.max_resource[0])
        learning = (self._position + settings.experience) ** self._in_order(stack.learning_index)
        time = nominal_times(stack, resource)[self._sequence] * np.maximum(learning, settings.truncation)
        setup = settings.setup_rate * _sum_before(time)
        self._compare("processing_time", time)
        self._compare("setup", setup)
        self._compare("start", _sum_before(setup + time) + setup)
        self._compare("completion", np.cumsum(setup + time))
        return time, setup + time

    def _schedule_cost(self, processing_time: Floats, duration: Floats) -> float:
        completion, waiting = np.cumsum(duration), _sum_before(duration)
        dates = self._read_dates(completion, waiting, duration) if self._due_kind else None
        cost = blur = 0.0
        for term in self._settings.objective:
            value, rounding = term_cost(term, duration, completion, waiting, dates)
            cost, blur = cost + term.weight * value, blur + term.weight * rounding
        # A difference of late clock readings loses the short times. The weighted sum keeps them, so
        # it stands in wherever the two agree as far as the clock can tell.
        weighted = float((self._stack.positional_weights[0] * processing_time).sum())
        return weighted if abs(cost - weighted) <= blur else cost

    def _read_dates(self, completion: Floats, waiting: Floats, duration: Floats) -> Dates:
        kind = self._due_kind
        is_slack = kind.startswith("slack")
        measured, own_time = (waiting, duration) if is_slack else (completion, np.zeros_like(duration))
        dates = []
        for field in _date_fields(kind):
            date = self._reported[field] - own_time
            self._blame(date < -TOLERANCE * own_time, f"its {field} is too early to be allowed")
            if not kind.startswith("different"):
                # The shortest job's date shows the common part most precisely.
                date = np.full_like(date, max(date[own_time.argmin()], 0))
                self._compare(field, date + own_time)
            dates.append(date)
        start, end = dates[0], dates[-1]
        self._blame(start > end, "its window ends before it starts")
        earliness, tardiness = np.maximum(start - measured, 0), np.maximum(measured - end, 0)
        self._compare("earliness", earliness, scale=start + own_time.min())
        self._compare("tardiness", tardiness, scale=measured + own_time.min())
        return Dates(start, end, earliness, tardiness)

    def _add_costs(self, schedule_cost: float) -> Costs:
        stack, settings = self._stack, self._settings
        resources = float(
            (self._in_order(stack.given("resource_cost", 0)) * self._reported["resource"]).sum()
        )
        distance = np.abs(self._position - self._in_order(stack.given("previous_position")))
        change = float(np.nansum(settings.move_cost * distance))
        total = settings.schedule_weight * schedule_cost + settings.resource_weight * resources + change
        return Costs(total, schedule_cost, resources, change)

    def _in_order(self, by_job: Floats) -> Floats:
        return np.take(by_job[0], self._sequence)

    def _compare(self, field: str, true: Floats, scale: Floats | None = None) -> None:
        stated = self._reported[field]
        wrong = ~(np.abs(stated - true) <= TOLERANCE * (true if scale is None else scale)) | np.isinf(true)
        first = wrong.argmax()
        self._blame(wrong, f"its {field} is {stated[first]:.12g}, but the replay gives {true[first]:.12g}")

    def _blame(self, positions: Mask, problem: str) -> None:
        if count := np.count_nonzero(positions):
            job_id = self._stack.tables[0].job_id(int(self._sequence[positions.argmax()]))
            others = f" (and {count - 1:,} more)" if count > 1 else ""
            self.problems.append(f"job {job_id}: {problem}{others}")


def _read_order(stack: Stack, schedule: Schedule) -> Indices:
    """The job in each position, by its place in the instance."""
    ids = stack.tables[0].job_ids()
    waiting = {job_id: place for place, job_id in enumerate(ids)}
    try:
        order = schedule.order
    except (IndexError, TypeError):
        raise Unreadable("the order does not match the schedule's own ids") from None
    sequence = []
    for job_id in order:
        if not isinstance(job_id, str) or job_id not in waiting:
            fault = "repeats" if job_id in ids else "names a job that the instance lacks:"
            raise Unreadable(f"the order {fault} {shorten(job_id)}")
        sequence.append(waiting.pop(job_id))
    if waiting:
        raise Unreadable(f"the order leaves out {shorten(next(iter(waiting)))}")
    return np.array(sequence)


def _read_columns(schedule: Schedule, fields: tuple[str, ...], size: int) -> dict[str, Floats]:
    columns = {}
    for field in fields:
        try:
            columns[field] = np.asarray(schedule.column(field), dtype=float)
        except (IndexError, NotFound, TypeError, ValueError):
            raise Unreadable(f"{field} is missing, or is not numbers") from None
        if columns[field].shape != (size,) or not np.isfinite(columns[field]).all():
            raise Unreadable(f"{field} does not hold one finite number for each job")
    if len(schedule.fields) != len(fields):
        raise Unreadable(f"it has other fields than {', '.join(fields)}")
    return columns


def _fields(due_kind: str) -> tuple[str, ...]:
    return (*_CLOCK_FIELDS, *_date_fields(due_kind), "earliness", "tardiness") if due_kind else _CLOCK_FIELDS


def _date_fields(due_kind: str) -> tuple[str, ...]:
    return ("window_start", "window_end") if "window" in due_kind else ("due_date",)


def _sum_before(values: Floats) -> Floats:
    return np.concatenate([[0.0], np.cumsum(values[:-1])])

"""Work a schedule out again from its line-up, resources and dates, and note where it says otherwise."""

from numbers import Real

import numpy as np

from omegaplan.arrays import Floats, Indices, Mask
from omegaplan.model.objective import DUE_KINDS, SEARCH_KINDS
from omegaplan.model.scalars import shorten
from omegaplan.model.shop import NO_MACHINE, ROUNDING, Shop
from omegaplan.proof.definitions import Dates, changeovers, nominal_times, shop_term_cost, term_cost
from omegaplan.proof.reading import read_columns, read_machines, read_order
from omegaplan.schedules.schedule import TOLERANCE, Costs, Schedule

_CLOCK_FIELDS = ("resource", "setup", "start", "processing_time", "completion")


class Replay:
    """`costs` are the true ones, and `problems` has a line for each way in which the schedule is wrong."""

    def __init__(self, shop: Shop, schedule: Schedule) -> None:
        self.problems: list[str] = []
        self._shop, self._stack, self._settings = shop, shop.stack, shop.settings
        self._due_kind = next((term.kind for term in self._settings.objective if term.kind in DUE_KINDS), "")
        self._has_dates = "due_date" in shop.table.fields
        self._sequence, self._machine = read_order(shop, schedule), read_machines(shop, schedule)
        self._reported = read_columns(schedule, self._fields(), shop.size)
        self._lanes = [np.flatnonzero(self._machine == machine) for machine in range(len(shop.machines))]
        self._position = np.empty(shop.size)
        for lane in self._lanes:
            self._position[lane] = np.arange(1, len(lane) + 1)

        self._check_limits(schedule)
        self._check_moments(schedule)
        self.costs = self._add_costs(self._schedule_cost(*self._run_clock()))
        for field, stated, true in zip(Costs._fields, schedule.costs, self.costs, strict=True):
            if not (isinstance(stated, Real) and abs(stated - true) <= TOLERANCE * true < np.inf):
                self.problems.append(f"{field} is {shorten(stated)}, but the replay gives {true:.12g}")

    def _fields(self) -> tuple[str, ...]:
        has_dates = self._due_kind or self._has_dates
        return (
            *_CLOCK_FIELDS,
            *((*_date_fields(self._due_kind), "earliness", "tardiness") if has_dates else ()),
        )

    def _check_limits(self, schedule: Schedule) -> None:
        stack, position, resource = self._stack, self._position, self._reported["resource"]
        self._blame(
            position != np.asarray(schedule.positions), "its position is not its place on its machine"
        )
        self._blame(
            np.isinf(self._shop.factor[self._sequence, self._machine]), "it may not run on its machine"
        )
        self._blame(position < self._in_order(stack.earliest_position), "it runs before its pin or limit")
        self._blame(position > self._in_order(stack.latest_position), "it runs after its pin or limit")
        self._blame(resource < self._in_order(stack.min_resource), "its resource is below the least allowed")
        self._blame(resource > self._in_order(stack.max_resource), "its resource is above the most allowed")

    def _check_moments(self, schedule: Schedule) -> None:
        """Each date, read back as working time, is its number to a second."""
        if clock := self._settings.clock:
            for field in ("start", "completion", "due_date"):
                if (moments := schedule.texts.get(f"{field}_at")) and field in self._reported:
                    errors = np.abs(clock.seconds_off(moments, self._reported[field]))
                    self._blame(errors > 1.01, f"its {field}_at is not the moment of its {field}")

    def _run_clock(self) -> tuple[Floats, Floats, Floats]:
        """Each job's processing time, alone and with its setup, and its completion."""
        shop, stack, settings, sequence = self._shop, self._stack, self._settings, self._sequence
        resource = np.empty(stack.size)
        resource[sequence] = self._reported["resource"]
        # Outside its bounds a time may be undefined, and the schedule has failed already.
        resource = np.clip(resource, stack.min_resource[0], stack.max_resource[0])
        repetitions = self._position + shop.machine_experience[self._machine]
        learning = np.maximum(repetitions ** self._in_order(stack.learning_index), settings.truncation)
        time = nominal_times(stack, resource)[sequence] * learning * shop.pace[sequence, self._machine]
        setup, start = np.empty((2, stack.size))
        for machine, lane in enumerate(self._lanes):
            if len(lane):
                setup[lane], start[lane] = self._run_machine(machine, sequence[lane], time[lane])
        self._compare("processing_time", time)
        self._compare("setup", setup)
        self._compare("start", start)
        self._compare("completion", start + time)
        # The stated completions have now been checked, and a small tardiness needs their very bits.
        return time, setup + time, self._reported["completion"] if self._has_dates else start + time

    def _run_machine(self, machine: int, jobs: Indices, time: Floats) -> tuple[Floats, Floats]:
        shop = self._shop
        setup = self._settings.setup_rate * _sum_before(time) + shop.setup_time[jobs]
        setup += changeovers(shop, machine, jobs)
        unhindered = shop.machine_free[machine] + _sum_before(setup + time) + setup
        waited = np.maximum.accumulate(np.maximum(shop.release_date[jobs] - unhindered, 0))
        return setup, unhindered + waited

    def _schedule_cost(self, processing_time: Floats, duration: Floats, completion: Floats) -> float:
        terms, weight = self._settings.objective, self._shop.weight[self._sequence]
        tardiness = self._check_lateness(completion) if self._has_dates else np.zeros_like(completion)
        if all(term.kind in SEARCH_KINDS for term in terms):
            return sum(
                term.weight * shop_term_cost(term.kind, weight, completion, tardiness) for term in terms
            )
        completion, waiting = np.cumsum(duration), _sum_before(duration)
        dates = self._read_dates(completion, waiting, duration) if self._due_kind else None
        cost = blur = 0.0
        for term in terms:
            value, rounding = term_cost(term, duration, completion, waiting, dates)
            cost, blur = cost + term.weight * value, blur + term.weight * rounding
        # A difference of late clock readings loses the short times. The weighted sum keeps them, so
        # it stands in wherever the two agree as far as the clock can tell.
        weighted = float((self._stack.positional_weights[0] * processing_time).sum())
        return weighted if abs(cost - weighted) <= blur else cost

    def _check_lateness(self, completion: Floats) -> Floats:
        due_date = self._in_order(self._stack.given("due_date"))
        overrun = np.where(np.abs(completion - due_date) <= ROUNDING * completion, 0, completion - due_date)
        scale = completion + np.abs(due_date)
        self._compare("due_date", due_date, np.abs(due_date))
        self._compare("earliness", np.maximum(-overrun, 0), scale)
        self._compare("tardiness", np.maximum(overrun, 0), scale)
        return np.fmax(overrun, 0)

    def _read_dates(self, completion: Floats, waiting: Floats, duration: Floats) -> Dates:
        kind = self._due_kind
        is_slack = kind.startswith("slack")
        measured, own_time = (waiting, duration) if is_slack else (completion, np.zeros_like(duration))
        dates = []
        for field in _date_fields(kind):
            date = self._reported[field] - own_time
            self._blame(~(date >= -TOLERANCE * own_time), f"its {field} is too early to be allowed")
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
        distance = np.nansum(np.abs(self._position - self._in_order(stack.given("previous_position"))))
        if self._shop.table.names:
            before = self._shop.previous_machine[self._sequence]
            distance += np.count_nonzero((before != NO_MACHINE) & (before != self._machine))
        change = float(settings.move_cost * distance)
        total = settings.schedule_weight * schedule_cost + settings.resource_weight * resources + change
        return Costs(total, schedule_cost, resources, change)

    def _in_order(self, by_job: Floats) -> Floats:
        return np.take(by_job[0], self._sequence)

    def _compare(self, field: str, true: Floats, scale: Floats | None = None) -> None:
        stated = self._reported[field]
        wrong = ~(np.abs(stated - true) <= TOLERANCE * (true if scale is None else scale)) | np.isinf(true)
        if self._has_dates and scale is not None:
            wrong &= ~(np.isnan(stated) & np.isnan(true))
        first = wrong.argmax()
        self._blame(wrong, f"its {field} is {stated[first]:.12g}, but the replay gives {true[first]:.12g}")

    def _blame(self, positions: Mask, problem: str) -> None:
        if count := np.count_nonzero(positions):
            job_id = self._shop.table.job_id(int(self._sequence[positions.argmax()]))
            others = f" (and {count - 1:,} more)" if count > 1 else ""
            self.problems.append(f"job {job_id}: {problem}{others}")


def _date_fields(due_kind: str) -> tuple[str, ...]:
    return ("window_start", "window_end") if "window" in due_kind else ("due_date",)


def _sum_before(values: Floats) -> Floats:
    return np.concatenate([[0.0], np.cumsum(values[:-1])])

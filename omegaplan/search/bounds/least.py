"""What each job takes and costs at the very least, whatever the others do."""

from functools import cached_property

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.model.best_resource import learning_factor
from omegaplan.model.shop import NO_MACHINE, Shop
from omegaplan.search.problem import Problem


class Least:
    """Arrays are (jobs, machines), with +inf where a job may not run, or else by job."""

    @np.errstate(all="ignore")
    def __init__(self, shop: Shop, problem: Problem) -> None:
        self.shop, self.problem = shop, problem
        jobs, free = problem.jobs, shop.machine_free
        self.setup: Floats = shop.setup_time + shop.least_changeover
        repetitions = jobs["latest"][:, None] + shop.machine_experience
        learning = learning_factor(shop.stack.learning_index.T, repetitions, shop.stack.setting("truncation"))
        is_barred = np.isinf(shop.pace)
        self.stretch: Floats = np.where(is_barred, np.inf, shop.pace * learning)
        self.time: Floats = np.where(is_barred, np.inf, jobs["fastest"][:, None] * self.stretch)
        self.occupancy: Floats = self.time + self.setup[:, None]
        starts = np.maximum(free + self.setup[:, None], shop.release_date[:, None])
        self.completion: Floats = (starts + self.time).min(axis=1)
        self.spend: Floats = problem.corners["spend"][jobs["first_corner"]]

    @cached_property
    def timing_cost(self) -> Floats:
        """Each job's own cost if it ran first, with its change cost."""
        jobs, move_cost = self.problem.jobs, self.shop.settings.move_cost
        overrun = self.completion * (1 - 1e-13) - jobs["deadline"]
        lateness = (jobs["tardy"] * overrun + jobs["late"]) * (overrun > 0)
        moved = np.abs(np.clip(jobs["previous"], jobs["earliest"], jobs["latest"]) - jobs["previous"])
        was_on = jobs["previous_machine"]
        may_stay = (was_on >= 0) & np.isfinite(self.shop.pace[np.arange(len(jobs)), np.maximum(was_on, 0)])
        change = jobs["move_cost"] * moved + move_cost * ((was_on != NO_MACHINE) & ~may_stay)
        cost: Floats = jobs["linear"] * self.completion + lateness + change
        return cost

    def rate_setups(self, machine: int) -> Floats:
        """The least setup that the setup rate brings before each of the machine's positions."""
        worked = np.cumsum(np.append(0, np.sort(self.time[:, machine])[:-1]))
        return self.shop.settings.setup_rate * np.where(np.isfinite(worked), worked, 0)

    def ends(self, machine: int) -> Floats:
        """The earliest that the machine can end its first job, its second, and so on."""
        durations = np.sort(self.occupancy[:, machine]) + self.rate_setups(machine)
        ends: Floats = (self.shop.machine_free[machine] + np.cumsum(durations)) * (1 - 1e-12)
        return ends

    def most_jobs_by(self, machine: int, times: Floats) -> Indices:
        return np.searchsorted(self.ends(machine), times, "right")

    @cached_property
    def has_whole_times(self) -> bool:
        """Whether every job starts and ends at a whole number, in every line-up."""
        shop, problem, rules = self.shop, self.problem, self.problem.rules[0]
        if rules["has_resources"] or rules["has_learning"] or rules["setup_rate"]:
            return False
        times = (self.time[np.isfinite(self.time)], shop.setup_time, shop.release_date, shop.machine_free)
        return all(map(_is_whole, (*times, problem.changeovers, rules["changeover"])))

    @cached_property
    def grain(self) -> float:
        """A number of which all differences in cost are multiples, or 0 if none is known."""
        jobs, rules = self.problem.jobs, self.problem.rules[0]
        by_time = np.concatenate([jobs["linear"], jobs["tardy"], jobs["peak"], [rules["span_rate"]]])
        if self.problem.corners["spend"].any():
            return 0.0
        is_dated = (jobs["tardy"] > 0) | (jobs["peak"] > 0)
        if by_time.any() and not (self.has_whole_times and _is_whole(jobs["due"][is_dated])):
            return 0.0
        rates = np.concatenate([by_time, jobs["late"], [rules["move_cost"]]])
        for unit in (1.0, self.shop.settings.schedule_weight or 1.0):
            if rates.any() and _is_whole(rates / unit):
                return unit * float(np.gcd.reduce(np.rint(rates / unit).astype(np.int64)))
        return 0.0


def _is_whole(values: Floats) -> bool:
    # Far past a million, rounding could add up to a whole unit.
    return bool(((np.abs(values - np.rint(values)) <= 1e-15 * np.abs(values)) & (np.abs(values) < 1e7)).all())

"""One search from start to end: a first descent, a bound, a proof if it is in reach, and more moves."""

import math
from functools import cache

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.errors import InvalidInstance
from omegaplan.model.instance import Instance
from omegaplan.model.shop import Lineup, Shop
from omegaplan.schedules.from_lineup import build_schedule
from omegaplan.schedules.schedule import TOLERANCE, Schedule, settled_bound
from omegaplan.search.bounds.capacity import price_capacity
from omegaplan.search.bounds.grid import Grid
from omegaplan.search.bounds.least import Least
from omegaplan.search.bounds.loads import bound_peak_and_spend, find_loads
from omegaplan.search.bounds.outlook import Outlook
from omegaplan.search.bounds.paths import price_paths, steps_per_job
from omegaplan.search.bounds.positions import assignments_allowed, bounds_by_position
from omegaplan.search.budget import budget_for
from omegaplan.search.lanes import Lanes, hold_to_dates_met, lineup_of, load_lineup, new_lanes, rerun
from omegaplan.search.local.searcher import Searcher
from omegaplan.search.local.ties import earlier_dates_first
from omegaplan.search.problem import Problem, describe, resources_of
from omegaplan.search.proofs.lineups import Lineups
from omegaplan.search.proofs.subsets import MOST_JOBS, prove_by_subsets
from omegaplan.search.resources.polish import polish, set_times
from omegaplan.search.resources.promises import best_bargain
from omegaplan.search.resources.purchase import FINE, ROUGH, Purchase, buy, new_purchase
from omegaplan.search.watch import Pace

_FIRST_SHARE = 0.15


@np.errstate(all="ignore")
def search(shop: Shop, name: str, pace: Pace) -> Schedule | InvalidInstance:
    attempt = _Attempt(shop, pace)
    attempt.run()
    lineup, resource = attempt.finish()
    schedule = build_schedule(shop, name, lineup, resource, "search")
    if isinstance(schedule, Schedule):
        # A bound above a real schedule's cost would be a fault in the bound, so none is claimed then.
        is_sane = attempt.bound <= schedule.total_cost * (1 + 1e-6) + 1e-9 * attempt.scale
        schedule.lower_bound = settled_bound(schedule.total_cost, attempt.bound if is_sane else 0.0)
        schedule.cut_short = pace.is_cut_short
    return schedule


@np.errstate(all="ignore")
def resources_for(shop: Shop, lineup: Lineup) -> Floats:
    """Each job's best resource in this line-up."""
    problem = describe(shop)
    lanes = new_lanes(problem)
    load_lineup(problem, lanes, lineup)
    _buy_finally(problem, lanes, new_purchase(problem), 2 * shop.settings.effort)
    return resources_of(shop, problem, lanes.choices["nominal"])


@cache
def load() -> None:
    """Read the loops from the cache, or compile them, by solving instances that need them all."""
    for resource in ({}, {"compression": 0.1, "max_resource": 4, "resource_cost": 0.5}):
        jobs = [
            {"base_time": 5.3 + job, "due_date": 7 * job % 11, "weight": 1 + job % 3} | resource
            for job in range(5)
        ]
        attempt = _Attempt(Shop(Instance(jobs, objective="total_tardiness", machines=2)), Pace())
        attempt.run(is_thorough=True)
        attempt.finish()


class _Attempt:
    """`bound` only ever rises, and the searcher holds the best line-up."""

    def __init__(self, shop: Shop, pace: Pace) -> None:
        self._shop, self._pace, self._budget = shop, pace, budget_for(shop)
        self._problem = problem = describe(shop)
        self._least = least = Least(shop, problem)
        self._loads = loads = find_loads(least)
        self._searcher = Searcher(shop, problem, least.grain, loads.shares)
        self._has_resources = bool(problem.rules[0]["has_resources"])
        self.scale = float(problem.rules[0]["usual_price"] * problem.rules[0]["usual_time"])
        self.bound = 0.0
        self._span_cost = problem.rules[0]["span_rate"] * loads.span
        self._raise_bound((least.timing_cost + least.spend).sum() + self._span_cost + loads.peak)

    def run(self, is_thorough: bool = False) -> None:
        budget, pace, searcher = self._budget, self._pace, self._searcher
        total = budget.moves + budget.bound
        pace.enter(0.02, 1.0)
        searcher.start(budget.moves * _FIRST_SHARE, pace)
        pace.enter(0.02 + 0.9 * _FIRST_SHARE * budget.moves / total, 0.4)
        searcher.search(budget.moves * _FIRST_SHARE, self._goal, pace)
        self._sharpen()
        if self._is_proved and not is_thorough:
            return
        pace.enter(0.02 + 0.9 * (_FIRST_SHARE * budget.moves + budget.bound) / total, 0.6)
        outlook, grid = self._find_bounds(is_thorough)
        is_small = budget.proof > budget.moves and self._shop.size <= 25
        for stage in ("proof", "moves") if is_small else ("moves", "proof"):
            if stage == "moves" and not self._is_proved:
                pace.enter(0.98 if is_small else 0.92, 1.0)
                searcher.search(budget.moves * (1 - _FIRST_SHARE), self._goal, pace)
                self._sharpen()
            elif stage == "proof" and (is_thorough or not self._is_proved):
                pace.enter(0.9 if is_small else 0.98, 0.8 if is_small else 1.0)
                self._prove(outlook, grid)

    def finish(self) -> tuple[Lineup, Floats]:
        problem, lanes = self._problem, self._searcher.lanes
        self._searcher.best_lineup()
        if self._has_resources:
            polish(problem, lanes)
        earlier_dates_first(problem, lanes, self._searcher.descent.spare)
        return lineup_of(lanes), resources_of(self._shop, problem, lanes.choices["nominal"])

    @property
    def _goal(self) -> float:
        """A schedule that costs no more than this is optimal."""
        return self.bound * (1 + TOLERANCE / 2)

    @property
    def _is_proved(self) -> bool:
        return self._searcher.cost <= self._goal

    @property
    def _cutoff(self) -> float:
        """If no schedule costs less than this, the best one is optimal."""
        cost = self._searcher.cost
        return cost - max(0.99 * self._least.grain, cost * TOLERANCE / 4)

    def _raise_bound(self, bound: float) -> None:
        if (grain := self._least.grain) and 0 < bound < 1e11 * grain:
            bound = max(grain * math.ceil(bound / grain - 0.005), bound)
        if self.bound < bound < math.inf:
            self.bound = bound

    def _sharpen(self) -> None:
        """Give the best line-up exact resources, in place of the search's rough ones."""
        if self._has_resources:
            self._searcher.best_lineup()
            _buy_finally(
                self._problem, self._searcher.lanes, self._searcher.purchase, self._budget.moves / 20
            )
            self._searcher.keep()

    def _find_bounds(self, is_thorough: bool) -> tuple[Outlook, Grid | None]:
        least, loads, searcher, pace = self._least, self._loads, self._searcher, self._pace
        rules, seconds = self._problem.rules[0], self._budget.bound
        if rules["has_peak"] and self._has_resources:
            together = bound_peak_and_spend(least, loads, searcher.cost)
            self._raise_bound(together + least.timing_cost.sum() + self._span_cost)
        if count := assignments_allowed(least, seconds / 2):
            for bound, order in bounds_by_position(least, searcher.best_lineup()[0], count):
                self._raise_bound(bound + loads.peak)
                searcher.offer([order])
                if searcher.cost < self.bound * (1 + 10 * ROUGH):
                    self._sharpen()
                if self._is_proved or not pace.goes_on():
                    break

        needs_grid = self._has_resources and self._budget.proof > 0
        is_positional = rules["position_matters"] or self._has_resources or rules["setup_rate"]
        wants_grid = needs_grid or (is_positional and steps_per_job(least, seconds) >= 1)
        lanes = self._priced_lanes()
        aims = (searcher.cost - loads.peak, self._cutoff - loads.peak)
        outlooks = []
        grid = None
        if not wants_grid or is_thorough or self._shop.size > 60:
            outlooks.append(
                price_capacity(least, loads, lanes, *aims, seconds / (4 if wants_grid else 1), pace)
            )
        if wants_grid and (is_thorough or not self._is_proved):
            outlook, grid = price_paths(least, loads, lanes, *aims, seconds, pace)
            outlooks.append(outlook)
        outlooks = outlooks or [price_capacity(least, loads, lanes, *aims, 0.0, pace)]
        best = max(outlooks, key=lambda outlook: outlook.bound)
        self._raise_bound(best.bound + loads.peak)
        return outlooks[-1] if needs_grid else best, grid

    def _priced_lanes(self) -> Lanes:
        """The best line-up, with what a delay would cost it at each job."""
        lanes = new_lanes(self._problem)
        lineup = self._searcher.best_lineup()
        for field in ("nominal", "spend"):
            lanes.choices[field] = self._searcher.lanes.choices[field]
        load_lineup(self._problem, lanes, lineup)
        if self._has_resources:
            hold_to_dates_met(self._problem, lanes)
        buy(self._problem, lanes, self._searcher.purchase, ROUGH)
        return lanes

    def _prove(self, outlook: Outlook, grid: Grid | None) -> None:
        searcher, seconds = self._searcher, self._budget.proof
        if not seconds or self._shop.size > MOST_JOBS:
            return
        if not self._has_resources:
            cutoff = self._cutoff
            bound, lineup = prove_by_subsets(self._least, outlook, cutoff, seconds, self._pace)
            if lineup:
                searcher.offer(lineup)
            self._raise_bound(min(bound, cutoff))
        elif grid:
            proof = Lineups(self._least, outlook, grid, self._loads.peak, searcher.cost)
            self._raise_bound(proof.prove(seconds, self._pace) * (1 - TOLERANCE / 2))
            if proof.best:
                load_lineup(self._problem, searcher.lanes, proof.best[0])
                set_times(self._problem, searcher.lanes, proof.best[1])
                searcher.keep()


def _buy_finally(problem: Problem, lanes: Lanes, purchase: Purchase, seconds: float) -> None:
    """Improve on the resources that the line-up in the lanes has now, as exactly as can be."""
    nominal = lanes.choices["nominal"].copy()
    cost = set_times(problem, lanes, nominal)
    if problem.rules[0]["has_steps"]:
        hold_to_dates_met(problem, lanes)
        buy(problem, lanes, purchase, FINE)
        if (kept_cost := rerun(problem, lanes)) < cost:
            nominal, cost = lanes.choices["nominal"].copy(), kept_cost
    bargain = best_bargain(problem, lanes, purchase, cost, seconds)
    set_times(problem, lanes, nominal if bargain.nominal is None else bargain.nominal)
    polish(problem, lanes)

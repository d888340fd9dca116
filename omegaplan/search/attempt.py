"""One search from start to end: first moves, a bound, a proof if one is in reach, and more moves."""

import math

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.model.shop import Lineup, Shop
from omegaplan.schedules.schedule import TOLERANCE
from omegaplan.search.bounds.least import Least
from omegaplan.search.bounds.loads import bound_peak_and_spend, find_loads
from omegaplan.search.bounds.positions import assignments_allowed, bounds_by_position
from omegaplan.search.bounds.relaxations import Relaxed, relax
from omegaplan.search.bounds.slots import bound_by_slots, suits_slots
from omegaplan.search.budget import EARLY, budget_for
from omegaplan.search.local.searcher import Searcher
from omegaplan.search.problem import describe, resources_of
from omegaplan.search.proofs.lineups import Lineups
from omegaplan.search.proofs.subsets import MOST_JOBS, prove_by_subsets
from omegaplan.search.watch import Pace


class Attempt:
    """`bound` only ever rises, and the searcher holds the best line-up."""

    def __init__(self, shop: Shop, pace: Pace) -> None:
        self._shop, self._pace = shop, pace
        self._problem = problem = describe(shop)
        self._has_resources = bool(problem.rules[0]["has_resources"])
        self._budget = budget_for(shop, self._has_resources)
        self.least = least = Least(shop, problem)
        self.loads = loads = find_loads(least)
        self.searcher = Searcher(shop, problem, least.grain, loads)
        self.bound = 0.0
        self._span_cost = problem.rules[0]["span_rate"] * loads.span
        self._raise_bound((least.timing_cost + least.spend).sum() + self._span_cost + loads.peak)

    def run(self) -> None:
        budget, pace = self._budget, self._pace
        moves_share = 0.9 * budget.moves / (budget.moves + budget.bound)
        pace.enter(0.02, time_share=0.4)
        self.searcher.start(EARLY * budget.moves, pace)
        pace.enter(0.02 + EARLY * moves_share, time_share=0.4)
        self.searcher.prize_short_changeovers(1.0)
        self._move(EARLY * budget.moves)
        self.searcher.prize_short_changeovers(0.05)
        if self._is_proved:
            return
        pace.enter(0.92 - (1 - EARLY) * moves_share, time_share=0.6)
        self.bound_by_omega()
        if self._is_proved:
            return
        relaxed = self.relax()
        if budget.proves_first and not self._is_proved:
            pace.enter(0.9, time_share=0.8)
            self.prove(relaxed)
        if not self._is_proved:
            pace.enter(0.92, time_share=1.0)
            self._move((1 - EARLY) * budget.moves)
        if not (budget.proves_first or self._is_proved):
            pace.enter(0.99, time_share=1.0)
            self.prove(relaxed)

    def finish(self) -> tuple[Lineup, Floats]:
        """The best line-up, and each job's resource."""
        lineup, nominal = self.searcher.finish()
        return lineup, resources_of(self._shop, self._problem, nominal)

    def bound_by_omega(self) -> None:
        if count := assignments_allowed(self.least, self._budget.bound / 2):
            for bound, order in bounds_by_position(self.least, self.searcher.best_lineup()[0], count):
                self._raise_bound(bound + self.loads.peak)
                self.searcher.offer([order])
                self.searcher.sharpen(self._budget.moves / 50)
                if self._is_proved or not self._pace.goes_on():
                    break

    def relax(self) -> Relaxed:
        searcher, budget = self.searcher, self._budget
        if self._problem.rules[0]["has_peak"] and self._has_resources:
            together = bound_peak_and_spend(self.least, self.loads, searcher.cost)
            self._raise_bound(together + self.least.timing_cost.sum() + self._span_cost)
        if suits_slots(self.least, budget.bound):
            self._raise_bound(bound_by_slots(self.least) + self._span_cost + self.loads.peak)
        aims, needs_grid = (searcher.cost, self._cutoff), self._has_resources and budget.proves_first
        relaxed = relax(
            self.least, self.loads, searcher.priced_lanes(), *aims, budget.bound, needs_grid, self._pace
        )
        self._raise_bound(relaxed.bound)
        if (
            relaxed.wishes
            and not self._is_proved
            and (lineup := searcher.dispatcher.by_wishes(*relaxed.wishes))
        ):
            searcher.descend_from(lineup, EARLY * budget.moves, self._pace)
        return relaxed

    def prove(self, relaxed: Relaxed) -> None:
        searcher, seconds, outlook = self.searcher, self._budget.proof, relaxed.outlook
        # A NaN would fail every comparison, and so rule everything out.
        is_sound = math.isfinite(outlook.bound) and not np.isnan(outlook.values).any()
        if not (seconds and is_sound) or self._shop.size > MOST_JOBS:
            return
        if not self._has_resources:
            cutoff = self._cutoff
            bound, lineup = prove_by_subsets(self.least, outlook, cutoff, seconds, self._pace)
            if lineup:
                searcher.offer(lineup)
            self._raise_bound(min(bound, cutoff))
        elif relaxed.grid:
            proof = Lineups(self.least, outlook, relaxed.grid, self.loads.peak, searcher.cost)
            self._raise_bound(proof.prove(seconds, self._pace))
            if proof.best:
                searcher.adopt(*proof.best)

    @property
    def _goal(self) -> float:
        """A schedule that costs no more than this is optimal."""
        return self.bound * (1 + 0.9 * TOLERANCE)

    @property
    def _is_proved(self) -> bool:
        return self.searcher.cost <= self._goal

    @property
    def _cutoff(self) -> float:
        """If no schedule costs less than this, the best one is optimal."""
        return self.searcher.cost - max(0.99 * self.least.grain, self.searcher.cost * TOLERANCE / 4)

    def _move(self, seconds: float) -> None:
        self.searcher.search(seconds, self._goal, self._pace)
        self.searcher.best_lineup()
        self.searcher.sharpen(self._budget.moves / 20)

    def _raise_bound(self, bound: float) -> None:
        if (grain := self.least.grain) and 0 < bound < 1e11 * grain:
            bound = max(grain * math.ceil(bound / grain - 0.005), bound)
        if self.bound < bound < math.inf:
            self.bound = float(bound)

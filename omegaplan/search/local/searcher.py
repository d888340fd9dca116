"""The local search from Python: its starts, and its work in slices that can be watched."""

from hashlib import sha256

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.model.shop import Lineup, Shop
from omegaplan.search.lanes import hold_to_dates_met, lineup_of, load_lineup, new_lanes
from omegaplan.search.local.descent import new_descent
from omegaplan.search.local.dispatching import Dispatcher
from omegaplan.search.local.rounds import BEST, advance, begin, keep_if_best, new_rounds, restore
from omegaplan.search.problem import Problem
from omegaplan.search.resources.purchase import ROUGH, buy, new_purchase
from omegaplan.search.watch import Pace

_SLICE = 2e7


class Searcher:
    def __init__(self, shop: Shop, problem: Problem, grain: float, shares: Floats) -> None:
        """Costs differ by multiples of `grain`, unless it is 0. `shares` split the makespan's price."""
        self._shop, self.problem = shop, problem
        jobs, rules = problem.jobs, problem.rules[0]
        self.lanes, self.purchase = new_lanes(problem), new_purchase(problem)
        seed = int.from_bytes(sha256(shop.table.values.tobytes()).digest()[:7], "little")
        self.descent = new_descent(problem, seed)
        has_other_costs = any(jobs[field].any() for field in ("linear", "tardy", "late", "peak"))
        is_span_alone = not (has_other_costs or problem.corners["spend"].any() or rules["move_cost"])
        is_balancing = len(shares) > 1 and is_span_alone and rules["span_rate"] > 0
        self._rounds = new_rounds(problem, grain, is_balancing)
        self.lanes.machines["pressure"] = rules["span_rate"]
        if len(shares) > 1:
            self.lanes.machines["load_price"] = (
                rules["span_rate"] * shares * len(shares) * (self._rounds.knobs[10] or 0.05)
            )
        if rules["has_steps"]:
            # Among equal counts of late jobs, the line-up that ends the others sooner has more room.
            self.lanes.tally["packing"] = jobs["late"][jobs["late"] > 0].min() / (
                len(jobs) ** 2 * rules["usual_time"]
            )

    @property
    def cost(self) -> float:
        return float(self._rounds.costs[BEST])

    def best_lineup(self) -> Lineup:
        """Also puts it into the lanes."""
        restore(self.problem, self.lanes, self._rounds, BEST)
        return lineup_of(self.lanes)

    def offer(self, lineup: Lineup) -> None:
        """Put a line-up into the lanes with good resources, and keep it if it is the best so far."""
        load_lineup(self.problem, self.lanes, lineup)
        if self.problem.rules[0]["has_resources"]:
            hold_to_dates_met(self.problem, self.lanes)
            buy(self.problem, self.lanes, self.purchase, ROUGH)
        self.keep()

    def keep(self) -> None:
        """Keep what is in the lanes, if it is the best so far."""
        keep_if_best(self.problem, self.lanes, self._rounds)

    def start(self, seconds: float, pace: Pace) -> None:
        """Descend from the previous order, if there is one, and then from the best of that and the rules."""
        dispatcher = Dispatcher(self._shop, self.problem, self.lanes.choices["nominal"].copy())
        if previous := dispatcher.previous_lineup():
            self.offer(previous)
            begin(self.problem, self.lanes, self.descent, self._rounds)
            self._work(seconds / 2, 0.0, pace, stops_when_settled=True)
        for lineup in dispatcher.lineups():
            self.offer(lineup)
            if not pace.goes_on():
                break

    def search(self, seconds: float, goal: float, pace: Pace) -> None:
        """Go on from the best line-up for so many nominal seconds, or until its cost is down to `goal`."""
        self.best_lineup()
        begin(self.problem, self.lanes, self.descent, self._rounds)
        self._work(seconds, goal, pace, stops_when_settled=False)

    def _work(self, seconds: float, goal: float, pace: Pace, stops_when_settled: bool) -> None:
        tally = self.lanes.tally[0]
        began = tally["work"]
        for until in [*np.arange(_SLICE, seconds * 1e9, _SLICE), seconds * 1e9]:
            if not pace.goes_on((tally["work"] - began) / (seconds * 1e9)):
                break
            state = (self.problem, self.lanes, self.descent, self.purchase, self._rounds)
            advance(*state, began + until, goal, stops_when_settled)
            if tally["work"] < began + until:
                break
        self.keep()

"""The local search from Python: its starts, its work in slices that can be watched, and its best line-up."""

from hashlib import sha256

from omegaplan.arrays import Floats
from omegaplan.model.shop import Lineup, Shop
from omegaplan.search.bounds.loads import Loads
from omegaplan.search.lanes import Lanes, hold_to_dates_met, lineup_of, load_lineup, new_lanes
from omegaplan.search.local.descent import new_descent
from omegaplan.search.local.dispatching import Dispatcher
from omegaplan.search.local.rounds import BEST, advance, begin, keep_if_best, new_rounds, restore
from omegaplan.search.local.ties import earlier_dates_first
from omegaplan.search.problem import Problem
from omegaplan.search.resources.final import buy_exactly
from omegaplan.search.resources.polish import polish, set_times
from omegaplan.search.resources.purchase import ROUGH, buy, new_purchase
from omegaplan.search.watch import Pace

_SLICE = 2e7


class Searcher:
    def __init__(self, shop: Shop, problem: Problem, grain: float, loads: Loads) -> None:
        """Costs differ by multiples of `grain`, unless it is 0."""
        jobs, rules, shares = problem.jobs, problem.rules[0], loads.shares
        self._least_peak = loads.peak
        self._problem, self._has_resources = problem, bool(rules["has_resources"])
        self._lanes = lanes = new_lanes(problem)
        self._purchase = new_purchase(problem)
        self.dispatcher = Dispatcher(shop, problem, lanes.choices["nominal"].copy())
        self._descent = new_descent(problem, int.from_bytes(sha256(shop.table.values.tobytes()).digest()[:7]))
        is_span_alone = not (rules["has_job_costs"] or problem.corners["spend"].any() or rules["move_cost"])
        self._rounds = new_rounds(
            problem, grain, len(shares) > 1 and is_span_alone and rules["span_rate"] > 0
        )
        # These slight prices break ties in favour of line-ups with room to spare.
        lanes.machines["pressure"] = rules["span_rate"]
        lanes.machines["load_price"] = 0.05 * rules["span_rate"] * shares * len(shares) * (len(shares) > 1)
        if rules["has_steps"]:
            lightest = jobs["late"][jobs["late"] > 0].min()
            lanes.tally["packing"] = lightest / (len(jobs) ** 2 * rules["usual_time"])

    @property
    def cost(self) -> float:
        return float(self._rounds.costs[BEST])

    def best_lineup(self) -> Lineup:
        """Also puts it into the lanes."""
        restore(self._problem, self._lanes, self._rounds, BEST)
        return lineup_of(self._lanes)

    def priced_lanes(self) -> Lanes:
        """A copy of the best line-up, with what a delay would cost it at each job."""
        lineup, lanes = self.best_lineup(), new_lanes(self._problem)
        for field in ("nominal", "spend"):
            lanes.choices[field] = self._lanes.choices[field]
        load_lineup(self._problem, lanes, lineup)
        if self._has_resources:
            hold_to_dates_met(self._problem, lanes)
        buy(self._problem, lanes, self._purchase, ROUGH)
        return lanes

    def offer(self, lineup: Lineup) -> None:
        """Put a line-up into the lanes with good resources, and keep it if it is the best so far."""
        load_lineup(self._problem, self._lanes, lineup)
        if self._has_resources:
            hold_to_dates_met(self._problem, self._lanes)
            buy(self._problem, self._lanes, self._purchase, ROUGH)
        self._keep()

    def adopt(self, lineup: Lineup, nominal: Floats) -> None:
        """Offer a line-up whose times are chosen already."""
        load_lineup(self._problem, self._lanes, lineup)
        set_times(self._problem, self._lanes, nominal)
        self._keep()

    def prize_short_changeovers(self, share: float) -> None:
        """Count a machine's end like this share of a late job. The time saved may let a late one in later."""
        jobs, rules = self._problem.jobs, self._problem.rules[0]
        if rules["has_changeovers"] and not rules["span_rate"]:
            self._lanes.machines["load_price"] = share * (jobs["tardy"] + jobs["peak"]).mean()

    def sharpen(self, seconds: float) -> None:
        """Give the line-up in the lanes exact resources, in place of the search's rough ones."""
        if self._has_resources:
            buy_exactly(self._problem, self._lanes, self._purchase, seconds)
            self._keep()

    def start(self, seconds: float, pace: Pace) -> None:
        """Descend from the previous order, if there is one, and offer what the dispatching rules give."""
        if previous := self.dispatcher.previous_lineup():
            self.descend_from(previous, seconds, pace)
        for lineup in self.dispatcher.lineups(self._least_peak):
            self.offer(lineup)
            if not pace.goes_on():
                break

    def descend_from(self, lineup: Lineup, seconds: float, pace: Pace) -> None:
        self.offer(lineup)
        self._work(seconds, 0.0, pace, stops_when_settled=True)

    def search(self, seconds: float, goal: float, pace: Pace) -> None:
        """Go on from the best line-up for so many nominal seconds, or until its cost is down to `goal`."""
        self.best_lineup()
        self._work(seconds, goal, pace, stops_when_settled=False)

    def finish(self) -> tuple[Lineup, Floats]:
        """The best line-up as a planner would like it, and each job's time before learning."""
        self.best_lineup()
        earlier_dates_first(self._problem, self._lanes, self._descent.spare)
        if self._has_resources:
            polish(self._problem, self._lanes)
        return lineup_of(self._lanes), self._lanes.choices["nominal"]

    def _work(self, seconds: float, goal: float, pace: Pace, stops_when_settled: bool) -> None:
        begin(self._problem, self._lanes, self._descent, self._rounds)
        state, tally = (
            (self._problem, self._lanes, self._descent, self._purchase, self._rounds),
            self._lanes.tally[0],
        )
        until = began = tally["work"]
        end = began + seconds * 1e9
        while until <= tally["work"] < end and pace.goes_on((tally["work"] - began) / (end - began)):
            until = min(tally["work"] + _SLICE, end)
            advance(*state, until, goal, stops_when_settled)
        self._keep()

    def _keep(self) -> None:
        keep_if_best(self._problem, self._lanes, self._rounds)

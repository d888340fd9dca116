"""Resources: branch and bound over line-ups, machine after machine and job after job.

A beginning's least cost for each time on the grid, with the outlook from there, rules most of them out.
Those that are left get their best resources.
"""

import math

import numpy as np

from omegaplan.arrays import Floats, Indices, Mask
from omegaplan.compiler import compiled
from omegaplan.model.shop import Lineup
from omegaplan.schedules.schedule import TOLERANCE
from omegaplan.search.bounds.grid import Grid
from omegaplan.search.bounds.least import Least
from omegaplan.search.bounds.outlook import Outlook
from omegaplan.search.bounds.sets import values_by_set
from omegaplan.search.lanes import lineup_of, new_lanes
from omegaplan.search.resources.promises import best_bargain
from omegaplan.search.resources.purchase import new_purchase
from omegaplan.search.watch import Pace

# Its bound, its machine, its job, and the least cost of ending that job at each time.
_Child = tuple[float, int, int, Floats]


class Lineups:
    """After `prove`, `best` is the best line-up and its times, if any beat the cost that was given."""

    def __init__(self, least: Least, outlook: Outlook, grid: Grid, peak: float, cost: float) -> None:
        self.best: tuple[Lineup, Floats] | None = None
        self._problem, self._outlook, self._grid, self._cost = least.problem, outlook, grid, cost
        self._lanes, self._purchase = new_lanes(least.problem), new_purchase(least.problem)
        self._own_costs, self._constant = least.timing_cost + least.spend, peak - outlook.rounding
        rules, self._twins = least.problem.rules[0], least.problem.machines["twin"].tolist()
        self._unused = np.append(np.cumsum(outlook.fresh[:0:-1])[::-1], 0).tolist()
        is_alone = len(self._twins) == 1
        self._by_set = values_by_set(grid) if is_alone else None
        # The grid sees little or nothing of these, so there each beginning gets its own purchase.
        unseen = ("has_peak", "has_changeovers", "setup_rate")
        self._buys_early = any(rules[name] for name in unseen) or (rules["span_rate"] and not is_alone)

    def prove(self, seconds: float, pace: Pace) -> float:
        """A bound on all line-ups. It meets the best cost unless the work ran out."""
        self._seconds, self._pace, self._floor = seconds, pace, math.inf
        self._visit(0.0, -1, np.zeros(self._grid.last + 1), np.ones(len(self._problem.jobs), dtype=bool))
        return min(self._floor, self._cutoff)

    @property
    def _cutoff(self) -> float:
        return self._cost * (1 - TOLERANCE / 2)

    def _visit(self, bound: float, machine: int, costs: Floats, is_open: Mask) -> None:
        lanes = self._lanes
        done = lanes.tally[0]["work"] / (self._seconds * 1e9)
        if done > 1 or not self._pace.goes_on(done):
            self._floor = min(self._floor, bound)
            return
        if not is_open.any():
            bargain = best_bargain(self._problem, lanes, self._purchase, self._cost, self._seconds)
            self._floor = min(self._floor, max(bargain.bound, bound))
            if bargain.nominal is not None:
                self._cost, self.best = bargain.cost, (lineup_of(lanes), bargain.nominal)
            return
        if self._buys_early and machine >= 0:
            rest = self._own_costs[is_open].sum()
            bargain = best_bargain(self._problem, lanes, self._purchase, self._cost - rest, self._seconds)
            if (bound := max(bound, bargain.bound + rest)) >= self._cutoff:
                return
        children = [
            child
            for chosen in range(max(machine, 0), len(self._twins))
            if self._twins[chosen] not in self._twins[machine + 1 : chosen]
            for child in self._children(
                chosen, costs if chosen == machine else self._open(machine, chosen, costs), is_open
            )
        ]
        for child_bound, chosen, job, child_costs in sorted(children, key=lambda child: child[:3]):
            if max(bound, child_bound) >= self._cutoff:
                break
            lane = lanes.machines[chosen]
            lane["count"] += 1
            lanes.slots["job"][chosen, lane["count"]], is_open[job] = job, False
            self._visit(max(bound, child_bound), chosen, child_costs, is_open)
            lane["count"] -= 1
            is_open[job] = True

    def _open(self, closed: int, opened: int, costs: Floats) -> Floats:
        """The costs by time on a machine that has no job yet."""
        span_price = self._outlook.span_prices[closed] if closed >= 0 else 0
        fresh = np.full(len(costs), np.inf)
        first = self._grid.band[self._outlook.table[opened], 0, 0]
        fresh[first] = (costs + span_price * self._grid.step * np.arange(len(costs))).min()
        return fresh

    def _children(self, machine: int, costs: Floats, is_open: Mask) -> list[_Child]:
        """The hopeful ways to add a job to this machine."""
        outlook, size = self._outlook, len(is_open)
        group, count = outlook.table[machine], self._lanes.machines["count"][machine]
        if self._by_set is None:
            values, rows = outlook.values[group], np.full(size, count + 1)
            beyond = self._unused[machine] + outlook.job_prices[is_open].sum() - outlook.job_prices
        else:
            bits = 1 << np.arange(size)
            values, rows, beyond = self._by_set, bits[is_open].sum() & ~bits, np.zeros(size)
        following, bounds = np.empty((size, len(costs))), np.empty(size)
        cells = _branch(self._grid, group, count, values, rows, costs, is_open, following, bounds)
        self._lanes.tally["work"] += 3e4 + cells / 2
        hopeful = enumerate((bounds + beyond + self._constant).tolist())
        return [(bound, machine, job, following[job]) for job, bound in hopeful if bound < self._cutoff]


@compiled
def _branch(
    grid: Grid, group: int, place: int, values: Floats, rows: Indices,
    costs: Floats, is_open: Mask, following: Floats, bounds: Floats,
) -> int:  # fmt: skip
    """For each open job as the next: the least cost of ending it at each time, and then of all the rest."""
    cells = 0
    for job in range(len(is_open)):
        bounds[job], reached = math.inf, following[job]
        ways = grid.ways[grid.first_way[group, place, job] : grid.first_way[group, place, job + 1]]
        if not (is_open[job] and len(ways)):
            continue
        for time in range(grid.last + 1):
            reached[time] = math.inf
        for time in range(grid.last + 1):
            if costs[time] < math.inf:
                cells += 3 * len(ways)
                for way in ways:
                    end = min(max(time, grid.ready[group, place, job]) + way.steps, grid.last)
                    reached[end] = min(reached[end], costs[time] + way.cost)
        for time in range(grid.last + 1):
            reached[time] += grid.arrival[job, time]
            bounds[job] = min(bounds[job], reached[time] + values[rows[job], time])
        cells += 5 * grid.last
    return cells

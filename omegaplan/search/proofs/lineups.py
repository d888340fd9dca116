"""Resources: branch and bound over line-ups, machine after machine and job after job.

A beginning's least cost for each time on the grid, with the outlook from there, rules most of them out.
Those that are left get their best resources.
"""

import math

import numpy as np

from omegaplan.arrays import Floats, Mask
from omegaplan.compiler import compiled
from omegaplan.model.shop import Lineup
from omegaplan.schedules.schedule import TOLERANCE
from omegaplan.search.bounds.grid import Grid
from omegaplan.search.bounds.least import Least
from omegaplan.search.bounds.outlook import Outlook
from omegaplan.search.lanes import lineup_of, new_lanes
from omegaplan.search.resources.promises import best_bargain
from omegaplan.search.resources.purchase import new_purchase
from omegaplan.search.watch import Pace


class Lineups:
    """After `prove`, `best` is the best line-up and its times, if any beat the cost that was given."""

    def __init__(self, least: Least, outlook: Outlook, grid: Grid, peak: float, cost: float) -> None:
        self.best: tuple[Lineup, Floats] | None = None
        self._problem, self._outlook, self._grid, self._cost = least.problem, outlook, grid, cost
        self._lanes, self._purchase = new_lanes(least.problem), new_purchase(least.problem)
        self._own_costs, self._constant = least.timing_cost + least.spend, peak - outlook.rounding
        rules, self._machines = least.problem.rules[0], len(least.problem.machines)
        self._unused = np.append(np.cumsum(outlook.fresh[:0:-1])[::-1], 0).tolist()
        # The grid sees little or nothing of these, so there each beginning gets its own purchase.
        unseen = ("has_peak", "has_changeovers", "setup_rate")
        self._buys_early = any(rules[name] for name in unseen) or (rules["span_rate"] and self._machines > 1)

    def prove(self, seconds: float, pace: Pace) -> float:
        """A bound on all line-ups. It meets the best cost unless the work ran out."""
        self._seconds, self._pace, self._floor = seconds, pace, math.inf
        self._visit(0.0, -1, np.zeros(self._grid.last + 1), np.ones(len(self._problem.jobs), dtype=bool))
        return min(self._floor, self._cutoff)

    def _visit(self, bound: float, machine: int, costs: Floats, is_open: Mask) -> None:
        lanes, tally = self._lanes, self._lanes.tally[0]
        done = tally["work"] / (self._seconds * 1e9)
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
            bound = max(bound, bargain.bound + rest)
        for child_bound, next_machine, job, child_costs in self._children(machine, costs, is_open):
            if max(bound, child_bound) >= self._cutoff:
                break
            lane = lanes.machines[next_machine]
            lane["count"] += 1
            lanes.slots["job"][next_machine, lane["count"]], is_open[job] = job, False
            self._visit(max(bound, child_bound), next_machine, child_costs, is_open)
            lane["count"] -= 1
            is_open[job] = True

    @property
    def _cutoff(self) -> float:
        return self._cost * (1 - TOLERANCE / 2)

    def _children(self, machine: int, costs: Floats, is_open: Mask) -> list[tuple[float, int, int, Floats]]:
        """The hopeful ways to add a job, the most hopeful first."""
        outlook, grid, twins = self._outlook, self._grid, self._problem.machines["twin"].tolist()
        children = []
        for chosen in range(max(machine, 0), self._machines):
            if twins[chosen] in twins[machine + 1 : chosen]:
                continue
            begun, group, count = costs, outlook.table[chosen], self._lanes.machines["count"][chosen]
            if chosen != machine:
                closing = costs + (machine >= 0) * outlook.span_prices[machine] * grid.step * np.arange(
                    len(costs)
                )
                begun = np.full(len(costs), np.inf)
                begun[grid.band[group, 0, 0]] = closing.min()
            following, bounds = np.empty((len(is_open), len(costs))), np.empty(len(is_open))
            beyond = self._constant + self._unused[chosen]
            values = outlook.values[group, count + 1]
            cells = _branch(grid, group, count, values, outlook.job_prices, begun, is_open, following, bounds)
            self._lanes.tally["work"] += 2e4 + cells / 2
            hopeful = enumerate((bounds + beyond).tolist())
            children += [
                (bound, chosen, job, following[job]) for job, bound in hopeful if bound < self._cutoff
            ]
        return sorted(children, key=lambda child: child[:3])


@compiled
def _branch(
    grid: Grid, group: int, place: int, values: Floats, job_prices: Floats,
    costs: Floats, is_open: Mask, following: Floats, bounds: Floats,
) -> int:  # fmt: skip
    """For each open job as the next: the least cost of ending it at each time, and its bound."""
    open_prices, cells = 0.0, 0
    for job in range(len(is_open)):
        open_prices += job_prices[job] * is_open[job]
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
            bound = reached[time] + values[time] + open_prices - job_prices[job]
            bounds[job] = min(bounds[job], bound)
        cells += 5 * grid.last
    return cells

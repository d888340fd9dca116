"""Pay each job a price, and let every machine run the cheapest sequence, in which jobs may repeat.

A path knows both its time and its position, so it sees learning, resources, limits and move costs.
"""

import math

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.compiler import compiled, inlined
from omegaplan.search.bounds.ascent import climb
from omegaplan.search.bounds.grid import Grid, lay_grid
from omegaplan.search.bounds.least import Least
from omegaplan.search.bounds.loads import Loads
from omegaplan.search.bounds.outlook import Outlook
from omegaplan.search.lanes import Lanes
from omegaplan.search.watch import Pace

_MOST_PLACES, _MOST_STEPS = 100_000, 20
# Stands for +inf, which a line between two values could not bear.
IMPOSSIBLE = 1e200


def steps_per_job(least: Least, seconds: float) -> float:
    """How fine a grid the time allows for the climb. Below 2, this bound is not worth it."""
    shop = least.shop
    ways = 8 if least.problem.rules[0]["has_resources"] else 3
    cells = len(shop.equal_machines) * shop.size**3 * ways / len(shop.machines)
    if len(shop.equal_machines) * shop.size**2 > _MOST_PLACES:
        return 0.0
    return float(min(seconds / (max(3 * shop.size, 150) * cells * 1e-10), _MOST_STEPS))


def price_paths(
    least: Least, loads: Loads, lanes: Lanes, cost: float, enough: float, seconds: float, pace: Pace
) -> tuple[Outlook, Grid]:
    """`lanes` hold a good schedule with its prices, and no bound can pass `cost`.

    The prices are found on a coarse grid, and the bound is taken on a fine one.
    """
    shop, rules = least.shop, least.problem.rules[0]
    ends = lanes.slots["time"][np.arange(len(shop.machines)), lanes.machines["count"]]
    may_run_longer = len(shop.machines) > 1 or rules["has_resources"]
    horizon = (
        ends[lanes.machines["count"] > 0].max() * (1.4 if may_run_longer else 1.15) + rules["usual_time"]
    )
    steps = int(max(steps_per_job(least, seconds), 3) * max(shop.size / len(shop.machines), 8))
    paths = _Paths(least, loads, lanes, horizon, steps)
    climbs = int(np.clip(0.85 * seconds / paths.seconds, 10, 40 * shop.size))
    job_prices = climb(paths.evaluate, first_prices(lanes), cost, enough, climbs, pace)
    if not paths.is_exact and pace.goes_on(1):
        paths = _Paths(least, loads, lanes, horizon, 3 * steps)
    return paths.outlook(job_prices), paths.grid


class _Paths:
    def __init__(self, least: Least, loads: Loads, lanes: Lanes, horizon: float, steps: int) -> None:
        shop, self._span_prices = least.shop, least.problem.rules[0]["span_rate"] * loads.shares
        self.grid = grid = lay_grid(least, lanes, self._span_prices, horizon, steps)
        self.is_exact = least.has_whole_times and grid.step == 1
        self._table = np.searchsorted(grid.machine, least.problem.machines["twin"])
        self._sizes, self._takes_all = np.bincount(self._table), len(shop.machines) == 1
        free, groups = shop.machine_free[grid.machine], len(grid.machine)
        self._starts = np.minimum(free / grid.step, grid.last)
        # An idle machine has no end, but the makespan still passes the least one.
        self._at_rest = IMPOSSIBLE if self._takes_all else grid.span_price * np.minimum(free, loads.span)
        self._values = np.zeros((groups, shop.size + 1, 2 * grid.last + 2))
        self._spare = np.zeros(2 * grid.last + 2)
        self._runs, self._fresh = np.zeros((groups, shop.size)), np.zeros(groups)
        loops = grid.first_way[:, :, -1] - grid.first_way[:, :, 0] + shop.size
        self.seconds = 6e-5 + 1.5e-10 * ((np.diff(grid.band[:, :-1])[:, :, 0] + 60) * loops).sum()

    def evaluate(self, job_prices: Floats) -> tuple[float, Floats]:
        fresh, runs = self._fresh, self._runs
        _find_paths(
            self.grid, job_prices, self._takes_all, self._starts, self._values, self._spare, runs, fresh
        )
        used = self._sizes * (fresh < self._at_rest)
        np.minimum(fresh, self._at_rest, out=fresh)
        return job_prices.sum() + (self._sizes * fresh).sum(), 1 - (runs * used[:, None]).sum(axis=0)

    def outlook(self, job_prices: Floats) -> Outlook:
        self.evaluate(job_prices)
        fresh = self._fresh[self._table]
        return Outlook(job_prices, self._values, self._table, fresh, self._span_prices, self.grid.step)


def first_prices(lanes: Lanes) -> Floats:
    """What each job costs in the lanes' schedule, with the delay that it causes those behind it."""
    choices = lanes.choices
    own, before = (lanes.slots[choices["machine"], choices["position"] - back] for back in (0, 1))
    behind = np.where(choices["position"] < lanes.machines["count"][choices["machine"]], 1, 0)
    following = lanes.slots["job"][choices["machine"], choices["position"] + behind]
    delay = (own["time"] - own["start"]) * choices["clock_price"][following] * behind
    return np.asarray(own["cost"] - before["cost"] + delay)


@compiled
def _find_paths(
    grid: Grid, job_prices: Floats, takes_all: bool, starts: Floats,
    values: Floats, spare: Floats, runs: Floats, fresh: Floats,
) -> None:  # fmt: skip
    """Fill in the least cost from each position and time on, and count the best path's runs of each job."""
    size = len(job_prices)
    for group in range(len(grid.machine)):
        for place in range(size, -1, -1):
            now, low, high = values[group, place], grid.band[group, place, 0], grid.band[group, place, 1]
            may_stop = place == size or (place > 0 and not takes_all)
            for time in range(low, high + 1):
                now[time] = grid.span_price[group] * time * grid.step if may_stop else IMPOSSIBLE
            for job in range(size if place < size else 0):
                try_job(grid, group, place, job, job_prices[job], now, values[group, place + 1], spare)
            spread(now, low, high)
        left = int(starts[group])
        first = values[group, 0]
        fresh[group] = first[left] + (starts[group] - left) * (first[left + 1] - first[left])
        _count_runs(grid, group, job_prices, takes_all, left, values[group], runs[group])


@inlined
def try_job(
    grid: Grid, group: int, place: int, job: int, price: float, now: Floats, later: Floats, spare: Floats
) -> None:
    ways = grid.ways[grid.first_way[group, place, job] : grid.first_way[group, place, job + 1]]
    high = grid.band[group, place, 1]
    low = min(max(grid.band[group, place, 0], grid.ready[group, place, job]), high)
    most_steps = 0
    for way in ways:
        most_steps = max(most_steps, way.steps)
    # Slices from 0 let the compiler use vector instructions.
    onward, arrival, following = spare[: high - low + 1 + most_steps], grid.arrival[job, low:], later[low:]
    for time in range(len(onward)):
        onward[time] = arrival[time] + following[time]
    target = now[low : high + 1]
    for way in ways:
        source, cost = spare[way.steps :], way.cost - price
        for time in range(len(target)):
            value = source[time] + cost
            target[time] = value if value < target[time] else target[time]


@inlined
def spread(values: Floats, low: int, high: int) -> None:
    """A machine may wait, and a time outside the band is taken for the nearest inside."""
    for time in range(high - 1, -1, -1):
        values[time] = min(values[time], values[time + 1]) if time >= low else values[time + 1]
    for time in range(high + 1, len(values)):
        values[time] = values[high]


@inlined
def _count_runs(
    grid: Grid, group: int, job_prices: Floats, takes_all: bool, time: int, values: Floats, runs: Floats
) -> None:
    for job in range(len(runs)):
        runs[job] = 0.0
    for place in range(len(runs)):
        high = grid.band[group, place, 1]
        time = min(max(time, grid.band[group, place, 0]), high)
        best = grid.span_price[group] * time * grid.step if place and not takes_all else math.inf
        chosen, arrives = -1, 0
        for job in range(len(runs)):
            start = min(max(time, grid.ready[group, place, job]), high)
            for way in grid.ways[grid.first_way[group, place, job] : grid.first_way[group, place, job + 1]]:
                end = start + way.steps
                value = way.cost - job_prices[job] + grid.arrival[job, end] + values[place + 1, end]
                if value < best:
                    best, chosen, arrives = value, job, end
        if chosen < 0:
            return
        runs[chosen], time = runs[chosen] + 1, arrives

"""Put a price on each machine's hours, and let every job take the cheapest, whatever the others do.

It serves lists of any length. A job gets as much practice as could fit before its completion.
"""

import math
from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.compiler import compiled, inlined
from omegaplan.search.bounds.ascent import climb
from omegaplan.search.bounds.least import Least
from omegaplan.search.bounds.loads import Loads
from omegaplan.search.bounds.outlook import Outlook
from omegaplan.search.costs import best_time, machine_change_cost, stretch, timing_cost
from omegaplan.search.lanes import Lanes
from omegaplan.search.problem import Problem
from omegaplan.search.watch import Pace

_MOST_PRICES, _STEPS_PER_PRICE, _PERIODS_PER_KNOT = 100, 12, 5


class Wishes(NamedTuple):
    """When each job would begin at the best prices, and on which machine or one like it."""

    begin: Floats
    twin: Indices


class _Market(NamedTuple):
    """A row for each group of equal machines, and a column for each period. The last has no end and no price.

    `paid` sums the prices up to each period's beginning, and `practice` is the last position that ends in it.
    """

    machine: Indices
    span_price: Floats
    practice: Indices
    prices: Floats
    paid: Floats
    used: Floats
    setup: Floats
    job_prices: Floats
    wishes: Wishes
    step: float


def price_capacity(
    least: Least, loads: Loads, lanes: Lanes, cost: float, enough: float, seconds: float, pace: Pace
) -> tuple[Outlook, Wishes]:
    """`lanes` hold a good schedule with its prices, and no bound can pass `cost`.

    Prices are set at a few knots, and run straight between them.
    """
    shop, rules, groups = least.shop, least.problem.rules[0], len(least.shop.equal_machines)
    period_seconds = 1e-9 * shop.size * groups * (8 + 8 * rules["has_learning"] + 20 * rules["has_resources"])
    affordable = (seconds / (_STEPS_PER_PRICE * groups * _PERIODS_PER_KNOT * period_seconds)) ** 0.5
    knots = int(max(min(affordable, shop.size / len(shop.machines), _MOST_PRICES / groups), 4))
    times, first_prices = _first_prices(least.problem, lanes, shop.equal_machines, knots)
    periods = _PERIODS_PER_KNOT * knots
    steps = (
        int(min(seconds / (period_seconds * periods + 6e-5), 40 * knots * groups))
        if first_prices.any()
        else 0
    )
    evaluate = _Pricing(least, loads, times, periods).evaluate
    if rules["has_steps"] and steps:
        first_prices = max(
            (first_prices / 2**halvings for halvings in range(8)), key=lambda prices: evaluate(prices)[0]
        )
    best = climb(evaluate, first_prices, cost, enough, steps, pace, 0.0)
    finely = _Pricing(least, loads, times, periods * int(np.clip(steps / 20, 1, 16)))
    finely.evaluate(best)
    return finely.outlook(), finely.market.wishes


class _Pricing:
    def __init__(self, least: Least, loads: Loads, knots: Floats, periods: int) -> None:
        self._problem, shop = least.problem, least.shop
        machines, self._table, sizes = np.unique(
            self._problem.machines["twin"], return_inverse=True, return_counts=True
        )
        step = float(knots[-1] / periods)
        self._edges = step * np.arange(periods + 1)
        self._span_prices = self._problem.rules[0]["span_rate"] * loads.shares
        practice = np.array(
            [least.most_jobs_by(machine, np.append(self._edges[1:], 1e300)) for machine in machines]
        )
        prices, paid, used = np.zeros((3, len(machines), periods + 1))
        wishes, job_prices = Wishes(np.zeros(shop.size), np.zeros(shop.size, np.intp)), np.zeros(shop.size)
        self.market = _Market(
            machines,
            self._span_prices[machines],
            practice,
            prices,
            paid,
            used,
            least.setup,
            job_prices,
            wishes,
            step,
        )
        self._open_hours = np.clip(self._edges[1:] - shop.machine_free[machines, None], 0, step)
        self._offered = self._open_hours * sizes[:, None]
        # An idle machine has no end, but the makespan still passes the least one.
        self._span_at_rest = self._span_prices * np.minimum(shop.machine_free, loads.span)
        middles = self._edges[:-1] + step / 2
        self._blend = np.array([np.interp(middles, knots, peak) for peak in np.eye(len(knots))[:-1]])

    def evaluate(self, knot_prices: Floats) -> tuple[float, Floats]:
        market = self.market
        prices = market.prices[:, :-1] = np.einsum("gk,kp->gp", knot_prices, self._blend)
        np.cumsum(prices * market.step, axis=1, out=market.paid[:, 1:])
        _shop_around(self._problem, market)
        value = market.job_prices.sum() + self._span_at_rest.sum() - (self._offered * prices).sum()
        return value, np.einsum("gp,kp->gk", market.used[:, :-1] - self._offered, self._blend)

    def outlook(self) -> Outlook:
        """At the prices last evaluated."""
        market = self.market
        values = market.paid - market.paid[:, -1:] + np.outer(market.span_price, self._edges)
        fresh = self._span_at_rest - (self._open_hours * market.prices[:, :-1]).sum(axis=1)[self._table]
        return Outlook(
            market.job_prices, values[:, None].copy(), self._table, fresh, self._span_prices, market.step
        )


def _first_prices(
    problem: Problem, lanes: Lanes, groups: list[list[int]], count: int
) -> tuple[Floats, Floats]:
    """Knots, closer where a delay's cost to the schedule in the lanes changes, and that cost at each.

    The last knot is the horizon, and has no price.
    """
    rules, curves, horizon = problem.rules[0], [], 0.0
    for machine, length in enumerate(lanes.machines["count"].tolist()):
        slots = lanes.slots[machine, 1 : length + 1]
        jobs = problem.jobs[slots["job"]]
        worth = lanes.choices["clock_price"][slots["job"]] - rules["span_rate"] / len(lanes.machines)
        worth = np.where(worth > 1e-4 * rules["usual_price"], worth, 0)
        # A fixed cost of lateness has no slope, so take the dearest as spread over a job's time.
        is_late = slots["time"] > jobs["deadline"]
        worth += (jobs["late"] * is_late).max(initial=0) / (2 * rules["usual_time"]) * ~is_late
        curves.append((np.append(slots["time"], np.inf), np.append(worth, 0)))
        horizon = max(horizon, slots["time"][worth > 0].max(initial=0))
    times = np.linspace(0, 1.1 * (horizon + rules["usual_time"]), 4 * count)
    by_machine = np.array([worth[np.searchsorted(ends, times)] for ends, worth in curves])
    change = np.sqrt(np.abs(np.diff(by_machine.sum(axis=0))))
    density = np.minimum(0.25 + 0.75 * change / (change.mean() or 1), 3)
    knots = np.interp(np.linspace(0, density.sum(), count + 1), np.append(0, np.cumsum(density)), times)
    return knots, np.array([np.interp(knots[:-1], times, by_machine[group].mean(axis=0)) for group in groups])


@compiled
def _shop_around(problem: Problem, market: _Market) -> None:
    """Give each job its least cost as `job_prices`, and count the hours that the jobs then use."""
    step, last = market.step, market.prices.shape[1] - 1
    for group in range(len(market.machine)):
        for period in range(last + 1):
            market.used[group, period] = 0.0
    for job in range(len(problem.jobs)):
        best, chosen, begin, end = math.inf, 0, 0.0, 0.0
        for group in range(len(market.machine)):
            if problem.pace[job, market.machine[group]] < math.inf:
                cost, its_begin, its_end = _cheapest(problem, market, job, group, best)
                if cost < best:
                    best, chosen, begin, end = cost, group, its_begin, its_end
        market.job_prices[job] = best
        market.wishes.begin[job], market.wishes.twin[job] = (begin + end) / 2, market.machine[chosen]
        for period in range(int(min(max(begin, 0.0) / step, last)), int(min(end / step + 1, last))):
            market.used[chosen, period] += max(min(end, (period + 1) * step) - max(begin, period * step), 0.0)


@inlined
def _cheapest(
    problem: Problem, market: _Market, index: int, group: int, best: float
) -> tuple[float, float, float]:
    """The job's least cost on this machine if that is below `best`, and the hours that it takes for it."""
    job, machine, step = problem.jobs[index], market.machine[group], market.step
    prices, paid, last = market.prices[group], market.paid[group], market.prices.shape[1] - 1
    setup, span_price = market.setup[index], market.span_price[group]
    ready = max(problem.machines[machine].free + setup, job.release)
    change = machine_change_cost(problem, job, machine)
    least_spend = problem.corners[job.first_corner].spend
    varies = problem.rules[0].has_learning or job.fastest < job.slowest
    begin = end = 0.0
    lowest_price = math.inf
    for period in range(int(min(max(ready - setup, 0.0) / step, last)), last + 1):
        lowest_price = min(lowest_price, prices[period])
        if change + least_spend + timing_cost(job, period * step) >= best:
            break
        if market.practice[group, period] < job.earliest:
            continue
        factor = stretch(problem, index, machine, min(market.practice[group, period], job.latest))
        quickest = setup + job.fastest * factor
        low = max(period * step, ready + job.fastest * factor)
        high = (period + 1) * step if period < last else max(low, last * step + quickest)
        if low > high:
            continue
        # Hours beyond the job's quickest cost at least the lowest price since its release.
        nominal, spend = job.fastest, least_spend
        if job.fastest < job.slowest:
            nominal, spend = best_time(problem, job, (lowest_price + span_price) * factor)
        slower = (nominal - job.fastest) * factor
        base = change + spend + (lowest_price + span_price) * slower + span_price * quickest
        # The cost bends only where the job's beginning meets a period's, and at its due date.
        edge = math.floor((low - quickest) / step) * step + step
        completion = low
        while True:
            cost = (
                base
                + timing_cost(job, completion)
                + paid[period]
                + prices[period] * (completion - period * step)
            )
            before = int(min(max(completion - quickest, 0.0) / step, last))
            cost -= paid[before] + prices[before] * (completion - quickest - before * step)
            if cost < best:
                best, begin, end = cost, completion - quickest - slower, completion
            following = min(edge + quickest, high, job.deadline if job.deadline > completion else math.inf)
            if completion >= high or (following == high and period < last and not varies):
                break
            edge, completion = edge + step if following == edge + quickest else edge, following
    return best, begin, end

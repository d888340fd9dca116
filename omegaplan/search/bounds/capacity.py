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
from omegaplan.search.costs import best_time, stretch, timing_cost
from omegaplan.search.lanes import Lanes
from omegaplan.search.problem import Problem
from omegaplan.search.watch import Pace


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
    step: float


def price_capacity(
    least: Least, loads: Loads, lanes: Lanes, cost: float, enough: float, seconds: float, pace: Pace
) -> Outlook:
    """`lanes` hold a good schedule with its prices, and no bound can pass `cost`."""
    problem, shop, groups = least.problem, least.shop, least.shop.equal_machines
    machines, sizes = np.array([group[0] for group in groups]), np.array([len(group) for group in groups])
    period_seconds = (
        1e-9
        * shop.size
        * len(groups)
        * (8 + 8 * problem.rules[0]["has_learning"] + 20 * problem.rules[0]["has_resources"])
    )
    periods = int(
        np.clip(min(KNOBS[0] * shop.size / len(shop.machines), seconds / period_seconds / 400), 8, 400)
    )
    span_prices = problem.rules[0]["span_rate"] * loads.shares
    step, first_prices = _first_prices(problem, lanes, groups, periods, span_prices)
    edges = step * np.arange(periods + 1)
    practice = np.array([least.most_jobs_by(machine, np.append(edges[1:], 1e300)) for machine in machines])
    prices, paid, used = np.zeros((3, len(groups), periods + 1))
    market = _Market(
        machines, span_prices[machines], practice, prices, paid, used, least.setup, np.zeros(shop.size), step
    )
    open_hours = np.clip(edges[1:] - shop.machine_free[machines, None], 0, step)
    # An idle machine has no end, but the makespan still passes the least one.
    span_at_rest = span_prices * np.minimum(shop.machine_free, loads.span)

    def evaluate(trial: Floats) -> tuple[float, Floats]:
        prices[:, :-1] = trial
        np.cumsum(trial * step, axis=1, out=paid[:, 1:])
        _shop_around(problem, market)
        offered = open_hours * sizes[:, None]
        return market.job_prices.sum() + span_at_rest.sum() - (offered * trial).sum(), used[:, :-1] - offered

    steps = int(min(seconds / (period_seconds * periods + 3e-5), 3000)) if first_prices.any() else 0
    evaluate(climb(evaluate, first_prices, cost, enough, steps, pace, 0.0))
    table = np.searchsorted(machines, problem.machines["twin"])
    values = paid - paid[:, -1:] + np.outer(market.span_price, edges)
    fresh = span_at_rest - (open_hours * prices[:, :-1]).sum(axis=1)[table]
    return Outlook(market.job_prices, values[:, None, :].copy(), table, fresh, span_prices, step)


KNOBS = [2.0]


def _first_prices(
    problem: Problem, lanes: Lanes, groups: list[list[int]], periods: int, span_prices: Floats
) -> tuple[float, Floats]:
    """The periods' length, and what a delay in each would cost the schedule in the lanes."""
    curves, horizon = [], 0.0
    for machine, count in enumerate(lanes.machines["count"].tolist()):
        slots = lanes.slots[machine, 1 : count + 1]
        # A fixed cost of lateness has no slope, so take it as spread over the job's own time.
        late = problem.jobs["late"][slots["job"]] * (slots["time"] > problem.jobs["deadline"][slots["job"]])
        worth = lanes.choices["clock_price"][slots["job"]] - problem.rules[0]["span_rate"] / len(span_prices)
        worth = np.where(worth > 1e-4 * problem.rules[0]["usual_price"], worth, 0)
        worth += (
            late.max(initial=0)
            / 2
            / problem.rules[0]["usual_time"]
            * (np.cumsum(late[::-1])[::-1] > 0)
            * (late == 0)
        )
        curves.append((np.append(slots["time"], np.inf), np.append(worth, 0)))
        horizon = max(horizon, slots["time"][worth > 0].max(initial=0))
    step = 1.15 * (horizon + problem.rules[0]["usual_time"]) / periods
    middles = step * (np.arange(periods) + 0.5)
    by_machine = np.array([worth[np.searchsorted(ends, middles)] for ends, worth in curves])
    return float(step), np.array([by_machine[group].mean(axis=0) for group in groups])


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
    change = problem.rules[0].move_cost * (job.previous_machine != -1 and job.previous_machine != machine)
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

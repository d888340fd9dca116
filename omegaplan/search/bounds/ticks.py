"""The bound by paths where times are whole numbers and positions do not matter.

A path then needs to know only its time, tick by tick, and can afford never to run a job twice in a row.
"""

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.compiler import compiled
from omegaplan.search.bounds.ascent import climb
from omegaplan.search.bounds.least import Least
from omegaplan.search.bounds.outlook import Outlook
from omegaplan.search.bounds.paths import first_prices
from omegaplan.search.lanes import Lanes
from omegaplan.search.problem import Records, record_type
from omegaplan.search.watch import Pace

_RUN = record_type("linear tardy late due", "ticks ready")
# The best path from a tick on, and the best that begins with another job.
_TICK = record_type("best second", "job second_job")
_NO_JOB = -1


def climbs_allowed(least: Least, seconds: float) -> int:
    """How many steps the time allows, or 0 if the bound does not suit the shop."""
    shop, rules = least.shop, least.problem.rules[0]
    unseen = ("position_matters", "has_changeovers", "span_rate", "move_cost")
    if not least.has_whole_times or any(rules[name] for name in unseen) or least.occupancy.min() < 1:
        return 0
    cells = sum(_horizon(least, group[0]) for group in shop.equal_machines) * shop.size
    climbs = int(min(seconds / (6e-5 + 1e-9 * cells), 40 * shop.size))
    return climbs if climbs > 2 * shop.size else 0


def price_ticks(least: Least, lanes: Lanes, cost: float, enough: float, climbs: int, pace: Pace) -> Outlook:
    """`lanes` hold a good schedule with its prices, and no bound can pass `cost`."""
    problem, shop = least.problem, least.shop
    machines, table, sizes = np.unique(problem.machines["twin"], return_inverse=True, return_counts=True)
    horizons, free = (
        [_horizon(least, machine) for machine in machines],
        np.rint(shop.machine_free).astype(np.intp),
    )
    ticks, runs = (
        np.zeros((len(machines), max(horizons) + 2), _TICK),
        np.zeros((len(machines), shop.size), _RUN),
    )
    for field, source in (("linear", "linear"), ("tardy", "tardy"), ("late", "late"), ("due", "deadline")):
        runs[field] = problem.jobs[source]
    runs["ticks"] = np.rint(np.minimum(least.occupancy[:, machines].T, ticks.shape[1]))
    runs["ready"] = np.rint(np.maximum(shop.release_date - least.setup, 0))

    def evaluate(job_prices: Floats) -> tuple[float, Floats]:
        counts = np.zeros((len(machines), shop.size), np.intp)
        for group, machine in enumerate(machines.tolist()):
            _find_path(runs[group], job_prices, ticks[group], free[machine], horizons[group], counts[group])
        total = (sizes * ticks["best"][np.arange(len(machines)), free[machines]]).sum()
        return job_prices.sum() + total, 1.0 - (counts * sizes[:, None]).sum(axis=0)

    job_prices = climb(evaluate, first_prices(lanes) - least.spend, cost, enough, climbs, pace)
    evaluate(job_prices)
    values = ticks["best"][:, None].copy()
    return Outlook(job_prices + least.spend, values, table, values[table, 0, free], np.zeros(len(table)), 1.0)


def _horizon(least: Least, machine: int) -> int:
    """No job ends later on this machine."""
    shop, occupancy = least.shop, least.occupancy[:, machine]
    latest_begin = max(shop.machine_free[machine], shop.release_date.max())
    return round(float(latest_begin + occupancy[np.isfinite(occupancy)].sum()))


@compiled
def _find_path(
    runs: Records, job_prices: Floats, ticks: Records, first: int, horizon: int, counts: Indices
) -> None:
    """Fill in the ticks from the horizon back, and count the best path's runs of each job."""
    end = ticks[horizon]
    end.best, end.second, end.job, end.second_job = 0.0, 0.0, _NO_JOB, _NO_JOB
    for time in range(horizon - 1, first - 1, -1):
        # To wait is to do what the next tick does.
        later, tick = ticks[time + 1], ticks[time]
        best, second, best_job, second_job = later.best, later.second, later.job, later.second_job
        for job in range(len(runs)):
            run = runs[job]
            completion = time + run.ticks
            if completion > horizon or time < run.ready:
                continue
            onward = ticks[completion]
            value = onward.second if onward.job == job else onward.best
            value += run.linear * completion + run.tardy * max(completion - run.due, 0.0) - job_prices[job]
            value += run.late if completion > run.due else 0.0
            if value < second:
                if value < best:
                    if job != best_job:
                        second, second_job = best, best_job
                    best, best_job = value, job
                elif job != best_job:
                    second, second_job = value, job
        tick.best, tick.second, tick.job, tick.second_job = best, second, best_job, second_job

    time, last_job = first, _NO_JOB
    while time < horizon:
        tick, later = ticks[time], ticks[time + 1]
        is_barred = tick.job == last_job
        job, value = (tick.second_job, tick.second) if is_barred else (tick.job, tick.best)
        if job == _NO_JOB:
            break
        if value == (later.second if later.job == last_job else later.best):
            time += 1
        else:
            counts[job] += 1
            time, last_job = time + runs[job].ticks, job

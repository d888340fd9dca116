"""The bound by paths where times are whole numbers and positions do not matter.

A path then needs to know only its time, tick by tick, and its family. So it sees every changeover, and
can afford never to run a job twice in a row.
"""

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.compiler import compiled, inlined
from omegaplan.model.shop import NO_FAMILY
from omegaplan.search.bounds.ascent import climb
from omegaplan.search.bounds.least import Least
from omegaplan.search.bounds.outlook import Outlook
from omegaplan.search.bounds.paths import first_prices
from omegaplan.search.lanes import Lanes
from omegaplan.search.problem import Records, record_type
from omegaplan.search.watch import Pace

# A job after a family: it takes `ticks` with its setup, may begin at `ready`, and leaves `family` behind.
_RUN = record_type("linear tardy late due", "ticks ready family")
# The best path from a tick on, and the best that begins with another job.
_TICK = record_type("best second", "job second_job")
_NO_JOB = -1
_MOST_TICKS = 2_000_000


def climbs_allowed(least: Least, seconds: float) -> int:
    """How many steps the time allows, or 0 if the bound does not suit the shop."""
    shop, rules = least.shop, least.problem.rules[0]
    unseen = ("position_matters", "span_rate", "move_cost")
    if not least.has_whole_times or any(rules[name] for name in unseen) or least.time.min() < 1:
        return 0
    ticks = len(shop.equal_machines) * len(_families(least)) * _horizon(least)
    climbs = int(min(seconds / (6e-5 + 1e-9 * ticks * shop.size), 40 * shop.size))
    return climbs if climbs > 1.5 * shop.size and ticks <= _MOST_TICKS else 0


def price_ticks(least: Least, lanes: Lanes, cost: float, enough: float, climbs: int, pace: Pace) -> Outlook:
    """`lanes` hold a good schedule with its prices, and no bound can pass `cost`."""
    shop, families, horizon = least.shop, _families(least), _horizon(least)
    machines, table, sizes = np.unique(
        least.problem.machines["twin"], return_inverse=True, return_counts=True
    )
    runs = [_runs(least, machine, families, horizon) for machine in machines.tolist()]
    ticks = np.zeros((len(machines), len(families), horizon + 2), _TICK)
    free = np.rint(shop.machine_free[machines]).astype(np.intp)
    set_for = np.searchsorted(
        families, shop.machine_family[machines] if shop.has_changeovers else [NO_FAMILY] * len(free)
    )
    starts = (np.arange(len(machines)), set_for, free)

    def evaluate(job_prices: Floats) -> tuple[float, Floats]:
        counts = np.zeros((len(machines), shop.size), np.intp)
        for group, family, time in zip(*starts, strict=True):
            _find_path(runs[group], job_prices, ticks[group], family, time, counts[group])
        total = (sizes * ticks["best"][starts]).sum()
        return job_prices.sum() + total, 1.0 - (counts * sizes[:, None]).sum(axis=0)

    job_prices = climb(evaluate, first_prices(lanes) - least.spend, cost, enough, climbs, pace)
    evaluate(job_prices)
    values, fresh = ticks["best"].min(axis=1, keepdims=True), ticks["best"][starts][table]
    return Outlook(job_prices + least.spend, values, table, fresh, np.zeros(len(table)), 1.0)


def _families(least: Least) -> Indices:
    """All that a machine can be set up for."""
    shop = least.shop
    if not shop.has_changeovers:
        return np.array([NO_FAMILY])
    return np.unique(np.append(shop.family[shop.family != NO_FAMILY], shop.machine_family))


def _horizon(least: Least) -> int:
    """No job ends later."""
    shop, rules = least.shop, least.problem.rules[0]
    longest = least.time.max(axis=1, initial=0, where=np.isfinite(least.time)) + shop.setup_time
    changeover = max(least.problem.changeovers.max(), rules["changeover"]) * shop.has_changeovers
    return round(float(max(shop.machine_free.max(), shop.release_date.max()) + (longest + changeover).sum()))


def _runs(least: Least, machine: int, families: Indices, horizon: int) -> Records:
    """(families, jobs)."""
    shop, jobs = least.shop, least.problem.jobs
    runs = np.zeros((len(families), shop.size), _RUN)
    runs["linear"], runs["tardy"], runs["late"], runs["due"] = (
        jobs[field] for field in ("linear", "tardy", "late", "deadline")
    )
    setup = shop.changeover(families[:, None], jobs["family"]) + shop.setup_time
    runs["ticks"] = np.rint(np.minimum(setup + least.time[:, machine], horizon + 1))
    runs["ready"] = np.rint(np.maximum(shop.release_date - setup, 0))
    runs["family"] = np.searchsorted(
        families, np.where(jobs["family"] == NO_FAMILY, families[:, None], jobs["family"])
    )
    return runs


@compiled
def _find_path(
    runs: Records, job_prices: Floats, ticks: Records, family: int, time: int, counts: Indices
) -> None:
    """Fill in the ticks from the horizon back, and count the runs of each job on the best path from here."""
    horizon = ticks.shape[1] - 2
    for row in range(len(ticks)):
        end = ticks[row, horizon]
        end.best, end.second, end.job, end.second_job = 0.0, 0.0, _NO_JOB, _NO_JOB
    for earlier in range(horizon - 1, time - 1, -1):
        for row in range(len(ticks)):
            _fill(runs[row], job_prices, ticks, row, earlier, horizon)

    last_job = _NO_JOB
    while time < horizon:
        tick, later = ticks[family, time], ticks[family, time + 1]
        job, value = (tick.second_job, tick.second) if tick.job == last_job else (tick.job, tick.best)
        if job == _NO_JOB:
            break
        if value == (later.second if later.job == last_job else later.best):
            time += 1
        else:
            counts[job] += 1
            family, time, last_job = runs[family, job].family, time + runs[family, job].ticks, job


@inlined
def _fill(runs: Records, job_prices: Floats, ticks: Records, family: int, time: int, horizon: int) -> None:
    # To wait is to do what the next tick does.
    later, tick = ticks[family, time + 1], ticks[family, time]
    best, second, best_job, second_job = later.best, later.second, later.job, later.second_job
    for job in range(len(runs)):
        run = runs[job]
        completion = time + run.ticks
        if completion > horizon or time < run.ready:
            continue
        onward = ticks[run.family, completion]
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

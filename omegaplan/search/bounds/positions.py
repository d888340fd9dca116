"""The paper's Ω as a bound, for one machine and equal weights.

The r-th completion is at best due at the r-th earliest date. Any share from 0 to the weight, charged
on the difference, gives positional weights, and the assignment then finds their least cost.
"""

from collections.abc import Iterator

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.exact.machine_omega import weighted_omega
from omegaplan.search.bounds.least import Least
from omegaplan.search.lanes import load_lineup, new_lanes
from omegaplan.search.resources.purchase import FINE, buy, new_purchase


def assignments_allowed(least: Least, seconds: float) -> int:
    """How many the time allows, or 0 if the bound does not suit the shop."""
    jobs, size = least.problem.jobs, least.shop.size
    tardy = jobs["tardy"][jobs["tardy"] > 0]
    is_even = np.ptp(jobs["linear"]) == 0 and (not len(tardy) or np.ptp(tardy) == 0)
    has_slope = jobs["linear"].any() or len(tardy) or least.problem.rules[0]["span_rate"]
    if len(least.shop.machines) > 1 or not (is_even and has_slope) or size > 3000:
        return 0
    return int(min(seconds / (1e-3 + 1e-7 * size**2 + 4e-10 * size**3), 12 if len(tardy) else 1))


def bounds_by_position(least: Least, order: Indices, count: int) -> Iterator[tuple[float, Indices]]:
    """Bounds that leave out the peak and the fixed costs of lateness, each with the order that meets it."""
    from scipy.optimize import linear_sum_assignment

    shop, jobs = least.shop, least.problem.jobs
    dates = np.sort(np.where(jobs["tardy"] > 0, jobs["deadline"], 1e200))
    shares = np.zeros(shop.size)
    for attempt in range(count):
        shares += (_shares(least, order, dates) - shares) / (attempt + 1)
        on_duration = (
            np.cumsum((shares + jobs["linear"][0])[::-1])[::-1] + least.problem.rules[0]["span_rate"]
        )
        omega = weighted_omega(shop, 0, on_duration) + np.outer(shop.least_changeover, on_duration)
        # A job that takes for ever where time is free costs nothing there, and Ω cannot say so.
        if not on_duration[-1] > 0 and np.isinf(jobs["slowest"]).any():
            return
        rows, columns = linear_sum_assignment(omega)
        order, total = np.argsort(columns), omega[rows, columns].sum()
        yield float(total * (1 - 1e-12) - (shares * dates).sum()), order


def _shares(least: Least, order: Indices, dates: Floats) -> Floats:
    """The best shares for this order, if its jobs had the dates in turn."""
    jobs = least.problem.jobs.copy()
    weight = jobs["tardy"].max()
    jobs["due"][order] = jobs["deadline"][order] = dates
    jobs["tardy"][order] = weight * (dates < 1e200)
    jobs["release"] = jobs["late"] = jobs["peak"] = 0
    problem = least.problem._replace(jobs=jobs)
    lanes = new_lanes(problem)
    load_lineup(problem, lanes, [order])
    buy(problem, lanes, new_purchase(problem), FINE)
    prices = np.append(lanes.choices["clock_price"][order], problem.rules[0]["span_rate"])
    return np.asarray(np.clip(np.nan_to_num(-np.diff(prices) - jobs["linear"]), 0, jobs["tardy"][order]))

"""Bounds on the makespan and the largest tardiness: the work that is due by a time must fit before it."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.model.best_resource import allocate
from omegaplan.search.bounds.ascent import climb
from omegaplan.search.bounds.least import Least
from omegaplan.search.watch import Pace

_LEVELS = 64


class Loads(NamedTuple):
    """`shares` weigh the machines' hours and sum to 1. No schedule has a smaller `span` or `peak` cost."""

    shares: Floats
    span: float
    peak: float


@np.errstate(all="ignore")
def find_loads(least: Least) -> Loads:
    jobs, rules = least.problem.jobs, least.problem.rules[0]
    shares = machine_shares(least)
    span = peak = 0.0
    if rules["span_rate"]:
        fits = _fitting(least, shares)
        span = _lowest(lambda level: fits(np.full(len(jobs), level)), least.completion.max())
    if rules["has_peak"]:
        fits, first = _fitting(least, shares), (jobs["peak"] * (least.completion - jobs["deadline"])).max()
        peak = _lowest(lambda level: fits(_deadlines(least, level)), max(first, 0.0))
    return Loads(shares, span, peak)


@np.errstate(all="ignore")
def machine_shares(least: Least) -> Floats:
    """The weights under which the jobs' least work is largest: the duals of the linear relaxation."""
    shop, rules = least.shop, least.problem.rules[0]
    speed = shop.machine_speed[least.problem.machines["twin"]]
    shares: Floats = speed / speed.sum()
    if len(shop.equal_machines) == 1 or not (rules["span_rate"] or rules["has_peak"]):
        return shares
    occupancy, free = (
        np.minimum(least.occupancy, 1e100),
        np.minimum(shop.machine_free, least.completion.max()),
    )

    def evaluate(weights: Floats) -> tuple[float, Floats]:
        machine = (occupancy * weights).argmin(axis=1)
        load = free + np.bincount(machine, occupancy[np.arange(shop.size), machine], len(weights))
        mean = float((weights * load).sum() / weights.sum())
        return mean, load - mean

    hope = 1.3 * evaluate(shares)[0]
    shares = climb(
        evaluate, shares, hope, hope, min(20 * shop.size, 600, 10**8 // occupancy.size), Pace(), 1e-9
    )
    for group in shop.equal_machines:
        shares[group] = shares[group].mean()
    return np.asarray(shares / shares.sum())


@np.errstate(all="ignore")
def bound_peak_and_spend(least: Least, loads: Loads, cost: float) -> float:
    """The lower the peak, the more resource its deadlines need. This is the least of both together."""
    stack, shares = least.shop.stack, loads.shares
    worth = least.problem.rules[0]["usual_price"] * np.geomspace(1e-3, 30, 48)
    is_barred = np.isinf(least.stretch)
    stretch = np.where(is_barred, np.inf, least.stretch * shares).min(axis=1, keepdims=True)
    setup = np.where(is_barred, np.inf, shares).min(axis=1, keepdims=True) * least.setup[:, None]
    resource, time = (cells[0] for cells in allocate(stack, (stretch * worth)[None]))
    priced = worth * (stretch * time + setup) + stack.price.T * resource - least.spend[:, None]
    levels, bounds = np.linspace(loads.peak, max(cost, loads.peak), _LEVELS + 1), []
    for level, next_level in pairwise(levels):
        deadlines = _deadlines(least, next_level)
        order = np.argsort(deadlines)
        room = _room(least, shares, np.zeros(1), deadlines[order])[0]
        bounds.append(level + max((np.cumsum(priced[order], axis=0) - np.outer(room, worth)).max(), 0))
    return float(min(bounds) + least.spend.sum())


def _deadlines(least: Least, peak: float) -> Floats:
    jobs = least.problem.jobs
    return np.where(jobs["peak"] > 0, jobs["deadline"] + peak / jobs["peak"], 1e200)


def _room(least: Least, shares: Floats, begins: Floats, ends: Floats) -> Floats:
    """The machines' weighted hours from each of `begins` to each of `ends`."""
    free, which = np.unique(least.shop.machine_free, return_inverse=True)
    hours = np.maximum(ends[None, :, None] - np.maximum(begins[:, None, None], free), 0)
    room: Floats = (hours * np.bincount(which, shares)).sum(axis=2)
    return room * (1 + 1e-12)


def _fitting(least: Least, shares: Floats) -> Callable[[Floats], bool]:
    """A test that every set of deadlines passes if some schedule meets it."""
    release = least.shop.release_date
    begins = np.unique(np.append(release, 0))
    begins = begins[:: -(-len(begins) // max(2000 // len(release), 8))]
    # A setup may come before the release, so it counts only from the very start.
    work = np.where(release >= begins[:, None], (least.time * shares).min(axis=1), 0)
    work[0] = (least.occupancy * shares).min(axis=1)

    def fits(deadlines: Floats) -> bool:
        order = np.argsort(deadlines)
        return bool(
            (np.cumsum(work[:, order], axis=1) <= _room(least, shares, begins, deadlines[order])).all()
        )

    return fits


def _lowest(fits: Callable[[float], bool], low: float) -> float:
    """No level below the result fits."""
    if fits(low):
        return low
    high = 2 * low + 1e-9
    while high < 1e150 and not fits(high):
        low, high = high, 8 * high
    while high - low > 1e-11 * high:
        middle = (low + high) / 2
        low, high = (low, middle) if fits(middle) else (middle, high)
    return low

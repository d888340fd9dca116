"""Algorithm 2: where Ω[h, r] = Y_h · X_r, pair the largest X with the smallest Y."""

import numpy as np

from omegaplan.arrays import Floats, Indices, gather, scatter
from omegaplan.exact.omega import Factors
from omegaplan.model.separability import position_weight
from omegaplan.model.stack import Stack


@np.errstate(all="ignore")
def factorise(stack: Stack) -> Factors:
    """The factors of sortable instances, a row for each.

    For convex times, Ω = (θ+1) · (price·w/θ)^(θ/(θ+1)) · weight^(1/(θ+1)). Fixed times are a · weight.
    """
    weight, base_time = position_weight(stack), stack.given("base_time", 0)
    is_convex = stack.is_convex[:, :1]
    if not is_convex.any():
        return Factors(base_time, weight)
    exponent = stack.given("exponent", 1)[:, :1]
    scale = stack.price * stack.given("workload", 0) / exponent
    jobs = (exponent + 1) * np.float_power(scale, exponent / (exponent + 1))
    positions = np.float_power(weight, 1 / (exponent + 1))
    return Factors(np.where(is_convex, jobs, base_time), np.where(is_convex, positions, weight))


def sort_jobs(factors: Factors) -> Indices:
    """Each job's position, from 0. Ties keep the jobs' own order."""
    return scatter(_stable_order(-factors.positions), _stable_order(factors.jobs))


def _stable_order(keys: Floats) -> Indices:
    """A stable argsort. For long, shuffled keys, NumPy's unstable one is three times faster."""
    rising = keys[:, 1:] >= keys[:, :-1]
    if keys.shape[1] < 1000 or np.count_nonzero(rising[:, 1:] != rising[:, :-1]) < 100:
        return np.argsort(keys, axis=1, kind="stable")
    order = np.argsort(keys, axis=1)
    ranked = gather(keys, order)
    is_new = ranked[:, 1:] != ranked[:, :-1]
    if not is_new.all():
        # Sort again by (run of equal keys, place), packed into one integer.
        run = np.zeros_like(order)
        np.cumsum(is_new, axis=1, out=run[:, 1:])
        order = np.sort(run << 32 | order, axis=1) & 0xFFFFFFFF
    return order

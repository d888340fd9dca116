"""Algorithm 2: where Ω[h, r] = Y_h · X_r, pair the largest X with the smallest Y."""

from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats, Indices, Mask, gather, scatter
from omegaplan.stack import Stack
from omegaplan.times import learning_factor


class Factors(NamedTuple):
    """Ω is the outer product of `jobs` (Y) and `positions` (X)."""

    jobs: Floats
    positions: Floats


@np.errstate(all="ignore")
def is_sortable(stack: Stack) -> Mask:
    """Which instances have an Ω that is exactly a job factor times a position factor."""
    fixed = ~stack.uses_resource.any(axis=1)
    convex = stack.is_convex.all(axis=1) & ~stack.given("base_time", 0).any(axis=1)
    sortable = np.asarray(fixed | convex)
    if not sortable.any():
        return sortable

    slowest = stack.learning_index.max(axis=1, keepdims=True)
    truncation = stack.setting("truncation")
    all_truncated = learning_factor(slowest, stack.repetitions[:, :1], truncation) == truncation
    sortable &= _is_common(stack.learning_index) | all_truncated[:, 0]
    if "previous_position" in stack.fields:
        sortable &= ~stack.move_cost.any(axis=1)
    if stack.has_limits:
        sortable &= ((stack.earliest_position == 1) & (stack.latest_position == stack.size)).all(axis=1)
    if convex.any():
        sortable &= fixed | _is_common(stack.given("exponent", 1)) & _no_bound_binds(stack)
    return sortable


@np.errstate(all="ignore")
def factorise(stack: Stack) -> Factors:
    """The factors of sortable instances, a row for each.

    For convex times, Ω = (θ+1) · (price·w/θ)^(θ/(θ+1)) · weight^(1/(θ+1)). Fixed times are a · weight.
    """
    weight, base_time = _position_weight(stack), stack.given("base_time", 0)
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


def _position_weight(stack: Stack) -> Floats:
    learning = learning_factor(stack.learning_index[:, :1], stack.repetitions, stack.setting("truncation"))
    return stack.time_weight * learning


def _is_common(values: Floats) -> Mask:
    common: Mask = values.min(axis=1) == values.max(axis=1)
    return common


def _no_bound_binds(stack: Stack) -> Mask:
    """The best resource grows with the weight, so the lightest and heaviest positions decide."""
    free = np.asarray((stack.price > 0).all(axis=1))
    if "min_resource" in stack.fields or "max_resource" in stack.fields:
        weight = _position_weight(stack)
        workload, exponent = stack.given("workload", 0), stack.given("exponent", 1)
        least, most = (
            workload * np.float_power(extreme * (exponent / (stack.price * workload)), 1 / (exponent + 1))
            for extreme in (weight.min(axis=1, keepdims=True), weight.max(axis=1, keepdims=True))
        )
        free &= ((least >= stack.min_resource) & (most <= stack.max_resource)).all(axis=1)
    return free

"""Whether a job's cost in a position is a factor for the job times a factor for the position."""

import numpy as np

from omegaplan.arrays import Floats, Mask
from omegaplan.model.best_resource import learning_factor
from omegaplan.model.stack import Stack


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


def position_weight(stack: Stack) -> Floats:
    learning = learning_factor(stack.learning_index[:, :1], stack.repetitions, stack.setting("truncation"))
    return stack.time_weight * learning


def _is_common(values: Floats) -> Mask:
    common: Mask = values.min(axis=1) == values.max(axis=1)
    return common


def _no_bound_binds(stack: Stack) -> Mask:
    """The best resource grows with the weight, so the lightest and heaviest positions decide."""
    free = np.asarray((stack.price > 0).all(axis=1))
    if "min_resource" in stack.fields or "max_resource" in stack.fields:
        weight = position_weight(stack)
        workload, exponent = stack.given("workload", 0), stack.given("exponent", 1)
        least, most = (
            workload * np.float_power(extreme * (exponent / (stack.price * workload)), 1 / (exponent + 1))
            for extreme in (weight.min(axis=1, keepdims=True), weight.max(axis=1, keepdims=True))
        )
        free &= ((least >= stack.min_resource) & (most <= stack.max_resource)).all(axis=1)
    return free

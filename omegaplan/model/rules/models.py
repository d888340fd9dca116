"""Each job has one time model, and that model is convex, non-increasing and never negative."""

from itertools import combinations

import numpy as np

from omegaplan.arrays import Mask
from omegaplan.errors import InvalidInstance
from omegaplan.model.rules.faults import Faults
from omegaplan.model.size_limits import MAX_CURVE_POINTS
from omegaplan.model.stack import Stack
from omegaplan.model.time_functions import check_function

_ROUNDING = 1e-12
_RIVALS = (
    *combinations(("compression", "workload", "curve", "time_function"), 2),
    ("base_time", "curve"),
    ("base_time", "time_function"),
    ("learning_index", "learning_curve"),
)


def check_choice(stack: Stack, faults: Faults) -> None:
    has = {field: stack.has(field) for field in {field for pair in _RIVALS for field in pair}}
    for first, second in _RIVALS:
        faults.where(has[first] & has[second], second, f"it cannot stand beside {first}; keep one of the two")
    has_time = has["base_time"] | has["workload"] | has["curve"] | has["time_function"]
    faults.where(~has_time, "base_time", "the job has no time; give base_time, workload or curve")
    unpriced = stack.uses_resource & ~stack.has("resource_cost")
    faults.where(
        unpriced, "resource_cost", "it is missing, and the job uses resource; give the price of a unit"
    )
    unbounded = stack.is_linear & ~stack.has("max_resource")
    faults.where(
        unbounded, "max_resource", "it is missing, and compression needs it; give the most resource allowed"
    )
    crossed = stack.given("min_resource") > stack.given("max_resource")
    faults.where(
        crossed, "min_resource", "{min_resource} is above max_resource {max_resource}; swap or correct them"
    )
    if stack.is_curve.any():
        count = stack.curves.count.reshape(stack.shape)
        faults.where(stack.is_curve & (count == 0), "curve", "it is empty; give [resource, time] points")
        faults.where(count > MAX_CURVE_POINTS, "curve", f"it has over {MAX_CURVE_POINTS:,} points; use fewer")


def check_shapes(stack: Stack, faults: Faults) -> None:
    if stack.is_linear.any():
        negative = stack.given("compression") * stack.max_resource > stack.given("base_time") * (
            1 + _ROUNDING
        )
        problem = "the time is negative at {max_resource}; lower it to base_time / compression or less"
        faults.where(negative, "max_resource", problem)
    if "max_resource" in stack.fields:
        starved = stack.is_convex & (stack.max_resource == 0)
        faults.where(starved, "max_resource", "with no resource the job would take forever; raise it above 0")
    if stack.is_curve.any():
        _check_curves(stack, faults)
    for index, job in np.argwhere(stack.is_function).tolist():
        low, high = stack.min_resource[index, job].item(), stack.max_resource[index, job].item()
        try:
            check_function(stack.functions(index, job)[0], low, high)
        except InvalidInstance as error:
            faults.add(index, (job,), "time_function", error.problem)


def _check_curves(stack: Stack, faults: Faults) -> None:
    curves = stack.curves
    resource, time, saving = curves.resource, curves.time, curves.saving
    joined = curves.owner[1:] == curves.owner[:-1]
    sound = stack.is_curve.copy()

    def blame(points: Mask, problem: str) -> None:
        broken = np.zeros(stack.shape, dtype=bool)
        broken.flat[curves.owner[np.flatnonzero(points)]] = True
        faults.where(broken & sound, "curve", problem)
        sound[broken] = False

    in_range = (resource >= 0) & (time >= 0) & np.isfinite(resource + time)
    blame(~in_range, "a point is negative or not finite; give finite numbers, 0 or more")
    blame(joined & (np.diff(resource) <= 0), "its resources do not rise; list the points by rising resource")
    blame(saving < 0, "its time rises with the resource; times must fall or stay level")
    blame(np.isinf(saving), "its slope overflows; use other units")
    # A point may lie above the line through its neighbours by no more than rounding explains.
    width = np.abs(np.diff(resource))
    excess = np.diff(saving) * np.minimum(width, np.roll(width, -1))
    concave = joined & (excess > _ROUNDING * (time[:-1] + saving[:-1] * resource[1:]))
    blame(concave, "it is not convex; each extra unit of resource must save no more time than the last")
    outside = sound & (stack.min_resource > stack.max_resource)
    faults.where(outside, "curve", "it lies outside min_resource and max_resource; widen or remove them")

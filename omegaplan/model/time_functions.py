"""Times given as Python functions: check them, and find the best resource by search."""

import math
import sys
from itertools import pairwise

from omegaplan.errors import InvalidInstance
from omegaplan.model.job import TimeFunction
from omegaplan.model.job_table import TimeFunctions

_GOLDEN = (math.sqrt(5) - 1) / 2
_SAMPLES = 16


def best_resource(functions: TimeFunctions, weight: float, price: float, low: float, high: float) -> float:
    """The u in [low, high] that minimises weight·P(u) + price·u."""
    time, derivative = functions
    if price == 0:
        return high
    if weight == 0 or low == high:
        return low

    def cost(resource: float) -> float:
        return weight * evaluate(time, resource) + price * resource

    # Widen the bracket by doubling: a far bound would cost the search its precision.
    reach = min(max(2 * low, 1.0), high)
    while reach < min(high, sys.float_info.max / 2) and not math.inf > cost(reach) <= cost(
        min(2 * reach, high)
    ):
        reach = min(2 * reach, high)
    top = min(2 * reach, high)
    inner = _bisect(derivative, price / weight, low, top) if derivative else _golden_section(cost, low, top)
    return min((low, top, inner), key=cost)


def evaluate(function: TimeFunction, resource: float) -> float:
    """A function's value, with a pole counted as infinite."""
    try:
        return float(function(resource))
    except (ZeroDivisionError, OverflowError):
        return math.inf


def check_function(time: TimeFunction, low: float, high: float) -> None:
    """Refuse a function that is negative, rising or concave at sample points; more cannot be known."""
    width = min(high - low, max(16 * low, 16.0))
    resources = [low + width * sample / _SAMPLES for sample in range(_SAMPLES + 1)]
    try:
        times = [evaluate(time, resource) for resource in resources]
    except Exception as error:
        raise InvalidInstance(f"it raised {error!r}; define it between the resource bounds") from error
    if not all(value >= 0 for value in times) or times[-1] == math.inf:
        raise InvalidInstance("it is negative or not finite between the resource bounds; correct it or them")
    finite = [value for value in times if value < math.inf]
    savings = [before - after for before, after in pairwise(finite)]
    noise = 1e-9 * finite[0]
    if any(saving < -noise for saving in savings):
        raise InvalidInstance("it rises with the resource; give a non-increasing function")
    if any(later > earlier + noise for earlier, later in pairwise(savings)):
        raise InvalidInstance("it is not convex; each extra unit of resource must save no more than the last")


def _bisect(derivative: TimeFunction, break_even: float, low: float, high: float) -> float:
    while low < (middle := (low + high) / 2) < high:
        if abs(evaluate(derivative, middle)) > break_even:
            low = middle
        else:
            high = middle
    return middle


def _golden_section(cost: TimeFunction, low: float, high: float) -> float:
    left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
    left_cost, right_cost = cost(left), cost(right)
    while low < left < right < high and high - low > 1e-14 * high + 1e-100:
        if math.inf > left_cost <= right_cost:
            high, right, right_cost = right, left, left_cost
            left = high - _GOLDEN * (high - low)
            left_cost = cost(left)
        else:
            low, left, left_cost = left, right, right_cost
            right = low + _GOLDEN * (high - low)
            right_cost = cost(right)
    return left if left_cost <= right_cost else right

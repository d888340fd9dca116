"""The instance has an optimum, and one that floating point and the solver can reach."""

import numpy as np

from omegaplan.arrays import Floats, Mask
from omegaplan.model.best_resource import allocate, learning_factor
from omegaplan.model.rules.faults import Faults
from omegaplan.model.separability import is_sortable
from omegaplan.model.settings import PAPER_NUMBER_SETTINGS
from omegaplan.model.size_limits import MAX_ASSIGNMENT_JOBS
from omegaplan.model.stack import Stack
from omegaplan.model.time_functions import evaluate

_LARGEST = 1e300


def check_exists(stack: Stack, faults: Faults) -> None:
    if not (stack.is_convex | stack.is_function).any():
        return
    check_resource_has_a_price(stack, faults)
    if not stack.time_weight.all():
        endless = stack.is_convex & (stack.min_resource == 0)
        for index, job in np.argwhere(stack.is_function):
            time = stack.functions(index, job)[0]
            endless[index, job] = evaluate(time, stack.min_resource[index, job].item()) == np.inf
        problem = (
            "in a position of weight 0 the job would get no resource and take forever, "
            "so there is no optimum; add a min_resource above 0"
        )
        faults.where(endless & (stack.price > 0) & _may_be_weightless(stack), "min_resource", problem)


def check_resource_has_a_price(stack: Stack, faults: Faults) -> None:
    unlimited = (stack.is_convex | stack.is_function) & (stack.price == 0) & np.isinf(stack.max_resource)
    problem = "the resource is free, so more is always better and there is no optimum; add max_resource"
    faults.where(unlimited, "max_resource", problem)


def check_in_reach(stack: Stack, faults: Faults) -> None:
    if stack.size > MAX_ASSIGNMENT_JOBS:
        for index in np.flatnonzero(~is_sortable(stack)).tolist():
            problem = (
                f"{stack.size:,} is over the limit of {MAX_ASSIGNMENT_JOBS:,} for assignment; split the list"
            )
            faults.add(index, (), "jobs", problem)
    if _is_tame(stack):
        return
    too_heavy = ~(np.maximum(stack.time_weight, stack.positional_weights).max(axis=1) < _LARGEST)
    for index in np.flatnonzero(too_heavy).tolist():
        faults.add(index, (), "objective", "its weights overflow; use smaller weights, costs or setup_rate")
    for index, job in np.argwhere(_overflows(stack) & ~too_heavy[:, None]).tolist():
        if faults.count(index) < faults.per_rule:
            problem = "the job's time or cost overflows; use larger units, or bound its resource"
            faults.add(index, (job,), _most_extreme_field(stack, index, job), problem)


def _may_be_weightless(stack: Stack) -> Mask:
    """Which jobs may stand in a position of weight 0."""
    weightless = stack.time_weight == 0
    first, last = stack.earliest_position.astype(np.intp), stack.latest_position.astype(np.intp)
    open_before = np.pad(np.cumsum(weightless & ~stack.is_taken, axis=1), ((0, 0), (1, 0)))
    any_open = np.take_along_axis(open_before, last, axis=1) > np.take_along_axis(
        open_before, first - 1, axis=1
    )
    return np.where(first == last, np.take_along_axis(weightless, first - 1, axis=1), any_open)


def _is_tame(stack: Stack) -> bool:
    """Whether every number is so moderate that nothing built from them can overflow."""
    numbers = [
        stack.values,
        stack.time_weight,
        stack.positional_weights,
        *map(stack.setting, PAPER_NUMBER_SETTINGS),
    ]
    if stack.is_curve.any():
        numbers += [stack.curves.resource, stack.curves.time]
    sizes = map(np.abs, numbers)
    return (
        not any((size > 1e18).any() or ((size < 1e-18) & (size > 0)).any() for size in sizes)
        and not np.isnan(stack.time_weight).any()
        and stack.given("exponent", 1).max() <= 5
        and stack.learning_index.min() >= -3
    )


def _overflows(stack: Stack) -> Mask:
    """Cost and resource grow with the weight and time falls with it, so the extreme weights decide."""
    least_learning = learning_factor(
        stack.learning_index, stack.repetitions[:, -1:], stack.setting("truncation")
    )
    lightest = np.where(stack.time_weight > 0, stack.time_weight, np.inf).min(axis=1, keepdims=True)
    heaviest = stack.time_weight.max(axis=1, keepdims=True)
    floor = np.where(_may_be_weightless(stack), 0, np.minimum(lightest, heaviest)) * least_learning
    weight = np.stack([floor, np.broadcast_to(heaviest, stack.shape)], axis=2)
    resource, time = allocate(stack, weight)
    unweighted_time = time[:, :, 0] * stack.positional_weights.max(axis=1, keepdims=True)
    sizes: list[Floats] = [
        time[:, :, 0] * (1 + stack.setting("setup_rate") * stack.size),
        np.where(stack.setting("schedule_weight") < 1, unweighted_time, 0),
        heaviest * time[:, :, 1] + stack.price * resource[:, :, 1],
        stack.given("resource_cost", 0) * resource[:, :, 1],
        stack.move_cost * np.maximum(stack.given("previous_position", 0), stack.size),
    ]
    overflows: Mask = ~(np.max(sizes, axis=0) * stack.size < _LARGEST)
    return overflows


def _most_extreme_field(stack: Stack, index: int, job: int) -> str:
    values = dict(zip(stack.fields, stack.values[:, index, job].tolist(), strict=True))
    values |= {field: getattr(stack.settings[index], field) for field in PAPER_NUMBER_SETTINGS}
    if curve := (stack.tables[index].curves or [None] * stack.size)[job]:
        values["curve"] = max(map(max, curve))
    # An exponent does its harm by its size, any other number by its count of digits.
    digits = {
        field: abs(value if field in ("exponent", "learning_index") else np.log10(value))
        for field, value in values.items()
        if abs(value) > 0
    }
    return max(digits, key=digits.__getitem__, default="jobs")

"""An instance beyond the paper's model has an optimum, and one that the solver can reach."""

import numpy as np

from omegaplan.model.rules import optimum
from omegaplan.model.rules.faults import Faults
from omegaplan.model.settings import PAPER_NUMBER_SETTINGS
from omegaplan.model.shop import Shop
from omegaplan.model.size_limits import MAX_SEARCH_JOBS, MAX_SEARCH_PLACES, MAX_SHOP_ASSIGNMENT_JOBS
from omegaplan.model.structure import is_searchable

_LARGEST, _SMALLEST = 1e18, 1e-18
_STEEPEST, _FLATTEST = 10, 0.05


def check_exists(shop: Shop, faults: Faults) -> None:
    stack = shop.stack
    problem = "a Python function works only in the paper's model; give a curve instead"
    faults.where(stack.is_function, "time_function", problem)
    if not is_searchable(shop):
        optimum.check_exists(stack, faults)
    elif stack.is_convex.any():
        optimum.check_resource_has_a_price(stack, faults)
        lateness = (shop.rate("total_tardiness") + shop.rate("max_tardiness")) * np.isfinite(shop.due_date)
        own = shop.weight * (lateness + shop.rate("weighted_completion"))
        is_unhurried = own + shop.rate("makespan") + shop.rate("total_completion") == 0
        problem = (
            "the objective would let the job run last, with no resource and forever, "
            "so there may be no optimum; add a min_resource above 0"
        )
        endless = stack.is_convex & (stack.min_resource == 0) & (stack.price > 0)
        faults.where(endless & is_unhurried, "min_resource", problem)


def check_in_reach(shop: Shop, faults: Faults) -> None:
    most = MAX_SEARCH_JOBS if is_searchable(shop) else MAX_SHOP_ASSIGNMENT_JOBS
    most = min(most, MAX_SEARCH_PLACES // len(shop.machines))
    if shop.size > most:
        problem = f"{shop.size:,} is over the limit of {most:,} for a shop like this; split the list"
        faults.add(0, (), "jobs", problem)
        return
    stack, settings = shop.stack, shop.settings
    remedy = f"use units that keep it between {_SMALLEST:g} and {_LARGEST:g}"
    is_extreme = _is_extreme(stack.values)
    for field, extreme in zip(stack.fields, is_extreme, strict=True) if is_extreme.any() else ():
        faults.where(extreme, field, f"{{{field}}} is out of range; {remedy}")
    if stack.is_convex.any():
        exponent = stack.given("exponent", 1)
        problem = f"{{exponent}} is out of range; give {_FLATTEST} to {_STEEPEST}"
        faults.where(stack.is_convex & ((exponent > _STEEPEST) | (exponent < _FLATTEST)), "exponent", problem)
    numbers = {field: [getattr(settings, field)] for field in PAPER_NUMBER_SETTINGS} | {
        "objective": [number for term in settings.objective for number in term.numbers()],
        "machines": np.concatenate(
            [shop.pace[np.isfinite(shop.pace)], shop.machine_free, shop.machine_experience]
        ),
        "changeovers": settings.changeovers if shop.changeover_table is None else shop.changeover_table,
        "curve": np.append(stack.curves.time, stack.curves.resource) if shop.table.curves else 0,
    }
    for field, values in numbers.items():
        if _is_extreme(values).any():
            faults.add(0, (), field, f"a number in it is out of range; {remedy}")


def _is_extreme(values: object) -> np.ndarray:
    sizes = np.abs(np.asarray(values, dtype=float))
    return np.asarray((sizes > _LARGEST) | ((sizes < _SMALLEST) & (sizes > 0)))

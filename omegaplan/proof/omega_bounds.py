"""Lower bounds on the cost of every schedule of one instance."""

import math

import numpy as np

from omegaplan.exact.assignment import dual_prices
from omegaplan.exact.sorting import factorise
from omegaplan.model.best_resource import allocate, learning_factor
from omegaplan.model.stack import Stack
from omegaplan.proof.least_charges import charges_by_cells, charges_by_groups

# Below this, reading every cell is as quick.
_GROUPED_JOBS = 500


def bound_by_prices(stack: Stack) -> float:
    """Charge a price for each position, let every job take its cheapest, and refund all the prices.

    No schedule costs less than that, whatever the prices. Wrong ones can only fail a proof.
    """
    prices = dual_prices(stack)
    is_large = stack.size >= _GROUPED_JOBS and not stack.is_function.any()
    terms = np.concatenate([(charges_by_groups if is_large else charges_by_cells)(stack, prices), -prices])
    return max(math.fsum(terms.tolist()), 0.0) if np.isfinite(terms).all() else math.nan


def bound_by_order(stack: Stack) -> float | None:
    """The least sum of products of Ω's factors, by the rearrangement inequality.

    It is None unless the factors give every job's true cost in the lightest and the heaviest position.
    """
    jobs, positions = (factor[0] for factor in factorise(stack))
    ends = [positions.argmin(), positions.argmax()]
    learning = learning_factor(
        stack.learning_index[:, :, None], stack.repetitions[:, ends], stack.setting("truncation")
    )
    weight = stack.time_weight[:, ends] * learning
    resource, time = allocate(stack, weight)
    cells = weight * time + stack.price[:, :, None] * resource
    if not np.allclose(cells[0], np.outer(jobs, positions[ends]), rtol=1e-10, atol=0):
        return None
    return float((np.sort(jobs) * np.sort(positions)[::-1]).sum())

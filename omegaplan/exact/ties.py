"""Where the paper's model does not care which of two jobs goes first, the earlier due date does."""

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.model.best_resource import learning_factor
from omegaplan.model.stack import Stack


def earlier_dates_first(stack: Stack, positions: Indices) -> Indices:
    """Each job's position again, with equal jobs, and the jobs in equal positions, in order of due date."""
    if "due_date" not in stack.fields:
        return positions
    return np.array(
        [_untie(Stack([member]), own) for member, own in zip(stack.members, positions, strict=True)]
    )


def by_due_date(positions: Indices, due_date: Floats, traits: Floats) -> Indices:
    """Jobs with equal rows of `traits` share out their positions anew."""
    group = np.unique(traits, axis=0, return_inverse=True)[1].ravel()
    shared = np.empty_like(positions)
    shared[np.lexsort((positions, due_date, group))] = positions[np.lexsort((positions, group))]
    return shared


def _untie(stack: Stack, positions: Indices) -> Indices:
    due_date, curves = stack.given("due_date", np.inf)[0], stack.tables[0].curves or [None] * stack.size
    costly = [stack.given(field, -1)[0] for field in stack.fields if field not in ("due_date", "weight")]
    shapes = {tuple(curve or ()): job for job, curve in enumerate(curves)}
    is_function = stack.is_function[0] * np.arange(1, stack.size + 1)
    alike = np.column_stack([*costly, [shapes[tuple(curve or ())] for curve in curves], is_function])
    positions = by_due_date(positions, due_date, alike)

    # Positions are equal only once the job that learns slowest has stopped learning.
    slowest = stack.learning_index.max(axis=1, initial=-np.inf, where=stack.learning_index < 0)
    truncation = stack.setting("truncation")[0]
    is_learning = np.isfinite(slowest) & (
        learning_factor(slowest, stack.repetitions[0], truncation) > truncation
    )
    is_tied_down = (
        (stack.earliest_position > 1) | (stack.latest_position < stack.size) | (stack.move_cost > 0)
    )
    own_place = (is_learning[positions] | is_tied_down[0]) * (positions + 1)
    return by_due_date(positions, due_date, np.column_stack([stack.time_weight[0, positions], own_place]))

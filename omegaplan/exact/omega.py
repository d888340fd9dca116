"""Ω[h, r]: the least cost of job h in position r."""

from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.model.best_resource import ALL, allocate, learning_factor
from omegaplan.model.stack import Stack


class Factors(NamedTuple):
    """Ω is the outer product of `jobs` (Y) and `positions` (X)."""

    jobs: Floats
    positions: Floats


@np.errstate(all="ignore")
def omega_rows(stack: Stack, jobs: slice = ALL) -> Floats:
    """Ω as (instances, jobs, positions). A forbidden cell is +inf."""
    weight = stack.time_weight[:, None, :] * _learning(stack, jobs)
    resource, time = allocate(stack, weight, jobs)
    omega = weight * time + stack.price[:, jobs, None] * resource

    position = np.arange(1.0, stack.size + 1)
    if "previous_position" in stack.fields:
        distance = np.abs(position - stack.given("previous_position", 0)[:, jobs, None])
        omega += stack.move_cost[:, jobs, None] * distance
    if stack.has_limits:
        omega[position < stack.earliest_position[:, jobs, None]] = np.inf
        omega[position > stack.latest_position[:, jobs, None]] = np.inf
        # Behind a pin, a job may face a weight of 0 and an endless time.
        omega[np.isnan(omega)] = np.inf
    return omega


def _learning(stack: Stack, jobs: slice) -> Floats:
    """A power is dear, and side by side the jobs often share a few learning indices."""
    index, repetitions = stack.learning_index[:, jobs], stack.repetitions
    truncation = stack.setting("truncation")[:, None]
    if len(index) == 1 or np.ptp(repetitions[:, 0]):
        return learning_factor(index[:, :, None], repetitions[:, None, :], truncation)
    distinct, places = np.unique(index.ravel(), return_inverse=True)
    untruncated = learning_factor(distinct[:, None], repetitions[:1], np.zeros(1))
    return np.maximum(untruncated.take(places.reshape(index.shape), axis=0), truncation)

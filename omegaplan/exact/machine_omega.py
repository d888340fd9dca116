"""Ω for one machine of a shop, once it is known how many jobs that machine gets."""

import numpy as np
from msgspec.structs import replace

from omegaplan.arrays import Floats, Indices
from omegaplan.model.best_resource import ALL, allocate, learning_factor
from omegaplan.model.positional_weights import positional_weights
from omegaplan.model.shop import NO_MACHINE, Lineup, Shop


def machine_omega(shop: Shop, machine: int, count: int, jobs: slice = ALL) -> Floats:
    """(jobs, positions). A forbidden cell is +inf."""
    return weighted_omega(shop, machine, _duration_weights(shop, count), jobs)


@np.errstate(all="ignore")
def weighted_omega(shop: Shop, machine: int, on_duration: Floats, jobs: slice = ALL) -> Floats:
    """Ω for these prices on each position's setup and processing together."""
    stack, count, on_time = shop.stack, len(on_duration), _time_weights(shop, on_duration)
    rows, position = np.arange(shop.size)[jobs, None], np.arange(1.0, count + 1)
    weight = on_time * _stretch(shop, machine, rows, position)
    resource, time = (cells[0] for cells in allocate(stack, weight[None], jobs))
    omega: Floats = weight * time + stack.price[0, rows] * resource + shop.setup_time[rows] * on_duration
    omega += on_duration[0] * shop.machine_free[machine] / count
    if move_cost := shop.settings.move_cost:
        omega += stack.move_cost[0, rows] * np.abs(position - stack.given("previous_position", 0)[0, rows])
        omega += move_cost * ~np.isin(shop.previous_machine[rows], (NO_MACHINE, machine))
    is_barred = (position < stack.earliest_position[0, rows]) | (position > stack.latest_position[0, rows])
    omega[is_barred | np.isinf(shop.pace[rows, machine]) | np.isnan(omega)] = np.inf
    return omega


@np.errstate(all="ignore")
def best_resources(shop: Shop, lineup: Lineup) -> Floats:
    """Each job's best resource in this line-up, in the instance's order."""
    weight = np.empty(shop.size)
    for machine, jobs in enumerate(lineup):
        position = np.arange(1.0, len(jobs) + 1)
        weight[jobs] = _time_weights(shop, _duration_weights(shop, len(jobs))) * _stretch(
            shop, machine, jobs, position
        )
    return allocate(shop.stack, weight[None, :, None])[0][0, :, 0]


def _duration_weights(shop: Shop, count: int) -> Floats:
    settings = shop.settings
    objective = tuple(
        replace(term, weight=term.weight * shop.weight[0]) if term.kind == "weighted_completion" else term
        for term in settings.objective
    )
    weights: Floats = positional_weights([objective], np.zeros((1, 1)), count)[0]
    return settings.schedule_weight * weights


def _time_weights(shop: Shop, on_duration: Floats) -> Floats:
    """A unit of processing also lengthens all the setups behind it."""
    behind: Floats = np.append(np.cumsum(on_duration[:0:-1])[::-1], 0)
    return on_duration + shop.settings.setup_rate * behind[: len(on_duration)]


def _stretch(shop: Shop, machine: int, jobs: Indices, position: Floats) -> Floats:
    repetitions = position + shop.machine_experience[machine]
    learning = learning_factor(
        shop.stack.learning_index[0, jobs], repetitions, shop.stack.setting("truncation")[0]
    )
    pace: Floats = np.nan_to_num(shop.pace[jobs, machine], posinf=1)
    return pace * learning

"""Algorithm 1: give each job a position by solving the linear assignment problem on Ω."""

from importlib import import_module

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.instance import Instance
from omegaplan.omega import omega_rows
from omegaplan.sorting import is_sortable
from omegaplan.stack import Stack


def assign(stack: Stack) -> tuple[Indices, Floats | None]:
    """Each job's position, from 0, and Ω if it was built on the way."""
    from scipy.optimize import linear_sum_assignment

    omega = omega_rows(stack)
    return np.array([linear_sum_assignment(matrix)[1] for matrix in omega]), omega


def dual_prices(stack: Stack) -> Floats:
    """Prices for a lone instance's positions, at which no job would leave its place in an optimum."""
    positions, omega = assign(stack)
    assert omega is not None
    return _least_prices(omega[0], positions[0])


def _least_prices(omega: Floats, positions: Indices) -> Floats:
    """Raise the price of each position that tempts a job, until none does (Bellman–Ford)."""
    by_position = omega[np.argsort(positions)]
    gain = by_position.diagonal()[:, None] - by_position
    prices, raised = np.zeros(len(omega)), np.arange(len(omega))
    for _ in omega:
        wanted = (gain[raised] + prices[raised, None]).max(axis=0)
        # Among ties, rounding alone would go on raising them.
        raised = np.flatnonzero(wanted > prices * (1 + 1e-15))
        if not raised.size:
            break
        prices[raised] = wanted[raised]
    return prices


def prepare(size: int) -> None:
    """Load whatever a solve of this many jobs needs, so that the solve's own time leaves that out."""
    import_module("scipy.optimize")


def memory_needed(instance: Instance) -> int:
    """A slightly generous estimate of the bytes that solving the instance adds to the process."""
    size = len(instance)
    return 400 * size if is_sortable(Stack([instance]))[0] else 400 * size + 64 * size**2

"""Algorithm 1: give each job a position by solving the linear assignment problem on Ω."""

from importlib import import_module

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.exact.omega import omega_rows
from omegaplan.model.stack import Stack

# From here on the kernel beats SciPy even for one solve in a new process, which has to load it.
KERNEL_JOBS = 700
# Numba and its compiler.
_KERNEL_BYTES = 250 << 20


def assign(stack: Stack) -> tuple[Indices, Floats | None]:
    """Each job's position, from 0, and Ω if it was built on the way."""
    if stack.size >= KERNEL_JOBS and len(stack.members) > 1:
        return np.concatenate([assign(Stack([member]))[0] for member in stack.members]), None
    if _suits_kernel(stack):
        from omegaplan.exact import kernel

        return kernel.solve(stack)[0][None], None

    from scipy.optimize import linear_sum_assignment

    omega = omega_rows(stack)
    return np.array([linear_sum_assignment(matrix)[1] for matrix in omega]), omega


def dual_prices(stack: Stack) -> Floats:
    """Prices for a lone instance's positions, at which no job would leave its place in an optimum."""
    if _suits_kernel(stack):
        from omegaplan.exact import kernel

        return kernel.solve(stack)[1]
    positions, omega = assign(stack)
    assert omega is not None
    return least_prices(omega[0], positions[0])


def _suits_kernel(stack: Stack) -> bool:
    return stack.size >= KERNEL_JOBS and not stack.is_function.any()


def least_prices(omega: Floats, positions: Indices) -> Floats:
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


def load_scipy() -> None:
    """Most solves need it, and it takes far longer to import than they take."""
    import_module("scipy.optimize")


def prepare(stack: Stack) -> None:
    load_scipy()
    if _suits_kernel(stack):
        from omegaplan.exact import kernel

        kernel.load()


def memory_needed(stack: Stack) -> int:
    if _suits_kernel(stack):
        points = sum(len(curve or ()) for curve in stack.tables[0].curves or ())
        return _KERNEL_BYTES + 2500 * stack.size + 200 * points
    return 400 * stack.size + 64 * stack.size**2

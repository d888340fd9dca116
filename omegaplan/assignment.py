"""Algorithm 1: give each job a position by solving the linear assignment problem on Ω."""

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.omega import omega_rows
from omegaplan.stack import Stack


def assign(stack: Stack) -> tuple[Indices, Floats | None]:
    """Each job's position, from 0, and Ω if it was built on the way."""
    from scipy.optimize import linear_sum_assignment

    omega = omega_rows(stack)
    return np.array([linear_sum_assignment(matrix)[1] for matrix in omega]), omega

"""The sort and the assignment, as the solver sees them."""

from collections.abc import Iterator, Sequence

import numpy as np

from omegaplan.arrays import Floats, Mask
from omegaplan.errors import InvalidInstance
from omegaplan.exact import assignment
from omegaplan.exact.omega import Factors
from omegaplan.exact.sorting import factorise, sort_jobs
from omegaplan.model.separability import is_sortable
from omegaplan.model.stack import Stack
from omegaplan.schedules.schedule import Schedule
from omegaplan.schedules.timeline import build_schedules

Solved = Iterator[tuple[Schedule | InvalidInstance, Floats | Factors | None]]


def seconds_needed(size: int) -> float:
    """A generous estimate for either method, which needs only the number of jobs."""
    return (size**2 / 20 + size**3 / 2000) / 1e6


class Sort:
    def applies(self, stack: Stack) -> Mask:
        return is_sortable(stack)

    def memory_needed(self, stack: Stack) -> int:
        return 400 * stack.size

    def prepare(self, stack: Stack) -> None:
        """NumPy is all that it needs."""

    def solve(self, stack: Stack, names: Sequence[str]) -> Solved:
        factors = factorise(stack)
        schedules = build_schedules(stack, names, sort_jobs(factors), "sort")
        return zip(schedules, map(Factors, *factors), strict=True)


class Assignment:
    def applies(self, stack: Stack) -> Mask:
        return np.ones(stack.shape[0], dtype=bool)

    def memory_needed(self, stack: Stack) -> int:
        return assignment.memory_needed(stack)

    def prepare(self, stack: Stack) -> None:
        assignment.prepare(stack.size)

    def solve(self, stack: Stack, names: Sequence[str]) -> Solved:
        positions, omega = assignment.assign(stack)
        schedules = build_schedules(stack, names, positions, "assignment")
        return zip(schedules, [None] * len(names) if omega is None else omega, strict=True)

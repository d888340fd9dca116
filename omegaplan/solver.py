"""Choose the exact method for each instance, and run it."""

from collections.abc import Iterator, Mapping, Sequence
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.assignment import assign
from omegaplan.errors import InvalidInstance
from omegaplan.instance import Instance, as_instance
from omegaplan.omega import omega_rows
from omegaplan.schedule import Schedule
from omegaplan.sorting import Factors, factorise, is_sortable, sort_jobs
from omegaplan.stack import Stack, stacks
from omegaplan.timeline import build_schedules

# Enough cells to drown NumPy's cost per call, few enough to stay in the processor's cache.
_STACK_CELLS = 1 << 16


class Solution(NamedTuple):
    """`omega` is what the method built: Ω, its factors or nothing. `seconds` is a share of its stack's."""

    schedule: Schedule | InvalidInstance
    omega: Floats | Factors | None
    seconds: float


def solve(instance: Instance | Mapping[str, Any]) -> Schedule:
    """The optimal schedule of an instance, or of its JSON form as a dict."""
    [solution] = solve_all([as_instance(instance)])
    if isinstance(solution.schedule, InvalidInstance):
        raise solution.schedule
    return solution.schedule


def omega_matrix(instance: Instance | Mapping[str, Any]) -> Floats:
    """Ω, with a row for each job in input order and a column for each position. A forbidden cell is +inf."""
    omega: Floats = omega_rows(Stack([as_instance(instance)]))[0]
    return omega


def solve_all(instances: Sequence[Instance]) -> list[Solution]:
    """Solve many instances, far faster than one by one and with the same results."""
    solutions: dict[int, Solution] = {}
    for places, stack in stacks(instances, _STACK_CELLS):
        sortable = is_sortable(stack)
        for chosen, method in ((sortable, _by_sort), (~sortable, _by_assignment)):
            if members := np.array(places)[chosen].tolist():
                started = perf_counter()
                solved = list(method(stack.subset(chosen), [instances[place].name for place in members]))
                seconds = (perf_counter() - started) / len(members)
                solutions |= {
                    place: Solution(*pair, seconds) for place, pair in zip(members, solved, strict=True)
                }
    return [solutions[place] for place in range(len(instances))]


_Solved = Iterator[tuple[Schedule | InvalidInstance, Floats | Factors | None]]


def _by_sort(stack: Stack, names: list[str]) -> _Solved:
    factors = factorise(stack)
    schedules = build_schedules(stack, names, sort_jobs(factors), "sort")
    return zip(schedules, map(Factors, *factors), strict=True)


def _by_assignment(stack: Stack, names: list[str]) -> _Solved:
    positions, omega = assign(stack)
    schedules = build_schedules(stack, names, positions, "assignment")
    return zip(schedules, [None] * len(names) if omega is None else omega, strict=True)

"""The one door to the methods: which one an instance gets, what that will cost, and the solve."""

from collections.abc import Iterator, Mapping, Sequence
from time import perf_counter
from typing import Any, NamedTuple, Protocol

import numpy as np

from omegaplan.arrays import Floats, Mask
from omegaplan.errors import InvalidInstance
from omegaplan.exact import assignment, methods
from omegaplan.exact.omega import Factors, omega_rows
from omegaplan.model.instance import Instance, as_instance
from omegaplan.model.stack import Stack, stacks
from omegaplan.schedules.schedule import Schedule

# Enough cells to drown NumPy's cost per call, few enough to stay in the processor's cache.
_STACK_CELLS = 1 << 16


class Method(Protocol):
    def applies(self, stack: Stack) -> Mask:
        """Which of these instances it can solve."""

    def memory_needed(self, stack: Stack) -> int:
        """A slightly generous estimate of the bytes that a lone instance's solve adds to the process."""

    def prepare(self, stack: Stack) -> None:
        """Load whatever the solve needs."""

    def solve(self, stack: Stack, names: Sequence[str]) -> methods.Solved:
        """Each instance's schedule, with Ω or its factors if they were built on the way."""


# An instance goes to the first that applies.
_METHODS: tuple[Method, ...] = (methods.Sort(), methods.Assignment())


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
    for method, places, stack in _shared_out(instances):
        started = perf_counter()
        solved = list(method.solve(stack, [instances[place].name for place in places]))
        seconds = (perf_counter() - started) / len(places)
        solutions |= {place: Solution(*pair, seconds) for place, pair in zip(places, solved, strict=True)}
    return [solutions[place] for place in range(len(instances))]


def seconds_needed(job_count: int) -> float:
    """Roughly how long a solve takes, so that work can be shared out evenly."""
    return methods.seconds_needed(job_count)


def memory_needed(instance: Instance) -> int:
    """A slightly generous estimate of the bytes that solving the instance adds to the process."""
    [(method, _, stack)] = _shared_out([instance])
    return method.memory_needed(stack)


def prepare(instance: Instance | None = None) -> None:
    """Load what this solve needs, or else what most need, so that a solve's own time leaves that out."""
    assignment.prepare(1)
    for method, _, stack in _shared_out([instance] if instance else []):
        method.prepare(stack)


def _shared_out(instances: Sequence[Instance]) -> Iterator[tuple[Method, list[int], Stack]]:
    """Stacks of instances that one method solves, with their places in `instances`."""
    for places, stack in stacks(instances, _STACK_CELLS):
        for method in _METHODS:
            chosen = method.applies(stack)
            if chosen.any():
                yield method, np.array(places)[chosen].tolist(), stack.subset(chosen)
                if chosen.all():
                    break
                places, stack = np.array(places)[~chosen].tolist(), stack.subset(~chosen)

"""The one door to the methods: which one an instance gets, what that will cost, and the solve."""

from collections.abc import Iterator, Mapping, Sequence
from time import perf_counter
from typing import Any, NamedTuple, Protocol

import numpy as np

from omegaplan.arrays import Floats, Mask
from omegaplan.errors import InvalidInstance, UsageError
from omegaplan.exact import assignment, methods
from omegaplan.exact.machine_omega import machine_omega
from omegaplan.exact.omega import Factors, omega_rows
from omegaplan.model.instance import Instance, as_instance
from omegaplan.model.shop import Shop
from omegaplan.model.size_limits import MAX_SHOP_ASSIGNMENT_JOBS
from omegaplan.model.stack import Stack, stacks
from omegaplan.model.structure import is_paper_model, uses_shop_model, without_omega
from omegaplan.schedules.schedule import Schedule
from omegaplan.search.method import Search
from omegaplan.search.watch import UNWATCHED, Watch

# Enough cells to drown NumPy's cost per call, few enough to stay in the processor's cache.
_STACK_CELLS = 1 << 16


class Method(Protocol):
    """The estimates are for a lone instance."""

    def applies(self, stack: Stack) -> Mask: ...
    def seconds_needed(self, stack: Stack) -> float: ...
    def memory_needed(self, stack: Stack) -> int: ...
    def prepare(self, stack: Stack) -> None: ...
    def solve(self, stack: Stack, names: Sequence[str]) -> methods.Solved: ...


class Choice(NamedTuple):
    """The method that an instance gets, and what its solve will take."""

    method: Method
    stack: Stack

    @property
    def is_search(self) -> bool:
        return isinstance(self.method, Search)

    def seconds_needed(self) -> float:
        """Roughly."""
        return self.method.seconds_needed(self.stack)

    def memory_needed(self) -> int:
        """A slightly generous estimate of the bytes that the solve adds to the process."""
        return self.method.memory_needed(self.stack)

    def prepare(self) -> None:
        """Load what the solve needs, so that its own time leaves that out."""
        self.method.prepare(self.stack)


class Solution(NamedTuple):
    """`omega` is what the method built: Ω, its factors or nothing. `seconds` is a share of its stack's."""

    schedule: Schedule | InvalidInstance
    omega: Floats | Factors | None
    seconds: float


def solve(instance: Instance | Mapping[str, Any], *, time_limit: float | None = None) -> Schedule:
    """The best schedule of an instance, or of its JSON form as a dict: proved optimal, or with its gap.

    `time_limit`, in seconds, cuts a search short. It does not touch the exact methods.
    """
    if time_limit is not None and not time_limit > 0:
        raise UsageError(f"a time limit of {time_limit} s leaves no time; give more than 0")
    [solution] = solve_all([as_instance(instance)], Watch(time_limit))
    if isinstance(solution.schedule, InvalidInstance):
        raise solution.schedule
    return solution.schedule


def omega_matrix(instance: Instance | Mapping[str, Any]) -> Floats:
    """Ω, with a row for each job in input order and a column for each position. A forbidden cell is +inf."""
    instance = as_instance(instance)
    if reason := why_no_omega(instance):
        raise UsageError(f"{instance.name} has no Ω: {reason}")
    return omega_block(instance, slice(None))


def omega_block(instance: Instance, jobs: slice) -> Floats:
    """Some rows of the Ω of an instance that has one."""
    stack = Stack([instance])
    if is_paper_model(stack)[0]:
        rows: Floats = omega_rows(stack, jobs)[0]
        return rows
    return machine_omega(Shop(instance), 0, len(instance), jobs)


def why_no_omega(instance: Instance) -> str | None:
    if not uses_shop_model(instance) or is_paper_model(Stack([instance]))[0]:
        return None
    shop = Shop(instance)
    if reason := without_omega(shop):
        return reason
    if len(shop.machines) > 1:
        return "on several machines there is one for each split of the job count"
    return (
        "with setup times or speeds it is too large to hold" if shop.size > MAX_SHOP_ASSIGNMENT_JOBS else None
    )


def solve_all(instances: Sequence[Instance], watch: Watch = UNWATCHED) -> list[Solution]:
    """Solve many instances, far faster than one by one and with the same results."""
    solutions: dict[int, Solution] = {}
    for method, places, stack in _shared_out(instances, watch):
        started = perf_counter()
        solved = list(method.solve(stack, [instances[place].name for place in places]))
        seconds = (perf_counter() - started) / len(places)
        solutions |= {place: Solution(*pair, seconds) for place, pair in zip(places, solved, strict=True)}
    return [solutions[place] for place in range(len(instances))]


def choose(instance: Instance) -> Choice:
    method, _, stack = next(_shared_out([instance], UNWATCHED))
    return Choice(method, stack)


def search_for(instance: Instance) -> Choice | None:
    """The choice if it is a search, which alone obeys a `Watch`. This is quick for the paper's model."""
    return choice if uses_shop_model(instance) and (choice := choose(instance)).is_search else None


def seconds_by_size(jobs: int) -> float:
    """Roughly how long a solve takes in the paper's model, which spares choosing a method."""
    return methods.seconds_needed(jobs)


def prepare_for_most() -> None:
    """Load what most solves need, before any instance is known."""
    assignment.load_scipy()


def _shared_out(instances: Sequence[Instance], watch: Watch) -> Iterator[tuple[Method, list[int], Stack]]:
    """Stacks of instances that go to one method, the first that applies, with their places in `instances`."""
    side_by_side: tuple[Method, ...] = (methods.Sort(), methods.Assignment())
    one_by_one: tuple[Method, ...] = (methods.ShopAssignment(), Search(watch))
    for places, stack in stacks(instances, _STACK_CELLS):
        for method in side_by_side:
            if places and (chosen := method.applies(stack)).any():
                yield method, np.array(places)[chosen].tolist(), stack.subset(chosen)
                places = np.array(places)[~chosen].tolist()
                stack = stack.subset(~chosen) if places else stack
        for place in places:
            alone = Stack([instances[place]])
            yield next(method for method in one_by_one if method.applies(alone)[0]), [place], alone

"""The sort and the assignments, as the solver sees them."""

from collections.abc import Iterator, Sequence

import numpy as np

from omegaplan.arrays import Floats, Mask
from omegaplan.errors import InvalidInstance
from omegaplan.exact import assignment, splits
from omegaplan.exact.machine_omega import best_resources
from omegaplan.exact.omega import Factors
from omegaplan.exact.sorting import factorise, sort_jobs
from omegaplan.exact.ties import earlier_dates_first
from omegaplan.model.separability import is_sortable
from omegaplan.model.shop import Shop
from omegaplan.model.stack import Stack
from omegaplan.model.structure import is_paper_model, without_omega
from omegaplan.schedules.from_lineup import build_schedule
from omegaplan.schedules.from_positions import build_schedules
from omegaplan.schedules.schedule import Schedule

Solved = Iterator[tuple[Schedule | InvalidInstance, Floats | Factors | None]]


def seconds_needed(size: int) -> float:
    """A generous estimate for either method, which needs only the number of jobs."""
    return (size**2 / 20 + size**3 / 2000) / 1e6


class Sort:
    def applies(self, stack: Stack) -> Mask:
        is_paper = is_paper_model(stack)
        return is_paper & is_sortable(stack) if is_paper.any() else is_paper

    def seconds_needed(self, stack: Stack) -> float:
        return seconds_needed(stack.size)

    def memory_needed(self, stack: Stack) -> int:
        return 400 * stack.size

    def prepare(self, stack: Stack) -> None:
        """NumPy is all that it needs."""

    def solve(self, stack: Stack, names: Sequence[str]) -> Solved:
        factors = factorise(stack)
        schedules = build_schedules(stack, names, earlier_dates_first(stack, sort_jobs(factors)), "sort")
        return zip(schedules, map(Factors, *factors), strict=True)


class Assignment:
    def applies(self, stack: Stack) -> Mask:
        return is_paper_model(stack)

    def seconds_needed(self, stack: Stack) -> float:
        return seconds_needed(stack.size)

    def memory_needed(self, stack: Stack) -> int:
        return assignment.memory_needed(stack)

    def prepare(self, stack: Stack) -> None:
        assignment.prepare(stack)

    def solve(self, stack: Stack, names: Sequence[str]) -> Solved:
        positions, omega = assignment.assign(stack)
        schedules = build_schedules(stack, names, earlier_dates_first(stack, positions), "assignment")
        return zip(schedules, [None] * len(names) if omega is None else omega, strict=True)


class ShopAssignment:
    """The assignment with speeds, own setups and several machines."""

    def applies(self, stack: Stack) -> Mask:
        shops = map(Shop, stack.members)
        return np.array([not without_omega(shop) and bool(splits.cells_needed(shop)) for shop in shops])

    def seconds_needed(self, stack: Stack) -> float:
        cells = splits.cells_needed(Shop(stack.members[0])) or 0
        return 0.002 + cells / 5e6 + seconds_needed(stack.size)

    def memory_needed(self, stack: Stack) -> int:
        return (50 << 20) + 64 * stack.size**2 + 24 * (splits.cells_needed(Shop(stack.members[0])) or 0)

    def prepare(self, stack: Stack) -> None:
        assignment.load_scipy()

    def solve(self, stack: Stack, names: Sequence[str]) -> Solved:
        for shop, name in zip(map(Shop, stack.members), names, strict=True):
            lineup = splits.best_lineup(shop)
            yield build_schedule(shop, name, lineup, best_resources(shop, lineup), "assignment"), None

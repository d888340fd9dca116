"""The search, as the solver sees it."""

from collections.abc import Iterator, Sequence

import numpy as np

from omegaplan.arrays import Mask
from omegaplan.errors import InvalidInstance
from omegaplan.exact.assignment import load_scipy
from omegaplan.model.shop import Shop
from omegaplan.model.stack import Stack
from omegaplan.model.structure import is_searchable
from omegaplan.schedules.schedule import Schedule
from omegaplan.search.budget import seconds_expected
from omegaplan.search.watch import Pace, Watch

# Numba and its compiler, and the tables of the bounds and proofs.
_BASE_BYTES = 400 << 20


class Search:
    def __init__(self, watch: Watch) -> None:
        self._watch = watch

    def applies(self, stack: Stack) -> Mask:
        return np.array([is_searchable(Shop(member)) for member in stack.members])

    def seconds_needed(self, stack: Stack) -> float:
        return seconds_expected(Shop(stack.members[0]))

    def memory_needed(self, stack: Stack) -> int:
        return _BASE_BYTES + stack.size * (4000 + 300 * len(Shop(stack.members[0]).machines))

    def prepare(self, stack: Stack) -> None:
        from omegaplan.search.pipeline import load

        load_scipy()
        load()

    def solve(self, stack: Stack, names: Sequence[str]) -> Iterator[tuple[Schedule | InvalidInstance, None]]:
        from omegaplan.search.pipeline import load, search

        for member, name in zip(stack.members, names, strict=True):
            if self._watch.time_limit is not None:
                load()  # compiling must not use up the limit
            yield search(Shop(member), name, Pace(self._watch)), None

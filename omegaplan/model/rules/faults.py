"""Collects what the rules find."""

from collections.abc import Sequence

import numpy as np

from omegaplan.arrays import Mask
from omegaplan.errors import InvalidInstance
from omegaplan.model.stack import Stack


class Faults:
    def __init__(self, stack: Stack, per_rule: int) -> None:
        self.found: dict[int, list[InvalidInstance]] = {}
        self.per_rule = per_rule
        self._stack = stack
        self._places: Sequence[int] = range(stack.shape[0])

    def about(self, part: Stack, places: Sequence[int]) -> "Faults":
        """The same collection, for a stack of the instances in these places."""
        faults = Faults(part, self.per_rule)
        faults.found, faults._places = self.found, places
        return faults

    def count(self, index: int) -> int:
        return len(self.found.get(self._places[index], ()))

    def add(self, index: int, jobs: tuple[int, ...], field: str, problem: str) -> None:
        """Blame jobs of the stack's instance `index`, or the whole instance if there are none."""
        job_id = self._stack.tables[index].job_id(jobs[0]) if jobs else None
        self.found.setdefault(self._places[index], []).append(InvalidInstance(problem, field, job_id, jobs))

    def where(self, broken: Mask, field: str, problem: str) -> None:
        """Blame the jobs that a mask marks. `problem` may name their fields in braces."""
        if not broken.any():
            return
        for index in np.flatnonzero(broken.any(axis=1)).tolist():
            for job in np.flatnonzero(broken[index])[: self.per_rule].tolist():
                values = zip(self._stack.fields, self._stack.values[:, index, job].tolist(), strict=True)
                self.add(
                    index,
                    (job,),
                    field,
                    problem.format_map({name: f"{value:.12g}" for name, value in values}),
                )

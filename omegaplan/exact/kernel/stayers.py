"""Jobs too dear to move are ranked where they stood, so that a sample holds each with its column.

Sampled apart, they would have to move, and the sample's prices would be all move costs.
"""

from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Indices
from omegaplan.exact.kernel.cells import cells_at
from omegaplan.exact.kernel.problem import Problem

# Where more jobs than this want to move, they push the others along.
_MOST_RESTLESS = 0.1


class Stayers(NamedTuple):
    """A guess that only ranks rows. The optimum may still move any of them."""

    rows: Indices
    columns: Indices

    def seat(self, order: Indices) -> Indices:
        """Rank each of them at its column, and the other rows in the gaps, in their order."""
        if not self.rows.size:
            return order
        seated = np.full_like(order, -1)
        seated[self.columns] = self.rows
        seated[seated < 0] = order[~np.isin(order, self.rows)]
        return seated


def find_stayers(problem: Problem) -> Stayers:
    """The rows that would pay more on either side of their previous position, if nearly all would."""
    jobs, by_position = problem.jobs, np.argsort(problem.columns.first)
    rows, last = np.flatnonzero(jobs["move_cost"]), len(jobs) - 1
    rows = rows[np.argsort(jobs["previous"][rows], kind="stable")]
    places = np.searchsorted(problem.columns.first[by_position], jobs["previous"][rows]).clip(max=last)
    before, own, after = (
        cells_at(problem, rows, by_position[(places + step).clip(0, last)]) for step in (-1, 0, 1)
    )
    stays = (own <= np.minimum(before, after)) & np.isfinite(own)
    if np.count_nonzero(~stays) > _MOST_RESTLESS * len(rows):
        stays[:] = False
    return Stayers(rows[stays], by_position[_part(places[stays], len(jobs))])


def _part(places: Indices, size: int) -> Indices:
    """Push rising places apart until no two are the same, within range(size)."""
    earlier = np.arange(len(places))
    return np.minimum(np.maximum.accumulate(places - earlier), size - len(places)) + earlier

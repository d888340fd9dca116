"""Paths on the grid that run each job exactly once: nearly exact, but only for one machine and few jobs."""

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.compiler import compiled
from omegaplan.search.bounds.grid import Grid
from omegaplan.search.bounds.paths import IMPOSSIBLE, spread, try_job

_MOST_CELLS = 10_000_000


def values_by_set(grid: Grid) -> Floats | None:
    """(sets, times): the least cost of the jobs whose bits are set, from each time on. None if too large."""
    size, width = len(grid.arrival), 2 * grid.last + 2
    if width << size > _MOST_CELLS:
        return None
    values = np.full((1 << size, width), IMPOSSIBLE)
    values[0] = grid.span_price[0] * grid.step * np.minimum(np.arange(width), grid.last)
    _fill(grid, values, np.zeros(width))
    return values


@compiled
def _fill(grid: Grid, values: Floats, spare: Floats) -> None:
    size = len(grid.arrival)
    for jobs in range(1, len(values)):
        place = size
        for job in range(size):
            place -= (jobs >> job) & 1
        for job in range(size):
            if (jobs >> job) & 1:
                try_job(grid, 0, place, job, 0.0, values[jobs], values[jobs ^ (1 << job)], spare)
        spread(values[jobs], grid.band[0, place, 0], grid.band[0, place, 1])

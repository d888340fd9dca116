"""A partial assignment with its prices. No placed job would pay less in another column that it knows."""

from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.compiler import inlined
from omegaplan.exact.kernel.problem import NONE


class Matching(NamedTuple):
    """`cell` is each row's cost in its own column. `prices` only ever rise."""

    prices: Floats
    column_of: Indices
    row_at: Indices
    cell: Floats

    @classmethod
    def empty(cls, prices: Floats) -> "Matching":
        size = len(prices)
        return cls(prices, np.full(size, NONE, np.intp), np.full(size, NONE, np.intp), np.zeros(size))


class Paths(NamedTuple):
    """A search's tree. A column is `distance` away, by way of the row `via`, which costs `cell` there."""

    distance: Floats
    via: Indices
    cell: Floats
    settled: Indices

    @classmethod
    def empty(cls, size: int) -> "Paths":
        return cls(np.full(size, np.inf), np.empty(size, np.intp), np.empty(size), np.empty(size, np.intp))


@inlined
def augment(matching: Matching, paths: Paths, settled: int, end: int, end_distance: float) -> None:
    """Shift the rows along the path to the free column `end`, and price the nearer columns up to it."""
    for column in paths.settled[:settled]:
        matching.prices[column] += max(end_distance - paths.distance[column], 0.0)
        paths.distance[column] = np.inf
    while end != NONE:
        row = paths.via[end]
        matching.row_at[end], matching.cell[row] = row, paths.cell[end]
        matching.column_of[row], end = end, matching.column_of[row]

"""A row's cheap columns may lie in several valleys, as on both sides of a peak in the weights.

A slight error in the prices puts all of the cheapest in one. A list needs a way into the others too.
"""

from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.compiler import helper, inlined
from omegaplan.exact.kernel.cells import fill_cells
from omegaplan.exact.kernel.outline import Outline
from omegaplan.exact.kernel.problem import Problem

VALLEYS = 12
# So many valleys are kept however high they lie. The rim of the lowest is so many blocks from its bottom.
_FEWEST, _RIM = 3, 2
# Bounds this close, as a share, differ only by rounding.
_FLAT = 1e-11
# Enough to number the columns of the widest block.
_PLACE_BITS = 0x3FF


class Valleys(NamedTuple):
    """One row's lowest valleys: the block at the bottom of each, and the columns around its cheapest."""

    block: Indices
    column: Indices
    cell: Floats

    @classmethod
    def empty(cls) -> "Valleys":
        return cls(np.zeros(VALLEYS, np.intp), np.zeros(VALLEYS, np.intp), np.full(VALLEYS, np.inf))


@helper
def find_valleys(problem: Problem, prices: Floats, outline: Outline, row: int, valleys: Valleys) -> None:
    """Fill `valleys` from the row's bounds. A lone valley is left to the lanes."""
    bounds = outline.bounds[: len(outline.unread)]
    count = _find_bottoms(bounds, valleys.block)
    if count > _FEWEST:
        # A row would sooner climb the side of its lowest valley than go to one above that.
        lowest = valleys.block[0]
        rim = max(bounds[max(lowest - _RIM, 0)], bounds[min(lowest + _RIM, len(bounds) - 1)])
        while count > _FEWEST and bounds[valleys.block[count - 1]] > rim:
            count -= 1
    for valley in range(VALLEYS):
        valleys.cell[valley] = np.inf
    if count < 2:
        return
    job, width = problem.jobs[row], VALLEYS // count
    for valley in range(count):
        start = valleys.block[valley] * outline.width
        cells, block_prices = outline.cells[: len(prices) - start], prices[start:]
        fill_cells(job, problem.corners, problem.columns, start, cells)
        first = max(min(_cheapest(cells, block_prices) - width // 2, len(cells) - width), 0)
        for step in range(min(width, len(cells))):
            slot = valley * width + step
            valleys.column[slot], valleys.cell[slot] = start + first + step, cells[first + step]


@inlined
def _cheapest(cells: Floats, prices: Floats) -> int:
    """The place of the least charge, but for its last bits.

    Charges are not negative, so they rank as their bits do, and the least of integers is vectorised.
    """
    least = np.int64(2**63 - 1)
    for offset in range(len(cells)):
        least = min(least, np.float64(cells[offset] + prices[offset]).view(np.int64) & ~_PLACE_BITS | offset)
    return int(least & _PLACE_BITS)


@inlined
def _find_bottoms(bounds: Floats, bottoms: Indices) -> int:
    """Collect the blocks that are bounded lower than their neighbours, lowest first, and count them."""
    count, before, last = 0, np.inf, len(bounds) - 1
    for block in range(last + 1):
        bound = bounds[block]
        if bound < before * (1 - _FLAT) and bound * (1 - _FLAT) <= bounds[min(block + 1, last)]:
            place = count
            while place and bound < bounds[bottoms[place - 1]]:
                if place < VALLEYS:
                    bottoms[place] = bottoms[place - 1]
                place -= 1
            if place < VALLEYS:
                bottoms[place] = block
            count = min(count + 1, VALLEYS)
        before = bound
    return count

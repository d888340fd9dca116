"""Bounds that let a job pass over whole blocks of columns.

A cell is concave in the column's weight. So is a cell plus any straight line that lies under the
block's prices, and a concave function is least at an end. Two made-up columns, the block's lightest
and heaviest with that line's prices and with the most learning and least distance in the block,
therefore bound every real one from below.
"""

import math
from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.compiler import helper, inlined
from omegaplan.exact.kernel.cells import fill_cells
from omegaplan.exact.kernel.problem import NONE, Columns, Problem

_BOUNDS_AT_ONCE = 128


class Outline(NamedTuple):
    """Block b has `width` columns, and its ends are `ends[2b]` and `ends[2b + 1]`. The rest is workspace."""

    width: int
    ends: Columns
    prices: Floats
    bounds: Floats
    unread: Indices
    cells: Floats


def block_width(size: int) -> int:
    """Bounding all the blocks should take about as long as reading the few that are left."""
    return 16 * max(1, round(math.sqrt(size) / 32))


def outline(columns: Columns, prices: Floats) -> Outline:
    width = block_width(len(prices))

    def blocks(values: Floats) -> Floats:
        return np.append(values, np.full(-len(values) % width, values[-1])).reshape(-1, width)

    weight, price = blocks(columns.weight), blocks(prices)
    ends = np.stack([weight.argmin(axis=1), weight.argmax(axis=1)], axis=1)
    end_weight, end_price = np.take_along_axis(weight, ends, axis=1), np.take_along_axis(price, ends, axis=1)
    span = np.diff(end_weight)
    line = end_price[:, :1] + (weight - end_weight[:, :1]) / np.where(span > 0, span, 1) * np.diff(end_price)
    end_price -= (line - price).max(axis=1, keepdims=True)
    made_up = Columns(
        end_weight.ravel(),
        np.take_along_axis(blocks(columns.log_weight), ends, axis=1).ravel(),
        blocks(columns.log_repetitions).max(axis=1).repeat(2),
        blocks(columns.first).min(axis=1).repeat(2),
        blocks(columns.last).max(axis=1).repeat(2),
    )
    return Outline(
        width, made_up, end_price.ravel(), np.empty(ends.size), np.empty(len(ends), np.intp), np.empty(width)
    )


@helper
def bound_blocks(problem: Problem, outline: Outline, row: int) -> int:
    """Find the least that each block can charge the row, mark them all unread, and count them."""
    job, bounds, prices = problem.jobs[row], outline.bounds, outline.prices
    # Most short runs are past the job's learning, or at a bound on its resource, and need no power.
    for start in range(0, len(bounds), _BOUNDS_AT_ONCE):
        fill_cells(job, problem.corners, outline.ends, start, bounds[start : start + _BOUNDS_AT_ONCE])
    for block in range(len(outline.unread)):
        light, heavy = 2 * block, 2 * block + 1
        bounds[block] = min(bounds[light] + prices[light], bounds[heavy] + prices[heavy])
        outline.unread[block] = block
    return len(outline.unread)


@inlined
def next_block(outline: Outline, unread: int, limit: float) -> tuple[int, int]:
    """The unread block with the least bound under `limit`, or NONE, and the count of those under it."""
    best, least, kept = NONE, limit, 0
    for block in outline.unread[:unread]:
        bound = outline.bounds[np.uintp(block)]
        if bound < limit:
            outline.unread[kept] = block
            kept += 1
            if bound < least:
                best, least = block, bound
    return best, kept


@inlined
def read_block(problem: Problem, outline: Outline, row: int, block: int) -> tuple[int, Floats]:
    """The block's first column, and the row's cells in it."""
    outline.bounds[block] = np.inf
    start = block * outline.width
    cells = outline.cells[: len(problem.columns.weight) - start]
    fill_cells(problem.jobs[row], problem.corners, problem.columns, start, cells)
    return start, cells

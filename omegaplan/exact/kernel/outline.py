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
from omegaplan.compiler import compiled, helper, inlined
from omegaplan.exact.kernel.cells import fill_cells
from omegaplan.exact.kernel.problem import NONE, Columns, Problem
from omegaplan.exact.kernel.tilt import Tilted, fit_tilts, tilt_ends

_BOUNDS_AT_ONCE = 128


class Outline(NamedTuple):
    """Block b has `width` columns, and its ends are `ends[2b]` and `ends[2b + 1]`, at `prices`.

    The ends are made from `end_columns`, and each column lies a share `along` the way between its
    block's. The rest is workspace.
    """

    width: int
    is_tilted: bool
    tilted: Tilted
    ends: Columns
    end_columns: Indices
    along: Floats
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

    weight, log_repetitions = blocks(columns.weight), blocks(columns.log_repetitions)
    tilt = fit_tilts(weight, log_repetitions, blocks(prices))
    fewest, most = log_repetitions.min(axis=1), log_repetitions.max(axis=1)
    log_factor = tilt[:, None] * (log_repetitions - most[:, None])
    weight, log_weight = weight * np.exp(log_factor), blocks(columns.log_weight) + log_factor
    ends = np.stack([weight.argmin(axis=1), weight.argmax(axis=1)], axis=1)
    ends += np.arange(0, weight.size, width)[:, None]
    end_weight, end_columns = weight.take(ends), ends.ravel()
    span = np.diff(end_weight)
    first, last = blocks(columns.first).min(axis=1), blocks(columns.last).max(axis=1)
    tilt, fewest, most, first, last = np.repeat([tilt, fewest, most, first, last], 2, axis=1)
    made = Outline(
        width=width,
        is_tilted=bool(tilt.any()),
        tilted=Tilted(tilt, weight.take(end_columns), log_weight.take(end_columns), fewest, most),
        ends=Columns(end_weight.ravel(), log_weight.take(end_columns), most.copy(), first, last),
        end_columns=np.minimum(end_columns, len(prices) - 1),
        along=((weight - end_weight[:, :1]) / np.where(span > 0, span, 1)).ravel(),
        prices=np.empty(ends.size),
        bounds=np.empty(ends.size),
        unread=np.empty(len(ends), np.intp),
        cells=np.empty(width),
    )
    reprice(made, prices)
    return made


@compiled
def reprice(outline: Outline, prices: Floats) -> None:
    """Lay each block's line just under its prices. The old one stays true as they rise, but grows loose."""
    for block in range(len(outline.unread)):
        light, heavy = prices[outline.end_columns[2 * block]], prices[outline.end_columns[2 * block + 1]]
        start, excess = block * outline.width, 0.0
        along = outline.along[start:]
        for offset, price in enumerate(prices[start : start + outline.width]):
            excess = max(excess, light + along[offset] * (heavy - light) - price)
        outline.prices[2 * block], outline.prices[2 * block + 1] = light - excess, heavy - excess


@helper
def bound_blocks(problem: Problem, outline: Outline, row: int) -> int:
    """Find the least that each block can charge the row, mark them all unread, and count them."""
    job, bounds, prices = problem.jobs[row], outline.bounds, outline.prices
    if outline.is_tilted:
        tilt_ends(job, outline.tilted, outline.ends)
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


@inlined
def any_under(cells: Floats, prices: Floats, limit: float) -> bool:
    """A vectorised look, which spares most blocks of a loose outline the slow one."""
    count = 0
    for offset in range(len(cells)):
        count += cells[offset] + prices[offset] < limit
    return count > 0

"""Each row's short list of cheap columns. A column's charge is its cell plus its price."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from omegaplan.arrays import Floats, Indices
from omegaplan.compiler import compiled, inlined
from omegaplan.exact.kernel.cells import fill_cells
from omegaplan.exact.kernel.matching import Matching
from omegaplan.exact.kernel.outline import Outline, any_under, bound_blocks, next_block, read_block
from omegaplan.exact.kernel.prefetch import prefetch
from omegaplan.exact.kernel.problem import NOISE, NONE, Problem
from omegaplan.exact.kernel.valleys import VALLEYS, Valleys, find_valleys

# A list holds the cheapest column of each lane, each lane's best runner-up so far, the bottom
# of each valley, the band of columns around the row's last place, a leap to either side, and its anchor.
_LANES = 16
_BAND = 7
_FIXED = 2 * _LANES + VALLEYS
_LEAPS = (5, 10, 20, 40, 80)
_SLOTS = _FIXED + _BAND + 3


class Candidates(NamedTuple):
    """Prices only rise, so a column that is not on a row's list charges it at least `floor` for good.

    The rest is workspace for one row's scan.
    """

    column: NDArray[np.uint32]
    cell: Floats
    floor: Floats
    lane_column: Indices
    lane_cell: Floats
    lane_charge: Floats
    valleys: Valleys

    @classmethod
    def empty(cls, size: int) -> "Candidates":
        return cls(
            column=np.zeros((size, _SLOTS), np.uint32),
            cell=np.full((size, _SLOTS), np.inf),
            floor=np.full(size, -np.inf),
            lane_column=np.zeros(2 * _LANES, np.intp),
            lane_cell=np.empty(2 * _LANES),
            lane_charge=np.empty(2 * _LANES),
            valleys=Valleys.empty(),
        )


@inlined
def prefetch_list(candidates: Candidates, row: int) -> None:
    prefetch(candidates.column[row], 0, _SLOTS)
    prefetch(candidates.cell[row], 0, _SLOTS)


@compiled
def list_fixed(problem: Problem, places: Indices, anchors: Indices, candidates: Candidates) -> None:
    """List what a scan leaves alone. The bands join tied columns, and the anchors are a full assignment.

    Only a few rows can pass any point by the bands. Without the leaps, one more would take a dear detour.
    """
    size = len(anchors)
    width = min(_BAND, size)
    for row in range(size):
        job, columns, cells = problem.jobs[row], candidates.column[row], candidates.cell[row]
        start = max(min(places[row] - width // 2, size - width), 0)
        fill_cells(job, problem.corners, problem.columns, start, cells[_FIXED : _FIXED + width])
        for slot in range(width):
            columns[_FIXED + slot] = start + slot
        leap = _LEAPS[places[row] % len(_LEAPS)]
        singles = max(places[row] - leap, 0), min(places[row] + leap, size - 1), anchors[row]
        for slot, column in enumerate(singles, _FIXED + _BAND):
            fill_cells(job, problem.corners, problem.columns, column, cells[slot : slot + 1])
            columns[slot] = column


@compiled
def review_rows(
    problem: Problem, outline: Outline, candidates: Candidates, matching: Matching, with_valleys: bool
) -> None:
    """Bring the lists up to date, and free each row that any column would charge less than its own."""
    prices, scanned_kind, floor = matching.prices, NONE, np.inf
    for row in range(len(prices)):
        own = matching.column_of[row]
        to_beat = np.inf if own == NONE else (matching.cell[row] + prices[own]) * (1 - 4 * NOISE)
        if to_beat <= candidates.floor[row]:
            continue
        if problem.jobs[row].kind != scanned_kind:
            scanned_kind, near = problem.jobs[row].kind, row if own == NONE else own
            floor = scan_lanes(problem, prices, outline, candidates, row, near, with_valleys)
        candidates.floor[row] = floor
        if list_lanes(prices, candidates, row, with_valleys) < to_beat and own != NONE:
            matching.column_of[row] = matching.row_at[own] = NONE


@inlined
def scan_lanes(
    problem: Problem,
    prices: Floats,
    outline: Outline,
    candidates: Candidates,
    row: int,
    near: int,
    with_valleys: bool,
) -> float:
    """Find the cheapest column in each lane, and give the least charge among all the others.

    A lane is every sixteenth column. Cheap columns are mostly neighbours, so this finds nearly the
    cheapest sixteen without sorting. A runner-up is only the best that was read on the way.
    """
    columns, lane_cells, best = candidates.lane_column, candidates.lane_cell, candidates.lane_charge
    for lane in range(2 * _LANES):
        best[lane] = lane_cells[lane] = np.inf
    unread = bound_blocks(problem, outline, row)
    if with_valleys:
        find_valleys(problem, prices, outline, row, candidates.valleys)
    block, floor = near // outline.width, np.inf
    while block != NONE:
        start, cells = read_block(problem, outline, row, block)
        block_prices = prices[start:]
        for offset in range(len(cells) if any_under(cells, block_prices, floor) else 0):
            charge, lane = cells[offset] + block_prices[offset], offset & (_LANES - 1)
            slot = _LANES + lane
            if charge < best[slot]:
                floor = min(floor, max(charge, best[lane]))
                if charge < best[lane]:
                    best[slot], columns[slot], lane_cells[slot] = best[lane], columns[lane], lane_cells[lane]
                    slot = lane
                best[slot], columns[slot], lane_cells[slot] = charge, start + offset, cells[offset]
        block, unread = next_block(outline, unread, floor * (1 - NOISE))
    return floor


@inlined
def list_lanes(prices: Floats, candidates: Candidates, row: int, with_valleys: bool) -> float:
    """Put the scanned lanes on the row's list, and give their least charge."""
    columns, cells, least = candidates.column[row], candidates.cell[row], np.inf
    for lane in range(_LANES):
        column, spare = candidates.lane_column[lane], _LANES + lane
        if columns[lane] != column and (
            columns[spare] == column
            or cells[lane] + prices[columns[lane]] < cells[spare] + prices[columns[spare]]
        ):
            columns[spare], cells[spare] = columns[lane], cells[lane]
        if candidates.lane_charge[spare] < cells[spare] + prices[columns[spare]] or columns[spare] == column:
            columns[spare], cells[spare] = candidates.lane_column[spare], candidates.lane_cell[spare]
        columns[lane], cells[lane] = column, candidates.lane_cell[lane]
        least = min(least, candidates.lane_charge[lane])
    for valley in range(VALLEYS if with_valleys else 0):
        slot = 2 * _LANES + valley
        columns[slot], cells[slot] = candidates.valleys.column[valley], candidates.valleys.cell[valley]
    return least

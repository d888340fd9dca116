"""Shortest augmenting paths, over the candidate lists.

Where a list may be too short, a sweep reads the rest of the row: always for the free row that a
search starts from, and for the others if it is `thorough`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from omegaplan.arrays import Floats, Indices
from omegaplan.compiler import compiled, helper, inlined
from omegaplan.exact.kernel.candidates import Candidates, prefetch_list
from omegaplan.exact.kernel.heap import Heap, drop_first, lift
from omegaplan.exact.kernel.matching import Matching, Paths, augment
from omegaplan.exact.kernel.outline import Outline, any_under, bound_blocks, next_block, read_block
from omegaplan.exact.kernel.problem import NOISE, NONE, Problem

_MOST_TIES = 32


class Search(NamedTuple):
    """Workspace. In the heap, entry `size + row` stands for all the columns missing from the row's list."""

    paths: Paths
    heap: Heap
    swept_column: NDArray[np.uint32]
    swept_cell: Floats
    settled_in_block: Indices

    @classmethod
    def empty(cls, size: int) -> "Search":
        swept = np.empty(size, np.uint32), np.empty(size)
        return cls(Paths.empty(size), Heap.empty(2 * size), *swept, np.zeros(size, np.intp))


@compiled
def place_rows(
    problem: Problem,
    outline: Outline,
    candidates: Candidates,
    matching: Matching,
    search: Search,
    rows: Indices,
    thorough: bool,
) -> int:
    """Give each of these free rows a column, and count the blocks swept. The anchors make sure of a path."""
    swept = 0
    for row in rows:
        swept += _place(problem, outline, candidates, matching, search, row, thorough)
    return swept


@inlined
def _place(
    problem: Problem,
    outline: Outline,
    candidates: Candidates,
    matching: Matching,
    search: Search,
    row: int,
    thorough: bool,
) -> int:
    """Dijkstra's method. A column is further than the row's own by what more it would charge the row."""
    paths, heap, prices = search.paths, search.heap, matching.prices
    size, distance = len(prices), paths.distance
    end, end_distance, limit = NONE, np.inf, np.inf
    settled = waiting = swept = 0
    own_distance = own_charge = reached = 0.0
    start, by_list, tied_from = row, True, np.inf
    while True:
        columns, cells = candidates.column[row], candidates.cell[row]
        if not by_list:
            count, read = _sweep(problem, outline, matching, search, row, own_distance - own_charge, limit)
            columns, cells = search.swept_column[:count], search.swept_cell[:count]
            swept += read
        for slot in range(len(columns)):
            column = columns[slot]
            charge = cells[slot] + prices[column]
            # Rounding must neither part a tie, nor bring a column nearer than one that is settled.
            reach = max(own_distance + (charge - own_charge), reached)
            if reach < min(distance[column], end_distance):
                paths.via[column], paths.cell[column] = row, cells[slot]
                if matching.row_at[column] == NONE:
                    # A free column wins a tie, or the search would cross every run of equal columns.
                    end, end_distance, limit = column, reach, reach - NOISE * charge
                    continue
                is_new = distance[column] == np.inf
                lift(heap, waiting if is_new else heap.place[column], column, reach)
                distance[column] = reach
                waiting += is_new
        # Without a look beyond its list, a free row may push its way along a very dear path.
        if by_list and (thorough or not settled):
            unlisted = max(own_distance + (candidates.floor[row] * (1 + NOISE) - own_charge), reached)
            if unlisted < limit:
                lift(heap, waiting, size + row, unlisted)
                waiting += 1
                tied_from = tied_from if settled else unlisted * (1 - 4 * NOISE)
        # In a long run of ties, the free row's sweep goes first. It may well find a free column among them.
        if settled >= _MOST_TIES and tied_from <= reached:
            lift(heap, heap.place[size + start], size + start, -np.inf)
        if not waiting or heap.distance[0] >= limit:
            break
        nearest, reached = heap.entry[0], max(heap.distance[0], reached)
        if nearest == size + start:
            tied_from = np.inf
        waiting -= 1
        drop_first(heap, waiting)
        if waiting and heap.entry[0] < size:
            prefetch_list(candidates, matching.row_at[heap.entry[0]])
        by_list = nearest < size
        if by_list:
            paths.settled[settled] = nearest
            settled += 1
            if thorough:
                search.settled_in_block[nearest // outline.width] += 1
        row = matching.row_at[nearest] if by_list else nearest - size
        own = matching.column_of[row]
        own_distance = 0.0 if own == NONE else distance[own]
        own_charge = 0.0 if own == NONE else matching.cell[row] + prices[own]

    augment(matching, paths, settled, end, end_distance)
    for entry in heap.entry[:waiting]:
        if entry < size:
            distance[entry] = np.inf
    if thorough:
        for block in range(len(outline.unread)):
            search.settled_in_block[block] = 0
    return swept


@helper
def _sweep(
    problem: Problem,
    outline: Outline,
    matching: Matching,
    search: Search,
    row: int,
    offset: float,
    limit: float,
) -> tuple[int, int]:
    """Collect the columns that the row brings nearer, up to `limit`. Count them, and the blocks read.

    `offset` turns a charge into a distance.
    """
    count, read, most = 0, 0, limit - offset
    unread = bound_blocks(problem, outline, row)
    for block in range(unread):
        if search.settled_in_block[block] == outline.width:
            outline.bounds[block] = np.inf
    block, unread = next_block(outline, unread, most * (1 - NOISE))
    while block != NONE:
        start, cells = read_block(problem, outline, row, block)
        read += 1
        prices, distance = matching.prices[start:], search.paths.distance[start:]
        for place in range(len(cells) if any_under(cells, prices, most) else 0):
            charge = cells[place] + prices[place]
            if charge < most and charge + offset < distance[place]:
                search.swept_column[count], search.swept_cell[count] = start + place, cells[place]
                count += 1
                if matching.row_at[start + place] == NONE:
                    most = charge
        block, unread = next_block(outline, unread, most * (1 - NOISE))
    return count, read

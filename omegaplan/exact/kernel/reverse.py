"""Shortest augmenting paths from the other end: a free column looks for a row, and prices fall.

A sample leaves some patches of columns too dear, and they stay free to the last. A row's search gets
there only by raising every other price, once for each column. From inside the patch the way is short.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from omegaplan.arrays import Floats, Indices
from omegaplan.compiler import compiled, inlined
from omegaplan.exact.kernel.candidates import Candidates
from omegaplan.exact.kernel.heap import Heap, drop_first, lift
from omegaplan.exact.kernel.matching import Matching, Paths
from omegaplan.exact.kernel.problem import NOISE, NONE
from omegaplan.exact.kernel.suitors import Suitors, find_suitors, prefetch_suitors


class Frontier(NamedTuple):
    """Workspace for the rows that a search has reached, and not yet settled.

    Earlier searches leave whole trees of ties, so most rows are settled by a tie soon after they are
    `touched`. They go on the heap only once no tie is left to follow.
    """

    heap: Heap
    is_on_heap: NDArray[np.bool_]
    touched: Indices
    is_touched: NDArray[np.bool_]
    nearer_slots: Indices


def fill_columns(candidates: Candidates, matching: Matching, heap: Heap, columns: Indices) -> None:
    """Give each of these free columns a row that lists it. The anchors make sure of a path."""
    size, suitors = len(matching.prices), find_suitors(candidates, matching)
    # A list is written one place past its end, which spares a branch.
    touched, slots = np.empty(size + 1, np.intp), np.empty(np.diff(suitors.start).max() + 1, np.intp)
    frontier = Frontier(heap, np.zeros(size, np.bool_), touched, np.zeros(size, np.bool_), slots)
    lowered = matching._replace(prices=matching.prices.copy())
    _fill_all(suitors, lowered, Paths.empty(size + 1), frontier, columns)
    # Only differences between prices count, and the floors and the outline rely on none falling.
    fall = matching.prices - lowered.prices
    matching.prices[:] += fall.max() - fall


@compiled
def _fill_all(
    suitors: Suitors, matching: Matching, paths: Paths, frontier: Frontier, columns: Indices
) -> None:
    for column in columns:
        _fill(suitors, matching, paths, frontier, column)


@inlined
def _fill(suitors: Suitors, matching: Matching, paths: Paths, frontier: Frontier, first: int) -> None:
    """Dijkstra's method. A row is further than a column by what more that would charge it than its own."""
    charges, distance, heap = suitors.charge, paths.distance, frontier.heap
    end, end_distance, limit = NONE, np.inf, np.inf
    settled = followed = touched = waiting = 0
    column, reached = first, 0.0
    while True:
        if followed + 1 < settled:
            prefetch_suitors(suitors, matching.column_of[paths.settled[followed + 1]])
        since, until, price = suitors.start[column], suitors.start[column + 1], matching.prices[column]
        rows, cells, nearer = suitors.row[since:until], suitors.cell[since:until], 0
        # Which rows come nearer is a toss-up to the processor, so they are picked without a branch.
        for slot in range(len(rows)):
            frontier.nearer_slots[np.uintp(nearer)] = slot
            reach = reached + max(cells[slot] + price - charges[rows[slot]], 0.0)
            nearer += reach < min(distance[rows[slot]], end_distance)
        for slot in frontier.nearer_slots[:nearer]:
            row = rows[slot]
            extra = cells[slot] + price - charges[row]
            reach = reached if extra <= NOISE / 4 * abs(charges[row]) else reached + extra
            if reach < min(distance[row], end_distance):
                paths.via[row], paths.cell[row] = column, cells[slot]
                if matching.column_of[row] == NONE:
                    end, end_distance, limit = row, reach, reach - NOISE * abs(charges[row])
                    continue
                distance[row] = reach
                paths.settled[np.uintp(settled)] = frontier.touched[np.uintp(touched)] = row
                settled += reach == reached
                touched += not frontier.is_touched[row]
                frontier.is_touched[row] = True
        if followed == settled:
            waiting, touched = _heap_touched(frontier, distance, reached, touched, waiting), 0
        while followed == settled and waiting and heap.distance[0] < limit:
            nearest = heap.entry[0]
            if heap.distance[0] == distance[nearest]:  # or else a tie has settled it since
                paths.settled[settled], reached = nearest, distance[nearest]
                settled += 1
            waiting -= 1
            drop_first(heap, waiting)
            frontier.is_on_heap[nearest] = False
        if followed == settled or reached >= limit:
            break
        column = matching.column_of[paths.settled[followed]]
        followed += 1

    matching.prices[first] -= end_distance
    _augment(charges, matching, paths, settled, end, end_distance)
    for left in frontier.touched[:touched], heap.entry[:waiting]:
        for unsettled in left:
            frontier.is_touched[unsettled] = frontier.is_on_heap[unsettled] = False
            distance[unsettled] = np.inf


@inlined
def _heap_touched(frontier: Frontier, distance: Floats, reached: float, touched: int, waiting: int) -> int:
    """Put the touched rows that no tie has settled on the heap, and give its new count."""
    heap = frontier.heap
    for row in frontier.touched[:touched]:
        frontier.is_touched[row] = False
        if distance[row] > reached:
            lift(heap, heap.place[row] if frontier.is_on_heap[row] else waiting, row, distance[row])
            waiting += not frontier.is_on_heap[row]
            frontier.is_on_heap[row] = True
    return waiting


@inlined
def _augment(
    charges: Floats, matching: Matching, paths: Paths, settled: int, end: int, end_distance: float
) -> None:
    """Price the settled rows' columns down to the free row `end`, and shift the rows along its path."""
    for row in paths.settled[:settled]:
        fall = max(end_distance - paths.distance[row], 0.0)
        matching.prices[matching.column_of[row]] -= fall
        charges[row] -= fall
        paths.distance[row] = np.inf
    while end != NONE:
        column = paths.via[end]
        matching.column_of[end], matching.cell[end] = column, paths.cell[end]
        matching.row_at[column], end = end, matching.row_at[column]

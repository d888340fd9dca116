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


class Suitors(NamedTuple):
    """The lists turned round: column c is listed by the rows from `start[c]` to `start[c + 1]`.

    `charge` is what each row pays, or for a free row the least on its list.
    """

    start: Indices
    row: NDArray[np.uint32]
    cell: Floats
    charge: Floats


def fill_columns(candidates: Candidates, matching: Matching, heap: Heap, columns: Indices) -> None:
    """Give each of these free columns a row that lists it. The anchors make sure of a path."""
    size, slots = len(matching.prices), candidates.cell.size
    suitors = Suitors(
        np.zeros(size + 2, np.intp), np.empty(slots, np.uint32), np.empty(slots), np.empty(size)
    )
    lowered = matching._replace(prices=matching.prices.copy())
    _fill_all(candidates, suitors, lowered, Paths.empty(size), heap, columns)
    # Only differences between prices count, and the floors and the outline rely on none falling.
    fall = matching.prices - lowered.prices
    matching.prices[:] += fall.max() - fall


@compiled
def _fill_all(
    candidates: Candidates, suitors: Suitors, matching: Matching, paths: Paths, heap: Heap, columns: Indices
) -> None:
    _turn_lists(candidates, matching, suitors)
    for column in columns:
        _fill(suitors, matching, paths, heap, column)


@inlined
def _turn_lists(candidates: Candidates, matching: Matching, suitors: Suitors) -> None:
    """A counting sort. Each start is kept one place late, and filling moves it on to the next one's."""
    start, prices = suitors.start, matching.prices
    for row in range(len(prices)):
        for slot, column in enumerate(candidates.column[row]):
            start[column + 2] += candidates.cell[row, slot] < np.inf
    for column in range(2, len(start)):
        start[column] += start[column - 1]
    for row in range(len(prices)):
        least = np.inf
        for slot, column in enumerate(candidates.column[row]):
            cell = candidates.cell[row, slot]
            if cell < np.inf:
                place = start[column + 1]
                suitors.row[place], suitors.cell[place], start[column + 1] = row, cell, place + 1
                least = min(least, cell + prices[column])
        own = matching.column_of[row]
        suitors.charge[row] = least if own == NONE else matching.cell[row] + prices[own]


@inlined
def _fill(suitors: Suitors, matching: Matching, paths: Paths, heap: Heap, first: int) -> None:
    """Dijkstra's method. A row is further than a column by what more that would charge it than its own."""
    prices, charges, distance = matching.prices, suitors.charge, paths.distance
    end, end_distance, limit = NONE, np.inf, np.inf
    settled = followed = waiting = 0
    column, reached = first, 0.0
    while True:
        since, until, price = suitors.start[column], suitors.start[column + 1], prices[column]
        rows, cells = suitors.row[since:until], suitors.cell[since:until]
        for slot in range(len(rows)):
            row = rows[slot]
            extra = cells[slot] + price - charges[row]
            reach = reached + max(extra, 0.0)
            if reach < min(distance[row], end_distance):
                is_tied = extra <= NOISE / 4 * abs(charges[row])
                reach = reached if is_tied else reach
                paths.via[row], paths.cell[row] = column, cells[slot]
                if matching.column_of[row] == NONE:
                    end, end_distance, limit = row, reach, reach - NOISE * abs(charges[row])
                    continue
                is_new = distance[row] == np.inf
                distance[row] = reach
                # Earlier searches leave whole trees of ties, which need no heap.
                if is_new and is_tied:
                    paths.settled[settled] = row
                    settled += 1
                else:
                    lift(heap, waiting if is_new else heap.place[row], row, reach)
                    waiting += is_new
        if followed == settled and waiting and heap.distance[0] < limit:
            paths.settled[settled], reached = heap.entry[0], heap.distance[0]
            settled += 1
            waiting -= 1
            drop_first(heap, waiting)
        if followed == settled or reached >= limit:
            break
        column = matching.column_of[paths.settled[followed]]
        followed += 1

    for entry in heap.entry[:waiting]:
        distance[entry] = np.inf
    prices[first] -= end_distance
    for nearer in paths.settled[:settled]:
        fall = max(end_distance - distance[nearer], 0.0)
        prices[matching.column_of[nearer]] -= fall
        charges[nearer] -= fall
        distance[nearer] = np.inf
    while end != NONE:
        column = paths.via[end]
        matching.column_of[end], matching.cell[end] = column, paths.cell[end]
        matching.row_at[column], end = end, matching.row_at[column]

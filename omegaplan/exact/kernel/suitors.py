"""The rows' lists turned round, so that a column knows which rows list it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from omegaplan.arrays import Floats, Indices
from omegaplan.compiler import compiled, inlined
from omegaplan.exact.kernel.candidates import Candidates
from omegaplan.exact.kernel.matching import Matching
from omegaplan.exact.kernel.prefetch import prefetch
from omegaplan.exact.kernel.problem import NONE


class Suitors(NamedTuple):
    """Column c is listed by the rows from `start[c]` to `start[c + 1]`.

    `charge` is what each row pays, or for a free row the least on its list.
    """

    start: Indices
    row: NDArray[np.uint32]
    cell: Floats
    charge: Floats


def find_suitors(candidates: Candidates, matching: Matching) -> Suitors:
    size, slots = len(matching.prices), candidates.cell.size
    suitors = Suitors(
        np.zeros(size + 2, np.intp), np.empty(slots, np.uint32), np.empty(slots), np.empty(size)
    )
    _turn_lists(candidates, matching, suitors)
    return suitors


@inlined
def prefetch_suitors(suitors: Suitors, column: int) -> None:
    since, until = suitors.start[column], suitors.start[column + 1]
    prefetch(suitors.row, since, until)
    prefetch(suitors.cell, since, until)


@compiled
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

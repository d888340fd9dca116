"""A merged cell holds its value once, but people mean it for every job that it spans."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from producer.reading.cells import Sheet, too_many_cells
from producer.reading.limits import MAX_CELLS


class Merge(NamedTuple):
    """Rows count from 1 and columns from 0; both ends belong to it."""

    top: int
    left: int
    bottom: int
    right: int


def spread(sheet: Sheet, merges: Iterable[Merge]) -> None:
    """Repeat each merged value downwards, and a number sideways too: text across columns is a title."""
    cells_left = MAX_CELLS
    for top, left, bottom, right in merges:
        first, end = bisect_left(sheet.numbers, top), bisect_right(sheet.numbers, bottom)
        if first >= end or sheet.numbers[first] != top or left >= len(sheet.rows[first]) or right < left:
            continue
        value = sheet.rows[first][left]
        stop = left + 1 if isinstance(value, str) else right + 1
        if (cells_left := cells_left - (end - first) * stop) < 0:
            raise too_many_cells(sheet.label)
        for row in sheet.rows[first:end]:
            row += [""] * (stop - len(row))
            row[left:stop] = [value] * (stop - left)

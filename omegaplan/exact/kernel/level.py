"""Solve one level exactly, from prices that are nearly right."""

import math

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.exact.kernel.anchors import admit, find_anchors
from omegaplan.exact.kernel.auction import mend_prices
from omegaplan.exact.kernel.candidates import Candidates, list_fixed, review_rows
from omegaplan.exact.kernel.matching import Matching
from omegaplan.exact.kernel.outline import Outline, outline, reprice
from omegaplan.exact.kernel.problem import NONE, Problem
from omegaplan.exact.kernel.reverse import fill_columns
from omegaplan.exact.kernel.search import Search, place_rows

# Rounds have stalled when so many in a row fail to cut the count of free rows to this share.
_PATIENCE = 3
_PROGRESS = 0.7
# Reading so many takes about as long as the auctions that would come next.
_BLOCKS_PER_ROW = 300
# In a round that places over this share of all rows, the same share of those may be left to the columns.
_LAST_SHARE = 0.1
# A sample's rounds end with one that places under this share of its rows.
_FEW, _MOST_SAMPLE_ROUNDS = 0.2, 6
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


def settle(problem: Problem, prices: Floats) -> Matching:
    """The optimum."""
    return _finish(Level(problem, prices - prices.min()))


def estimate(problem: Problem, prices: Floats) -> Matching:
    """A full assignment, with prices good enough for a sample.

    Where columns differ in two traits, a sample's own error exceeds what the last rounds would mend.
    The first ones matter: a short list's detours leave steps in the prices, which finer levels inherit.
    """
    level = Level(problem, prices - prices.min())
    if not level.has_two_traits:
        return _finish(level)
    for _ in range(_MOST_SAMPLE_ROUNDS):
        level.review()
        if level.place_once() < _FEW * len(prices):
            break
    return level.matching


def settle_thoroughly(problem: Problem, prices: Floats) -> Matching:
    """The optimum, by shortest paths alone. That is slower, but a list's detours never inflate a price."""
    level = Level(problem, prices)
    level.review()
    level.place_thoroughly(math.inf)
    return level.matching


def _finish(level: "Level") -> Matching:
    """Each stage is needed only if the one before gives up, and the last never does."""
    if not (level.place_by_lists() or level.place_thoroughly(_BLOCKS_PER_ROW * len(level.matching.prices))):
        level.start_over()
        if not level.place_by_lists():
            level.place_thoroughly(math.inf)
    return level.matching


class Level:
    """After a review, every placed row is in the cheapest of all its columns."""

    def __init__(self, problem: Problem, prices: Floats) -> None:
        size = len(prices)
        self.matching = Matching.empty(prices)
        self._problem, self._candidates, self._search = problem, Candidates.empty(size), Search.empty(size)
        self._blocks = outline(problem.columns, prices)
        self.has_two_traits = self._blocks.is_tilted
        # When turns are scattered evenly, each free row has a free column near it until the very end.
        self._turns = np.argsort(np.arange(size) * _GOLDEN_RATIO % 1)
        anchors = find_anchors(problem)
        admit(problem, anchors)
        list_fixed(problem, np.arange(size), anchors, self._candidates)

    def review(self) -> None:
        # Valleys are dear to find, and hardly move once the rows are placed.
        with_valleys = bool((self.matching.column_of == NONE).all())
        review_rows(self._problem, self._outline(), self._candidates, self.matching, with_valleys)

    def place_by_lists(self) -> bool:
        """Place the rows by their lists, free those that a look at every column would move, and repeat."""
        fewest, patience = math.inf, _PATIENCE
        while True:
            self.review()
            free = self._free_rows()
            if free.size < _PROGRESS * fewest:
                fewest, patience = free.size, _PATIENCE
            else:
                patience -= 1
            if not (free.size and patience):
                return not free.size
            self.place_once()

    def place_once(self) -> int:
        """Place all free rows by their lists, and count them. With two traits, the last go backwards."""
        free = self._free_rows()
        is_long = self.has_two_traits and free.size > _LAST_SHARE * self._turns.size
        left = int(_LAST_SHARE * free.size) if is_long else 0
        for rows in _batches(free[: free.size - left], 256, most=16):
            self._place(rows, thorough=False)
        if left:
            columns = self._turns.compress(self.matching.row_at[self._turns] == NONE)
            fill_columns(self._candidates, self.matching, self._search.heap, columns)
        # With this assignment on the lists, the next round cannot end on a dearer one.
        places = self.matching.column_of
        list_fixed(self._problem, places, places, self._candidates)
        return free.size

    def place_thoroughly(self, most_blocks: float) -> bool:
        """Place the free rows by searches that miss no column, unless that reads too many blocks."""
        for rows in _batches(self._free_rows(), 4, most=128):
            if most_blocks < 0:
                return False
            most_blocks -= self._place(rows, thorough=True)
        return True

    def start_over(self) -> None:
        """Free every row, and mend the prices."""
        prices = self.matching.prices
        # About what it costs to swap two neighbours.
        last_step = float(np.median(self.matching.cell)) / len(prices) ** 2
        mend_prices(self._problem, self._blocks, self._candidates, prices, last_step)
        self.matching = Matching.empty(prices)

    def _free_rows(self) -> Indices:
        return self._turns.compress(self.matching.column_of[self._turns] == NONE)

    def _outline(self) -> Outline:
        reprice(self._blocks, self.matching.prices)
        return self._blocks

    def _place(self, rows: Indices, thorough: bool) -> int:
        return place_rows(
            self._problem, self._outline(), self._candidates, self.matching, self._search, rows, thorough
        )


def _batches(rows: Indices, size: int, most: int) -> list[Indices]:
    """Rows are placed in batches, so that the outline can follow the prices between them."""
    return np.array_split(rows, min(len(rows) // size + 1, most))

"""Solve one level exactly, from prices that are nearly right."""

import math

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.kernel.anchors import admit, find_anchors
from omegaplan.kernel.candidates import Candidates, list_fixed, review_rows
from omegaplan.kernel.matching import Matching
from omegaplan.kernel.outline import outline
from omegaplan.kernel.problem import NONE, Problem
from omegaplan.kernel.search import Search, place_rows

_MOST_ROUNDS = 30
# A round has stalled if it leaves more than this share of the rows that were free before it.
_STALLED = 0.7
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


def settle(problem: Problem, prices: Floats) -> Matching:
    """Place the rows by their lists, free those that a look at every column would move, and repeat.

    If that stalls, thorough searches take over. They are slower, but leave nothing to be freed.
    """
    size = len(prices)
    matching = Matching.empty(prices - prices.min())
    candidates, search = Candidates.empty(size), Search.empty(size)
    anchors = find_anchors(problem)
    admit(problem, anchors)
    list_fixed(problem, anchors, candidates)
    # When turns are scattered evenly, each free row has a free column near it until the very end.
    turns = np.argsort(np.arange(size) * _GOLDEN_RATIO % 1)
    thorough, were_free = False, math.inf
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        bounds = outline(problem.columns, matching.prices)
        review_rows(problem, bounds, candidates, matching)
        free = turns[matching.column_of[turns] == NONE]
        if not free.size:
            break
        thorough = thorough or free.size > _STALLED * were_free or not rounds_left
        were_free = free.size
        if not thorough:
            place_rows(problem, bounds, candidates, matching, search, free, False)
            continue
        for rows in np.array_split(free, min(free.size // 16 + 1, 32)):
            place_rows(problem, bounds, candidates, matching, search, rows, True)
            # Old bounds stay true as prices rise, but grow loose.
            bounds = outline(problem.columns, matching.prices)
    return matching

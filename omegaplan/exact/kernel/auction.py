"""Mend prices that are far off, by auctions in ever smaller steps. Only the prices are kept."""

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.compiler import compiled
from omegaplan.exact.kernel.candidates import Candidates, list_lanes, scan_lanes
from omegaplan.exact.kernel.outline import Outline, reprice
from omegaplan.exact.kernel.problem import NONE, Problem

_MOST_AUCTIONS = 12
_MOST_BIDS_PER_ROW = 50
_SHRINKAGE = 6


def mend_prices(
    problem: Problem, outline: Outline, candidates: Candidates, prices: Floats, last_step: float
) -> None:
    """Raise the prices in place. An auction that drags on, as it can among ties, is the last."""
    size = len(prices)
    step = _SHRINKAGE * float(np.abs(np.diff(prices)).mean())
    for _ in range(_MOST_AUCTIONS):
        bidders, holders, waiting = np.arange(size), np.full(size, NONE, np.intp), size
        for _ in range(_MOST_BIDS_PER_ROW):
            if waiting:
                reprice(outline, prices)
                waiting = _bid(problem, outline, candidates, prices, holders, bidders[:waiting], step)
        if waiting or step <= last_step:
            return
        step /= _SHRINKAGE


@compiled
def _bid(
    problem: Problem,
    outline: Outline,
    candidates: Candidates,
    prices: Floats,
    holders: Indices,
    bidders: Indices,
    step: float,
) -> int:
    """Take as many bids as there are rows, and count the bidders that are left.

    A row takes its cheapest column, and raises the price until it is `step` dearer than its next best.
    """
    waiting = len(bidders)
    for _ in range(len(prices)):
        if not waiting:
            break
        row = bidders[waiting - 1]
        best, least, second = NONE, np.inf, np.inf
        for slot, column in enumerate(candidates.column[row]):
            charge = candidates.cell[row, slot] + prices[column]
            if charge < least:
                best, least, second = column, charge, least
            elif charge < second and column != best:
                second = charge
        if least > candidates.floor[row] + step:
            candidates.floor[row] = scan_lanes(problem, prices, outline, candidates, row, best, True)
            list_lanes(prices, candidates, row, True)
            continue
        second = min(second, candidates.floor[row])
        prices[best] += step + (second - least if least < second < np.inf else 0.0)
        bidders[waiting - 1], holders[best] = holders[best], row
        waiting -= bidders[waiting - 1] == NONE
    return waiting

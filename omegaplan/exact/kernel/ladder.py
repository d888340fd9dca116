"""Coarse to fine: solve a small sample of the problem, and start one twice its size from those prices."""

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.exact.kernel.anchors import loosen
from omegaplan.exact.kernel.cells import cells_at
from omegaplan.exact.kernel.level import estimate, settle
from omegaplan.exact.kernel.matching import Matching
from omegaplan.exact.kernel.outline import Outline, outline
from omegaplan.exact.kernel.problem import Problem
from omegaplan.exact.kernel.ranking import follow_sample, rank_rows
from omegaplan.exact.kernel.scan import find_favourites, raise_prices
from omegaplan.exact.kernel.stayers import find_stayers

_COARSEST = 64
# Up to this size an optimum costs next to nothing.
_SMALL = 500


def climb(problem: Problem) -> tuple[Indices, Matching]:
    """The rows in the order of the last level, and that level's optimum. The columns come ranked."""
    size = len(problem.jobs)
    counts = [size]
    while counts[0] > _COARSEST:
        counts.insert(0, (counts[0] + 1) // 2)
    order = rank_rows(problem.take(np.arange(size), np.array([0, size - 1])), np.zeros(size, np.intp))
    stayers = find_stayers(problem)
    order, sample = stayers.seat(order), _spread(counts[0], size)
    level = _sampled(problem, order[sample], sample)
    matching = settle(level, np.zeros(counts[0]))
    for count in counts[1:]:
        blocks = outline(level.columns, matching.prices)
        # Where columns differ in two traits, favourites are dear to find, so a ranking serves twice.
        if not blocks.is_tilted or count in counts[::-2]:
            all_rows = _sampled(problem, order, sample)
            favourites = _favourites(all_rows, matching.prices, blocks)
            order = order[follow_sample(rank_rows(all_rows, favourites), favourites, sample, matching)]
        order, sample = stayers.seat(order), _spread(count, size)
        coarse, level = level, _sampled(problem, order[sample], sample)
        prices = _finer_prices(coarse._replace(columns=level.columns), matching)
        matching = estimate(level, prices) if _SMALL < count < size else settle(level, prices)
    return order, matching


def _spread(count: int, size: int) -> Indices:
    """The middles of `count` equal parts of range(size)."""
    return (2 * np.arange(count) + 1) * size // (2 * count)


def _sampled(problem: Problem, rows: Indices, columns: Indices) -> Problem:
    """A sampled column stands for those around it, so a row may take it if it may take one of them."""
    sample = problem.take(rows, columns)
    loosen(sample, (len(problem.jobs) / len(columns) - 1) / 2)
    return sample


def _favourites(problem: Problem, prices: Floats, blocks: Outline) -> Indices:
    size = len(problem.jobs)
    favourites = _spread(size, len(prices))
    charges = cells_at(problem, np.arange(size), favourites) + prices[favourites]
    find_favourites(problem, prices, blocks, favourites, charges)
    return favourites


def _finer_prices(problem: Problem, coarse: Matching) -> Floats:
    """The least prices for finer columns at which none of the coarse rows would pay less than it does."""
    count = len(problem.columns.weight)
    charges = coarse.cell + coarse.prices[coarse.column_of]
    holders = coarse.row_at[_spread(count, len(charges))]
    prices = charges[holders] - cells_at(problem, holders, np.arange(count))
    prices[np.isinf(prices)] = prices.min(initial=0, where=np.isfinite(prices))
    # A few rows bring the prices near enough for a tight outline, which spares the others most blocks.
    for rows in _spread(len(charges) // 8, len(charges)), np.arange(len(charges)):
        raisers = problem._replace(jobs=problem.jobs.take(rows))
        raise_prices(raisers, prices, outline(problem.columns, prices), charges[rows])
    return prices

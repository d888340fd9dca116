"""Carry a solved sample's prices over to more rows and more columns."""

from omegaplan.arrays import Floats, Indices
from omegaplan.compiler import compiled
from omegaplan.exact.kernel.outline import Outline, any_under, bound_blocks, next_block, read_block
from omegaplan.exact.kernel.problem import NOISE, NONE, Problem


@compiled
def find_favourites(
    problem: Problem, prices: Floats, outline: Outline, favourites: Indices, charges: Floats
) -> None:
    """Replace a guess at each row's cheapest column, and its charge, by the true ones. It wins a tie."""
    for row in range(len(problem.jobs)):
        if row and problem.jobs[row].kind == problem.jobs[row - 1].kind:
            favourites[row], charges[row] = favourites[row - 1], charges[row - 1]
            continue
        limit = charges[row] * (1 - NOISE)
        block, unread = next_block(outline, bound_blocks(problem, outline, row), limit)
        while block != NONE:
            start, cells = read_block(problem, outline, row, block)
            block_prices = prices[start:]
            for offset in range(len(cells) if any_under(cells, block_prices, limit) else 0):
                charge = cells[offset] + block_prices[offset]
                if charge < limit:
                    favourites[row], charges[row], limit = start + offset, charge, charge * (1 - NOISE)
            block, unread = next_block(outline, unread, limit)


@compiled
def raise_prices(problem: Problem, prices: Floats, outline: Outline, charges: Floats) -> None:
    """Raise prices until no row finds a column for less than its entry in `charges`."""
    for row in range(len(problem.jobs)):
        if row and problem.jobs[row].kind == problem.jobs[row - 1].kind:
            continue
        for block in range(bound_blocks(problem, outline, row)):
            if outline.bounds[block] < charges[row] * (1 - NOISE):
                start, cells = read_block(problem, outline, row, block)
                block_prices = prices[start:]
                for offset in range(len(cells)):
                    block_prices[offset] = max(block_prices[offset], charges[row] - cells[offset])

"""The assignment solver for large instances. It computes cells of Ω on demand, so its memory is O(n).

Importing this package imports Numba. `docs/large-instances.md` explains the method.
"""

from functools import cache

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.exact.kernel.ladder import climb
from omegaplan.exact.kernel.level import settle_thoroughly
from omegaplan.exact.kernel.matching import Matching
from omegaplan.exact.kernel.problem import Problem, describe
from omegaplan.exact.kernel.ranking import rank_columns
from omegaplan.model.instance import Instance
from omegaplan.model.stack import Stack

_MOST_RESTARTS = 50


def solve(stack: Stack) -> tuple[Indices, Floats]:
    """Each job's position in a lone instance, from 0, and prices at which no job would leave its own."""
    positions, prices = stack.earliest_position[0].astype(np.intp) - 1, np.zeros(stack.size)
    jobs = np.flatnonzero(stack.earliest_position < stack.latest_position)
    if jobs.size:
        places = np.flatnonzero(~stack.is_taken)
        problem = describe(stack, jobs, places)
        columns = rank_columns(problem)
        problem = problem._replace(columns=problem.columns.take(columns))
        rows, matching = climb(problem)
        matching = _sharpen(problem._replace(jobs=problem.jobs.take(rows)), matching)
        positions[jobs[rows]] = places[columns[matching.column_of]]
        prices[places[columns]] = matching.prices - matching.prices.min()
    return positions, prices


@cache
def load() -> None:
    """Read the loops from the cache, or compile them, by solving instances that need them all."""
    solve(Stack([Instance.from_arrays(base_time=np.arange(200.0))]))
    times, learning, weights = np.random.default_rng(0).random((3, 200))
    objective = {"kind": "positional", "weights": weights.tolist()}
    solve(Stack([Instance.from_arrays(base_time=times, learning_index=-learning / 2, objective=objective)]))


def _sharpen(problem: Problem, matching: Matching) -> Matching:
    """Solve again while prices dwarf the cost, since their rounding can hide a better assignment.

    No price needs to exceed the total cost, but a giant job's may be carried up from a sample, and a
    short list may force a row through a very dear cell.
    """
    for _ in range(_MOST_RESTARTS):
        cost = matching.cell.sum()
        if matching.prices.max() <= 4 * cost:
            break
        matching = settle_thoroughly(problem, np.minimum(matching.prices - matching.prices.min(), cost))
    return matching

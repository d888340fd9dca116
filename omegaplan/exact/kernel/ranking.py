"""Order columns and rows so that the optimum lies near the diagonal, and an even sample stands for all."""

import numpy as np

from omegaplan.arrays import Indices
from omegaplan.exact.kernel.anchors import has_limits, loosen
from omegaplan.exact.kernel.cells import cells_at
from omegaplan.exact.kernel.matching import Matching
from omegaplan.exact.kernel.problem import Problem

_MOST_TURNS = 16
# Strips end at this many repetitions times 1, 4, 9..., which keeps a block compact in both its traits.
_FIRST_STRIP = 200
_NEAR = 3


def rank_columns(problem: Problem) -> Indices:
    """Neighbours must be alike to every job, or a sample of every second column may miss a whole kind.

    Equal weights make two columns alike only once all jobs have stopped learning.
    """
    jobs, columns = problem.jobs, problem.columns
    steps = np.sign(np.diff(columns.weight))
    is_smooth = np.count_nonzero(np.diff(steps[steps != 0])) <= _MOST_TURNS
    if is_smooth and (has_limits(problem) or jobs["move_cost"].any()):
        return np.arange(len(jobs))
    typical = jobs[np.argsort(jobs["learning_index"], kind="stable")[len(jobs) // 2]]
    log_learning = typical["learning_index"] * columns.log_repetitions
    log_weight = columns.log_weight + np.maximum(log_learning, typical["log_least_learning"])
    if is_smooth:
        is_late = columns.log_repetitions >= jobs["cutoff"].max()
        return np.lexsort((np.where(is_late, -log_weight, columns.first), is_late))
    # The weight runs down one strip and up the next.
    strip = _strips(problem)
    return np.lexsort((np.where(strip % 2, log_weight, -log_weight), strip))


def _strips(problem: Problem) -> Indices:
    """Number the runs of positions within which learning is about the same.

    Where enough jobs have stopped learning to fill all positions so far, it is the same throughout.
    """
    log_repetitions = problem.columns.log_repetitions
    size = len(log_repetitions)
    stopped = np.searchsorted(np.sort(problem.jobs["cutoff"]), log_repetitions, side="right")
    is_level = stopped > np.maximum(np.arange(size), size // 2)
    strip = np.where(is_level, -1, np.floor(np.sqrt(np.exp(log_repetitions) / _FIRST_STRIP)))
    return np.cumsum(np.diff(strip, prepend=strip[0]) != 0)


def rank_rows(problem: Problem, favourites: Indices) -> Indices:
    """By favourite column, and then by how much more a row would pay just before it than just after."""
    rows, last = np.arange(len(favourites)), len(problem.columns.weight) - 1
    if has_limits(problem):
        problem = problem._replace(jobs=problem.jobs.copy())
        loosen(problem, np.inf)
    before = cells_at(problem, rows, np.maximum(favourites - 1, 0))
    after = cells_at(problem, rows, np.minimum(favourites + 1, last))
    return np.lexsort((before - after, favourites))


def follow_sample(ranking: Indices, favourites: Indices, sample: Indices, matching: Matching) -> Indices:
    """Rank again, sending each row after its nearest sampled one if that was placed far from its favourite.

    Rows that tie between distant columns all name the same favourite. The sample's optimum shares them out.
    """
    ranks = np.empty_like(ranking)
    ranks[ranking] = np.arange(len(ranking))
    leaders = np.argsort(ranks[sample])
    leader_ranks = ranks[sample[leaders]]
    leader = leaders[np.searchsorted((leader_ranks[:-1] + leader_ranks[1:]) / 2, np.arange(len(ranking)))]
    has_strayed = np.abs(matching.column_of - favourites[sample]) > _NEAR
    columns = np.where(has_strayed[leader], matching.column_of[leader], favourites[ranking])
    return ranking[np.argsort(columns, kind="stable")]

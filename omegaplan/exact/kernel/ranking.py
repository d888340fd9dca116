"""Order columns and rows so that the optimum lies near the diagonal, and an even sample stands for all."""

import numpy as np

from omegaplan.arrays import Indices
from omegaplan.exact.kernel.anchors import has_limits, loosen
from omegaplan.exact.kernel.cells import cells_at
from omegaplan.exact.kernel.matching import Matching
from omegaplan.exact.kernel.problem import Problem

_MOST_TURNS = 16
_STRIPS_PER_E_FOLD = 3
_NEAR = 3


def rank_columns(problem: Problem) -> Indices:
    """By position where that matters in itself and the weights change smoothly, and otherwise by weight."""
    jobs, columns = problem.jobs, problem.columns
    typical = jobs[np.argsort(jobs["learning_index"], kind="stable")[len(jobs) // 2]]
    learns_for_long = typical["cutoff"] > columns.log_repetitions[len(jobs) // 2]
    if learns_for_long or has_limits(problem) or jobs["move_cost"].any():
        steps = np.sign(np.diff(columns.weight))
        if np.count_nonzero(np.diff(steps[steps != 0])) <= _MOST_TURNS:
            return np.arange(len(jobs))
    log_learning = typical["learning_index"] * columns.log_repetitions
    log_weight = columns.log_weight + np.maximum(log_learning, typical["log_least_learning"])
    if learns_for_long:
        # Learning is about the same within a strip. The weight runs down one strip and up the next.
        strip = np.floor(columns.log_repetitions * _STRIPS_PER_E_FOLD)
        return np.lexsort((np.where(strip % 2, log_weight, -log_weight), strip))
    return np.argsort(-log_weight, kind="stable")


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

"""Where being late has a fixed cost, choose which jobs to hold to their due dates, by branch and bound."""

import math
from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.schedules.schedule import TOLERANCE
from omegaplan.search.lanes import GIVEN_UP, ON_TIME, Lanes, lineup_of, rerun
from omegaplan.search.problem import Problem
from omegaplan.search.resources.purchase import FINE, Purchase, buy

_OPEN = -1


class Bargain(NamedTuple):
    """No resources cost less than `bound`. `nominal` is the best found, if that beat the cutoff."""

    bound: float
    cost: float
    nominal: Floats | None


def best_bargain(
    problem: Problem, lanes: Lanes, purchase: Purchase, cutoff: float, seconds: float
) -> Bargain:
    """For the line-up in the lanes, which may lack some jobs."""
    jobs, tally = problem.jobs, lanes.tally[0]
    until, bound, nominal = tally["work"] + seconds * 1e9, math.inf, None
    placed = np.concatenate(lineup_of(lanes)) if problem.rules[0]["has_steps"] else np.zeros(0, np.intp)
    placed = placed[jobs["late"][placed] > 0]
    waiting = [(0.0, np.full(len(placed), _OPEN))]
    while waiting and tally["work"] < until:
        promises = waiting.pop()[1]
        # An open job is neither held to its date nor charged for missing it.
        lanes.choices["promise"][placed] = np.where(promises == ON_TIME, ON_TIME, GIVEN_UP)
        least = buy(problem, lanes, purchase, FINE) - jobs["late"][placed[promises == _OPEN]].sum()
        tally["work"] += 4e4
        if least < cutoff and (cost := rerun(problem, lanes)) < cutoff:
            cutoff, nominal = cost, lanes.choices["nominal"].copy()
        choices = lanes.choices[placed]
        is_late = lanes.slots["time"][choices["machine"], choices["position"]] > jobs["deadline"][placed]
        undecided = np.flatnonzero(is_late & (promises == _OPEN))
        if least >= cutoff * (1 - TOLERANCE / 4) or not len(undecided):
            bound = min(bound, least)
            continue
        for promise in (GIVEN_UP, ON_TIME):
            waiting.append((least, np.where(np.arange(len(placed)) == undecided[0], promise, promises)))
    return Bargain(min([bound, *(least for least, _ in waiting)]), cutoff, nominal)

"""Round a purchase off. The interior-point method stops a hair short of each bound and each due date."""

import numpy as np

from omegaplan.arrays import Floats, Mask
from omegaplan.compiler import compiled
from omegaplan.search.costs import spend_for
from omegaplan.search.lanes import Lanes, rerun
from omegaplan.search.problem import Problem

_HAIR = 1e-6
_MOST_TRIALS = 100


def set_times(problem: Problem, lanes: Lanes, nominal: Floats) -> float:
    """Give the jobs these times before learning, and the true cost that follows."""
    lanes.choices["nominal"] = np.clip(nominal, problem.jobs["fastest"], problem.jobs["slowest"])
    _set_spends(problem, lanes)
    return rerun(problem, lanes)


def polish(problem: Problem, lanes: Lanes) -> None:
    """Keep each change that costs nothing. Resource that only breaks even is not bought."""
    nominal = lanes.choices["nominal"].copy()
    cost = set_times(problem, lanes, nominal)

    def try_out(trial: Floats) -> None:
        nonlocal nominal, cost
        if (trial_cost := set_times(problem, lanes, trial)) <= cost * (1 + 1e-12):
            nominal, cost = lanes.choices["nominal"].copy(), min(cost, trial_cost)

    nearest, slower = _corners_around(problem, nominal)
    is_loose = np.abs(nearest - nominal) > _HAIR * nominal
    snapped = np.where(is_loose, nominal, nearest)
    set_times(problem, lanes, snapped)
    try_out(_met_exactly(problem, lanes, is_loose))
    for job in np.flatnonzero(is_loose & (problem.jobs["exponent"] == 0))[:_MOST_TRIALS].tolist():
        try_out(np.where(np.arange(len(nominal)) == job, slower, nominal))
    set_times(problem, lanes, nominal)


def _corners_around(problem: Problem, nominal: Floats) -> tuple[Floats, Floats]:
    """Each job's nearest corner, and its next slower one."""
    first, times = problem.jobs["first_corner"], problem.corners["time"]
    own = np.repeat(nominal, problem.jobs["last_corner"] - first + 1)
    slower = np.minimum.reduceat(np.where(times >= own, times, np.inf), first)
    faster = np.maximum.reduceat(np.where(times <= own, times, -np.inf), first)
    return np.where(slower - nominal < nominal - faster, slower, faster), slower


def _met_exactly(problem: Problem, lanes: Lanes, is_loose: Mask) -> Floats:
    """Where a job ends a hair from its due date, let the last loose job before it make up the difference."""
    nominal, setup_rate = lanes.choices["nominal"].copy(), problem.rules[0]["setup_rate"]
    for slots, count in zip(lanes.slots, lanes.machines["count"].tolist(), strict=True):
        slots = slots[1 : count + 1]
        jobs = problem.jobs[slots["job"]]
        has_waited = np.abs(slots["start"] - jobs["release"]) <= _HAIR * jobs["release"]
        is_tight = np.abs(jobs["due"] - slots["time"]) <= _HAIR * slots["time"] * (
            jobs["tardy"] + jobs["late"] + jobs["peak"] > 0
        )
        loose, delay, growth = None, 0.0, 0.0
        for place in range(count):
            delay += growth
            if has_waited[place]:
                loose, delay = None, 0.0
            loose = place if is_loose[slots["job"][place]] else loose
            if is_tight[place] and loose is not None:
                change = (jobs["due"][place] - slots["time"][place] - delay) / (
                    1 + setup_rate * (place - loose)
                )
                nominal[slots["job"][loose]] *= 1 + change / (slots["time"][loose] - slots["start"][loose])
                loose, delay, growth = (
                    None,
                    jobs["due"][place] - slots["time"][place],
                    growth + setup_rate * change,
                )
    return nominal


@compiled
def _set_spends(problem: Problem, lanes: Lanes) -> None:
    for job in range(len(problem.jobs)):
        lanes.choices[job].spend = spend_for(problem, problem.jobs[job], lanes.choices[job].nominal)[0]

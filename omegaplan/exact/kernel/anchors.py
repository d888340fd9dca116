"""Position limits: a full assignment that keeps them, and looser ones for a sample."""

import heapq

import numpy as np

from omegaplan.arrays import Indices
from omegaplan.exact.kernel.problem import Problem


def has_limits(problem: Problem) -> bool:
    return bool(np.isfinite(problem.jobs["earliest"]).any() or np.isfinite(problem.jobs["latest"]).any())


def find_anchors(problem: Problem) -> Indices:
    """A column for each row, within its limits if any assignment is: the most urgent row goes first."""
    size = len(problem.jobs)
    if not has_limits(problem):
        return np.arange(size)
    earliest, latest = problem.jobs["earliest"].tolist(), problem.jobs["latest"].tolist()
    positions = problem.columns.first.tolist()
    arrivals = np.argsort(problem.jobs["earliest"], kind="stable")[::-1].tolist()
    waiting: list[tuple[float, float, int]] = []
    anchors = np.empty(size, np.intp)
    for column in np.argsort(problem.columns.first).tolist():
        while arrivals and (earliest[arrivals[-1]] <= positions[column] or not waiting):
            row = arrivals.pop()
            heapq.heappush(waiting, (latest[row], positions[row], row))
        anchors[heapq.heappop(waiting)[-1]] = column
    return anchors


def loosen(problem: Problem, slack: float) -> None:
    """Let every row stand `slack` positions outside its limits."""
    problem.jobs["earliest"] -= slack
    problem.jobs["latest"] += slack


def admit(problem: Problem, anchors: Indices) -> None:
    """Stretch each row's limits to its anchor. A sample of rows may not fit a sample of columns."""
    jobs, position = problem.jobs, problem.columns.first[anchors]
    stretched = (position < jobs["earliest"]) | (position > jobs["latest"])
    jobs["kind"][stretched] = jobs["kind"].max() + 1 + np.flatnonzero(stretched)
    jobs["earliest"] = np.minimum(jobs["earliest"], position)
    jobs["latest"] = np.maximum(jobs["latest"], position)

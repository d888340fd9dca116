"""Cells of Ω on demand: one job against a run of columns, in loops simple enough to be vectorised."""

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.compiler import compiled, helper, inlined
from omegaplan.exact.kernel.exponential import exp
from omegaplan.exact.kernel.problem import Columns, Problem, Record, Records


def cells_at(problem: Problem, rows: Indices, columns: Indices) -> Floats:
    """The cell of each row in the column beside it."""
    cells = np.empty(len(rows))
    _fill_pairs(problem, rows, columns, cells)
    return cells


@compiled
def _fill_pairs(problem: Problem, rows: Indices, columns: Indices, cells: Floats) -> None:
    for pair in range(len(rows)):
        job = problem.jobs[rows[pair]]
        fill_cells(job, problem.corners, problem.columns, columns[pair], cells[pair : pair + 1])


@helper
def fill_cells(job: Record, corners: Records, columns: Columns, start: int, cells: Floats) -> None:
    """The job's cost in the columns from `start` on. Outside its limits that is infinite."""
    log_repetitions = columns.log_repetitions[start:]
    _fill_weights(job, columns.weight[start:], log_repetitions, cells)
    if job.corners:
        _cost_curve(corners[job.first_corner : job.first_corner + job.corners], cells)
    else:
        _cost_formula(job, columns.log_weight[start:], log_repetitions, cells)
    if job.move_cost or job.earliest > 0 or job.latest < np.inf:
        _add_distances(job, columns.first[start:], columns.last[start:], cells)


@inlined
def _fill_weights(job: Record, weight: Floats, log_repetitions: Floats, cells: Floats) -> None:
    learning_index, least, cutoff = job.learning_index, job.least_learning, job.cutoff
    still_learning = 0
    for cell in range(len(cells)):
        cells[cell] = weight[cell] * least
        still_learning += log_repetitions[cell] < cutoff
    if still_learning:
        for cell in range(len(cells)):
            learning = exp(learning_index * log_repetitions[cell])
            cells[cell] = weight[cell] * (learning if log_repetitions[cell] < cutoff else least)


@inlined
def _cost_formula(job: Record, log_weight: Floats, log_repetitions: Floats, cells: Floats) -> None:
    light, slow_time, slow_spend = job.light, job.slow_time, job.slow_spend
    heavy, fast_time, fast_spend = job.heavy, job.fast_time, job.fast_spend
    between = 0
    for cell in range(len(cells)):
        between += (light < cells[cell]) & (cells[cell] < heavy)
    if not between:
        for cell in range(len(cells)):
            weight = cells[cell]
            cells[cell] = (
                weight * slow_time + slow_spend if weight <= light else weight * fast_time + fast_spend
            )
        return

    learning_index, log_least = job.learning_index, job.log_least_learning
    base_time, scale, root = job.base_time, job.scale, job.root
    for cell in range(len(cells)):
        weight = cells[cell]
        log_learning = max(learning_index * log_repetitions[cell], log_least)
        cost = weight * base_time + scale * exp(root * (log_weight[cell] + log_learning))
        cost = weight * fast_time + fast_spend if weight >= heavy else cost
        cells[cell] = weight * slow_time + slow_spend if weight <= light else cost


@inlined
def _cost_curve(corners: Records, cells: Floats) -> None:
    since, until, time, spend = 0.0, -1.0, 0.0, 0.0
    for cell in range(len(cells)):
        weight = cells[cell]
        # Neighbouring columns mostly share their best corner.
        if not since <= weight <= until:
            since, best, last = 0.0, 0, len(corners) - 1
            while best < last:
                middle = (best + last) >> 1
                if corners[middle]["until"] < weight:
                    since, best = corners[middle]["until"], middle + 1
                else:
                    last = middle
            until, time, spend = corners[best]["until"], corners[best]["time"], corners[best]["spend"]
        cells[cell] = weight * time + spend


@inlined
def _add_distances(job: Record, first: Floats, last: Floats, cells: Floats) -> None:
    move_cost, previous = job.move_cost, job.previous
    earliest, latest = job.earliest, job.latest
    for cell in range(len(cells)):
        moved = max(max(first[cell] - previous, previous - last[cell]), 0.0)
        is_outside = (first[cell] > latest) | (last[cell] < earliest)
        cells[cell] = np.inf if is_outside else cells[cell] + move_cost * moved

"""The model's formulas for one job, compiled. Every part of the search is built from these."""

import math

from omegaplan.compiler import helper, inlined
from omegaplan.model.shop import NO_MACHINE
from omegaplan.search.problem import Problem, Record

# A job whose time is worth nothing may take for ever. At this price it only takes very long.
_LEAST_PRICE = 1e-100


@inlined
def stretch(problem: Problem, job: int, machine: int, position: int) -> float:
    """What learning and the machine multiply the job's time by. It is +inf where the job may not run."""
    record, pace = problem.jobs[job], problem.pace[job, machine]
    if problem.rules[0].has_learning:
        log_repetitions = problem.log_repetitions[machine, position]
        if log_repetitions < record.cutoff:
            return float(pace * math.exp(record.learning_index * log_repetitions))
    return float(pace * record.least_learning)


@inlined
def changeover(problem: Problem, before: int, after: int) -> float:
    if before < 0 or after < 0:
        return 0.0
    if problem.rules[0].has_table:
        return float(problem.changeovers[before, after])
    return float(problem.rules[0].changeover) if before != after else 0.0


@inlined
def start_of(problem: Problem, job: Record, time: float, worked: float, family: int) -> float:
    """On a machine that is free at `time`, has `worked` so long, and is set up for `family`."""
    setup = changeover(problem, family, job.family) + job.setup + problem.rules[0].setup_rate * worked
    return float(max(time + setup, job.release))


@inlined
def place_cost(problem: Problem, job: Record, machine: int, position: int) -> float:
    """The job's change cost, or +inf outside its limits."""
    rules = problem.rules[0]
    if not (rules.position_matters or rules.move_cost):
        return 0.0
    if position < job.earliest or position > job.latest:
        return math.inf
    return float(job.move_cost * abs(position - job.previous)) + machine_change_cost(problem, job, machine)


@inlined
def machine_change_cost(problem: Problem, job: Record, machine: int) -> float:
    has_changed = job.previous_machine != NO_MACHINE and job.previous_machine != machine
    return float(problem.rules[0].move_cost * has_changed)


@inlined
def overrun(job: Record, completion: float) -> float:
    return float(completion - job.due) if completion > job.deadline else 0.0


@inlined
def timing_cost(job: Record, completion: float) -> float:
    """What the job adds by itself. The peak and the makespan are paid once for all jobs."""
    late_cost = job.tardy * (completion - job.due) + job.late if completion > job.deadline else 0.0
    return float(job.linear * completion + late_cost)


@helper
def best_time(problem: Problem, job: Record, price: float) -> tuple[float, float]:
    """The time before learning that minimises price·time + spend, and that spend."""
    corners = problem.corners
    if job.exponent:
        price = max(price, _LEAST_PRICE)
        extra = (job.scale / (job.exponent * price)) ** (job.exponent / (job.exponent + 1))
        if job.fastest < job.base_time + extra < job.slowest:
            return job.base_time + extra, job.exponent * price * extra
        corner = job.first_corner if job.base_time + extra >= job.slowest else job.last_corner
    else:
        corner, last = job.first_corner, job.last_corner
        while corner < last:
            middle = (corner + last) // 2
            corner, last = (middle + 1, last) if price > corners[middle].until else (corner, middle)
    return corners[corner].time, corners[corner].spend


@helper
def spend_for(problem: Problem, job: Record, time: float) -> tuple[float, float]:
    """What this time before learning costs in resource, and what a unit less would add."""
    corners = problem.corners
    if job.exponent:
        extra = time - job.base_time
        spend = job.scale * extra ** (-1 / job.exponent)
        return spend, spend / (job.exponent * extra)
    corner = job.first_corner
    while corner + 1 < job.last_corner and corners[corner + 1].time >= time:
        corner += 1
    if corner == job.last_corner:
        return corners[corner].spend, 0.0
    slower = corners[corner]
    return slower.spend + slower.until * (slower.time - time), slower.until

"""A line-up under work: each machine's jobs in turn, with running sums that price a move in a few steps.

The search's cost is a sum over jobs and machines. A maximum is not, so the largest tardiness and the
makespan count there by how far each job and machine passes a level that the search sets. `true_cost`
is the model's own.
"""

import math
from typing import NamedTuple

import numpy as np

from omegaplan.compiler import compiled, helper, inlined
from omegaplan.model.shop import Lineup
from omegaplan.search.costs import best_time, changeover, overrun, place_cost, start_of, stretch, timing_cost
from omegaplan.search.problem import Problem, Record, Records, record_type

# Whether a job is held to its due date when resources are bought, where being late has a fixed cost.
ON_TIME, GIVEN_UP = 1, 0

# Slot r describes a machine after its r-th job, and sums over the first r. `slope` sums what a unit of
# delay costs, `slope_by_place` that times r, and `relief` what a unit less could save of fixed costs.
# The `later_` and `earlier_` sums hold what changes if each job stands one position further on or back.
# `waits` counts the jobs that wait for their release, and slot k's `wait_at` is where the k-th stands.
_SLOT = record_type(
    "start time worked cost slope slope_by_place relief idle "
    "later_time later_cost earlier_time earlier_cost price",
    "job family waits wait_at later_barred earlier_barred",
)
# `price` is what a unit of the job's time was worth when its resource was chosen, and `clock_price` the
# same without the setups that it lengthens.
_CHOICE = record_type(
    "nominal spend price clock_price peak_due", "machine position promise", "is_active was_late"
)
_LANE = record_type("pressure load_price", "count stale_from")
# `work` is in nominal nanoseconds. `packing` is a slight price on the completion of a job that is on time.
_TALLY = record_type("work span_level packing")


class Lanes(NamedTuple):
    """`slots` is (machines, positions), `choices` has a record for each job, and `tally` has one."""

    slots: Records
    choices: Records
    machines: Records
    tally: Records


def new_lanes(problem: Problem) -> Lanes:
    size, count = problem.pace.shape
    slots, choices = np.zeros((count, size + 2), _SLOT), np.zeros(size, _CHOICE)
    slots["time"][:, 0], slots["family"][:, 0] = problem.machines["free"], problem.machines["family"]
    choices["peak_due"] = problem.jobs["due"]
    slots["price"] = problem.rules[0]["usual_price"]
    lanes = Lanes(slots, choices, np.zeros(count, _LANE), np.zeros(1, _TALLY))
    _choose_usual_times(problem, lanes)
    return lanes


def load_lineup(problem: Problem, lanes: Lanes, lineup: Lineup) -> float:
    """Put these jobs on the machines with the resources that they have now, and give the true cost."""
    for machine, jobs in enumerate(lineup):
        lanes.slots["job"][machine, 1 : len(jobs) + 1], lanes.machines["count"][machine] = jobs, len(jobs)
    return rerun(problem, lanes)


def lineup_of(lanes: Lanes) -> Lineup:
    return [
        jobs[1 : count + 1].copy()
        for jobs, count in zip(lanes.slots["job"], lanes.machines["count"], strict=True)
    ]


@inlined
def search_cost(problem: Problem, lanes: Lanes, job: int, completion: float) -> float:
    record = problem.jobs[job]
    cost = timing_cost(record, completion)
    if problem.rules[0].has_peak:
        cost += record.peak * max(completion - lanes.choices[job].peak_due, 0.0)
    if problem.rules[0].has_steps and completion <= record.deadline and record.late:
        cost += lanes.tally[0].packing * completion
    return cost


@inlined
def lane_cost(lanes: Lanes, machine: int, end: float, count: int) -> float:
    lane = lanes.machines[machine]
    excess = max(end - lanes.tally[0].span_level, 0.0) if count else 0.0
    return float(lane.pressure * excess + lane.load_price * end)


@helper
def refresh(problem: Problem, lanes: Lanes, machine: int, first: int) -> None:
    """Work out a machine's slots from this position on."""
    slots, rules, count = lanes.slots[machine], problem.rules[0], lanes.machines[machine].count
    for position in range(first, count + 1):
        before, slot = slots[position - 1], slots[position]
        job, choice = problem.jobs[slot.job], lanes.choices[slot.job]
        choice.machine, choice.position = machine, position
        time = choice.nominal * stretch(problem, slot.job, machine, position)
        slot.start = start_of(problem, job, before.time, before.worked, before.family)
        slot.time, slot.worked = slot.start + time, before.worked + time
        slot.family = job.family if job.family >= 0 else before.family
        placing = place_cost(problem, job, machine, position)
        slot.cost = before.cost + search_cost(problem, lanes, slot.job, slot.time) + choice.spend + placing

        slope, relief = job.linear + job.peak * (slot.time > choice.peak_due), 0.0
        if slot.time > job.deadline:
            slope += job.tardy
            relief = job.late / (slot.time - job.deadline) if job.late else 0.0
        elif job.late:
            slope += lanes.tally[0].packing
        slot.slope, slot.slope_by_place = before.slope + slope, before.slope_by_place + slope * position
        # A job that is late by a hair must not swamp the sum.
        slot.relief = before.relief + min(relief, 1e6 * job.late / rules.usual_time)
        if rules.has_releases:
            _note_wait(problem, slots, position)
        if rules.position_matters:
            later = choice.nominal * stretch(problem, slot.job, machine, position + 1) - time
            earlier = choice.nominal * stretch(problem, slot.job, machine, position - 1) - time
            slot.later_time, slot.earlier_time = before.later_time + later, before.earlier_time + earlier
            away = job.move_cost if position >= job.previous else -job.move_cost
            back = job.move_cost if position <= job.previous else -job.move_cost
            slot.later_cost = before.later_cost + slope * slot.later_time + away
            slot.earlier_cost = before.earlier_cost + slope * slot.earlier_time + back
            slot.later_barred = before.later_barred + (position >= job.latest)
            slot.earlier_barred = before.earlier_barred + (position <= job.earliest)
    lanes.tally[0].work += (count - first + 1) * (20 if rules.has_learning else 8)


@inlined
def _note_wait(problem: Problem, slots: Records, position: int) -> None:
    before, slot = slots[position - 1], slots[position]
    job: Record = problem.jobs[slot.job]
    setup = changeover(problem, before.family, job.family) + job.setup
    idle = max(job.release - (before.time + setup + problem.rules[0].setup_rate * before.worked), 0.0)
    slot.idle, slot.waits = before.idle + idle, before.waits + (idle > 0)
    if idle > 0:
        slots[slot.waits].wait_at = position


@helper
def extremes(problem: Problem, lanes: Lanes) -> tuple[float, float]:
    """The makespan, and the cost of the largest tardiness."""
    span = peak = 0.0
    for machine in range(len(lanes.machines)):
        count = lanes.machines[machine].count
        span = max(span, lanes.slots[machine, count].time if count else 0.0)
        for position in range(1, count + 1 if problem.rules[0].has_peak else 0):
            slot = lanes.slots[machine, position]
            peak = max(peak, problem.jobs[slot.job].peak * overrun(problem.jobs[slot.job], slot.time))
    return span, peak


@helper
def true_cost(problem: Problem, lanes: Lanes) -> float:
    span, peak = extremes(problem, lanes)
    cost = problem.rules[0].span_rate * span + peak
    for machine in range(len(lanes.machines)):
        slots, count = lanes.slots[machine], lanes.machines[machine].count
        for position in range(1, count + 1):
            slot = slots[position]
            job = problem.jobs[slot.job]
            cost += timing_cost(job, slot.time) + place_cost(problem, job, machine, position)
            cost += lanes.choices[slot.job].spend
    lanes.tally[0].work += 3 * len(problem.jobs)
    return float(cost) if cost == cost else math.inf


@helper
def refresh_all(problem: Problem, lanes: Lanes) -> None:
    for machine in range(len(lanes.machines)):
        refresh(problem, lanes, machine, 1)


@compiled
def rerun(problem: Problem, lanes: Lanes) -> float:
    """Work out every slot again, and give the true cost."""
    refresh_all(problem, lanes)
    return true_cost(problem, lanes)


@compiled
def _choose_usual_times(problem: Problem, lanes: Lanes) -> None:
    for job in range(len(problem.jobs)):
        choice = lanes.choices[job]
        choice.price = choice.clock_price = problem.rules[0].usual_price
        choice.nominal, choice.spend = best_time(problem, problem.jobs[job], choice.price)


@compiled
def hold_to_dates_met(problem: Problem, lanes: Lanes) -> None:
    """Promise just the due dates that are met now."""
    for job in range(len(problem.jobs)):
        choice = lanes.choices[job]
        is_late = lanes.slots[choice.machine, choice.position].time > problem.jobs[job].deadline
        choice.promise = GIVEN_UP if is_late else ON_TIME

"""Among line-ups of equal cost, prefer what a planner would: the earlier due date first."""

import math

from omegaplan.arrays import Indices
from omegaplan.compiler import compiled, helper
from omegaplan.search.lanes import Lanes, extremes, refresh_all, true_cost
from omegaplan.search.local.moves import Move, make
from omegaplan.search.local.pricing import price
from omegaplan.search.problem import Problem

_MOST_WORK = 1e9


@compiled
def earlier_dates_first(problem: Problem, lanes: Lanes, spare: Indices) -> None:
    # With the levels at today's extremes, no move that the search finds free can raise the true cost.
    span, peak = extremes(problem, lanes)
    tally = lanes.tally[0]
    tally.span_level, tally.packing = span, 0.0
    for lane in lanes.machines:
        lane.pressure, lane.load_price = problem.rules[0].span_rate, 0.0
    for job in range(len(problem.jobs)):
        record = problem.jobs[job]
        lanes.choices[job].peak_due = record.deadline + (peak / record.peak if record.peak else 0.0)
    refresh_all(problem, lanes)
    noise, until = 1e-14 * true_cost(problem, lanes), tally.work + _MOST_WORK
    for machine in range(len(lanes.machines)):
        has_changed = True
        while has_changed:
            has_changed = False
            for position in range(2, lanes.machines[machine].count + 1):
                if tally.work < until:
                    has_changed |= _bring_forward(problem, lanes, spare, machine, position, noise)


@helper
def _bring_forward(
    problem: Problem, lanes: Lanes, spare: Indices, machine: int, position: int, noise: float
) -> bool:
    slots = lanes.slots[machine]
    due, first = problem.jobs[slots[position].job].due, position
    while first > 1 and problem.jobs[slots[first - 1].job].due > due:
        first -= 1
    # Try to pass all the later dates just ahead, then half of them, and so on; then swaps with any nearby.
    step, swapped = position - first, max(position - 30, 1)
    while step or swapped < position:
        other, other_length = (position - step, 0) if step else (swapped, 1)
        step, swapped = step // 2, swapped + other_length
        if problem.jobs[slots[other].job].due > due:
            move = Move(machine, other, other_length, machine, position, 1, False)
            if price(problem, lanes, move, math.inf) <= noise:
                make(problem, lanes, move, spare)
                return True
    return False

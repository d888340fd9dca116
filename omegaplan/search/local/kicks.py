"""Random moves that throw the line-up out of its local optimum."""

import math

from omegaplan.compiler import helper
from omegaplan.search.lanes import GIVEN_UP, ON_TIME, Lanes, hold_to_dates_met
from omegaplan.search.local.descent import Descent, carry_out, draw, exchange, place_at
from omegaplan.search.local.moves import price
from omegaplan.search.problem import Problem


@helper
def kick(problem: Problem, lanes: Lanes, descent: Descent, moves: int, radius: int) -> None:
    """Make some moves within `radius` jobs of a random one, each as likely as any that is allowed."""
    rules, machines = problem.rules[0], len(lanes.machines)
    centre = lanes.choices[draw(descent, len(problem.jobs))]
    time, radius = lanes.slots[centre.machine, centre.position].start, max(radius // machines, 3)
    machine = centre.machine
    for _ in range(20 * moves):
        other = draw(descent, machines)
        first, at = _near(lanes, descent, machine, time, radius), _near(lanes, descent, other, time, radius)
        length, other_length = 1, int(draw(descent, 4) > 0)
        if rules.has_changeovers:
            length, other_length = 1 + draw(descent, 6), draw(descent, 6)
        length = min(length, lanes.machines[machine].count + 1 - first)
        other_length = min(other_length, lanes.machines[other].count + 1 - at)
        overlaps = machine == other and first - max(other_length, 1) < at < first + length + (
            not other_length
        )
        if length and not overlaps:
            move = exchange(machine, first, length, other, at, other_length, rules.has_resources)
            if price(problem, lanes, move, math.inf) < math.inf:
                carry_out(problem, lanes, descent, move)
                moves -= 1
                if not moves:
                    break
        machine = other
    lanes.tally[0].work += 200


@helper
def rescue(problem: Problem, lanes: Lanes, descent: Descent) -> None:
    """Move a late job to where it would about meet its due date, or a punctual one to the end."""
    hold_to_dates_met(problem, lanes)
    job = draw(descent, len(problem.jobs))
    choice, record = lanes.choices[job], problem.jobs[job]
    machine, first, is_late = choice.machine, choice.position, choice.promise == GIVEN_UP
    other = draw(descent, len(lanes.machines)) if is_late else machine
    at = (
        max(place_at(lanes, other, record.due) - draw(descent, 3), 1)
        if is_late
        else lanes.machines[other].count + 1
    )
    choice.promise = ON_TIME if is_late else GIVEN_UP
    if machine != other or not first <= at <= first + 1:
        move = exchange(machine, first, 1, other, at, 0, problem.rules[0].has_resources)
        if price(problem, lanes, move, math.inf) < math.inf:
            carry_out(problem, lanes, descent, move)


@helper
def _near(lanes: Lanes, descent: Descent, machine: int, time: float, radius: int) -> int:
    middle = place_at(lanes, machine, time)
    low, high = max(middle - radius, 1), min(middle + radius, lanes.machines[machine].count + 1)
    return int(low + draw(descent, high - low + 1))

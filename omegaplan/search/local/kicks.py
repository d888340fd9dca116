"""Random moves that throw the line-up out of its local optimum."""

import math

from omegaplan.compiler import helper, inlined
from omegaplan.search.lanes import GIVEN_UP, ON_TIME, Lanes, hold_to_dates_met
from omegaplan.search.local.descent import Descent, carry_out, chance, draw, place_at, wake
from omegaplan.search.local.moves import Move, exchange, overlaps
from omegaplan.search.local.pricing import price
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
        if length and not (machine == other and overlaps(first, length, at, other_length)):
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
def trade(problem: Problem, lanes: Lanes, descent: Descent) -> bool:
    """Bring a late job back to its due date, or send a light one after it, and let the others answer first.

    On a long list with few late jobs, it matters most which they are, and kicks at random seldom change that.
    """
    job = draw(descent, len(problem.jobs))
    for _ in range(200):
        if _is_late(problem, lanes, job):
            break
        job = draw(descent, len(problem.jobs))
    machine, last = lanes.choices[job].machine, lanes.choices[job].position
    first = max(place_at(lanes, machine, problem.jobs[job].due) - draw(descent, 3), last - 400, 1)
    if first >= last or not problem.jobs[job].tardy:
        return False
    own, lightest, chosen = _density(problem, lanes, job), math.inf, first
    sends = draw(descent, 2)
    for position in range(max(first - 20, 1), min(last + 20, lanes.machines[machine].count + 1)):
        other = lanes.slots[machine, position].job
        density = _density(problem, lanes, other)
        if (
            _is_late(problem, lanes, other)
            if sends
            else other != job and density < 2 * own and draw(descent, 2)
        ):
            wake(lanes, descent, machine, position, position)
        elif position < last and density * (1 + 3 * chance(descent)) < lightest:
            lightest, chosen = density * 2, position
    move = Move(machine, first, 0, machine, last, 1, problem.rules[0].has_resources)
    if sends:
        move = Move(machine, chosen, 1, machine, last + 1, 0, problem.rules[0].has_resources)
    if not price(problem, lanes, move, math.inf) < math.inf:
        return False
    carry_out(problem, lanes, descent, move)
    descent.state[0].reach = 2 * (last - first) + 60
    return True


@inlined
def _is_late(problem: Problem, lanes: Lanes, job: int) -> bool:
    choice = lanes.choices[job]
    return bool(lanes.slots[choice.machine, choice.position].time > problem.jobs[job].deadline)


@inlined
def _density(problem: Problem, lanes: Lanes, job: int) -> float:
    return float(problem.jobs[job].tardy / lanes.choices[job].nominal)


@helper
def _near(lanes: Lanes, descent: Descent, machine: int, time: float, radius: int) -> int:
    middle = place_at(lanes, machine, time)
    low, high = max(middle - radius, 1), min(middle + radius, lanes.machines[machine].count + 1)
    return int(low + draw(descent, high - low + 1))

"""Make the best move around one job, and keep a queue of the jobs that are worth another look."""

import math
from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.compiler import helper, inlined
from omegaplan.search.lanes import Lanes
from omegaplan.search.local.moves import Move, exchange, make, overlaps
from omegaplan.search.local.pricing import estimate, price
from omegaplan.search.local.seams import NOTHING, filling, seam_change, setup_added
from omegaplan.search.problem import Problem, Records, record_type

_STATE = record_type("setup_limit", "head waiting moves reach random")
_LONGEST_RUN = 12
# Up to this many jobs, every move is within reach and every kick may touch any job.
SHORT_LIST = 120


class Descent(NamedTuple):
    """`queue` is a ring. `shapes` has the lengths of the two runs of each kind of move that is tried.

    `setups_added` has the changeover time that some recent good moves added. Most moves add far more
    than any of those, and one that passes `setup_limit` is not even estimated.
    """

    queue: Indices
    spare: Indices
    shapes: Indices
    setups_added: Floats
    state: Records


def new_descent(problem: Problem, seed: int) -> Descent:
    size, rules = len(problem.jobs), problem.rules[0]
    shapes = [(1, 0), (1, 1)]
    if rules["has_changeovers"]:
        shapes += [(length, 0) for length in range(2, _LONGEST_RUN + 1)]
    if len(problem.machines) > 1:
        shapes += [(2, 1), (1, 2)]
    state = np.zeros(1, _STATE)
    state["random"], state["reach"], state["setup_limit"] = seed, size, np.inf
    return Descent(
        np.zeros(size, np.intp), np.zeros(size + 2, np.intp), np.array(shapes), np.full(64, np.inf), state
    )


@inlined
def draw(descent: Descent, count: int) -> int:
    """A random whole number below `count`."""
    state = descent.state[0]
    state.random = state.random * 6364136223846793005 + 1442695040888963407
    return int((((state.random >> 33) & 0x7FFFFFFF) * count) >> 31)


@inlined
def chance(descent: Descent) -> float:
    return (draw(descent, 1 << 30) + 0.5) / (1 << 30)


@helper
def choose_setup_limit(descent: Descent) -> None:
    """Mostly the largest of a few recent values; now and then none, to learn from all good moves."""
    limit = -math.inf if draw(descent, 16) else math.inf
    for _ in range(8):
        limit = max(limit, descent.setups_added[draw(descent, len(descent.setups_added))])
    descent.state[0].setup_limit = limit


@helper
def wake(lanes: Lanes, descent: Descent, machine: int, first: int, last: int) -> None:
    state = descent.state[0]
    for position in range(max(first, 1), min(last, lanes.machines[machine].count) + 1):
        job = lanes.slots[machine, position].job
        if not lanes.choices[job].is_active:
            lanes.choices[job].is_active = True
            descent.queue[(state.head + state.waiting) % len(descent.queue)] = job
            state.waiting += 1


@helper
def wake_all(lanes: Lanes, descent: Descent) -> None:
    for machine in range(len(lanes.machines)):
        wake(lanes, descent, machine, 1, lanes.machines[machine].count)


@helper
def carry_out(problem: Problem, lanes: Lanes, descent: Descent, move: Move) -> None:
    """Make the move, and wake the jobs at its seams."""
    make(problem, lanes, move, descent.spare)
    descent.state[0].moves += 1
    machine, first, length, other, other_first, other_length, _ = move
    landing = other_first + (other_length - length if machine == other else 0)
    for lane, begin, size in ((machine, first, other_length), (other, landing, length)):
        wake(lanes, descent, lane, begin - 1, begin)
        wake(lanes, descent, lane, begin + size - 1, begin + size)
    if len(problem.jobs) > SHORT_LIST and machine == other:
        for position in range(first, other_first + other_length):
            slot = lanes.slots[machine, position]
            is_late = slot.time > problem.jobs[slot.job].deadline
            if is_late != lanes.choices[slot.job].was_late:
                lanes.choices[slot.job].was_late = is_late
                wake(lanes, descent, machine, position, position)


@helper
def place_at(lanes: Lanes, machine: int, time: float) -> int:
    """The first position on the machine whose job ends after this time."""
    low, high = 1, lanes.machines[machine].count + 1
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if lanes.slots[machine, middle].time > time else (middle + 1, high)
    return int(low)


@helper
def improve_next(problem: Problem, lanes: Lanes, descent: Descent) -> None:
    """Take a job from the queue, and make the best move of a run that begins with it."""
    state, rules, machines = descent.state[0], problem.rules[0], len(lanes.machines)
    job = descent.queue[state.head]
    state.head, state.waiting = (state.head + 1) % len(descent.queue), state.waiting - 1
    choice = lanes.choices[job]
    choice.is_active = False
    machine, first, count = choice.machine, choice.position, lanes.machines[choice.machine].count
    noise = -1e-11 * _total(lanes)
    best, least, tried = Move(machine, 0, 0, machine, 0, 0, rules.has_resources), noise - 1e-200, 0

    for other in range(machines):
        if problem.pace[job, other] == math.inf or (other == machine and not rules.order_matters):
            continue
        other_count = lanes.machines[other].count
        middle = first if other == machine else place_at(lanes, other, lanes.slots[machine, first].start)
        reach = state.reach if other == machine else max(state.reach // machines, 2)
        for shape in range(len(descent.shapes)):
            length, other_length = descent.shapes[shape, 0], descent.shapes[shape, 1]
            if first + length > count + 1 or not _is_natural(
                lanes, machine, first, length, other, other_length
            ):
                continue
            low, high = max(middle - reach, 1), min(middle + reach, other_count + 1 - other_length)
            if not (rules.order_matters or other_length):
                low = high = other_count + 1
            head, tail = lanes.slots[machine, first].family, lanes.slots[machine, first + length - 1].family
            lifted = seam_change(problem, lanes, machine, first, length, NOTHING, NOTHING)
            for at in range(low, high + 1):
                if other == machine and overlaps(first, length, at, other_length):
                    continue
                if state.setup_limit < math.inf:
                    added = seam_change(problem, lanes, other, at, other_length, head, tail)
                    added += (
                        filling(problem, lanes, machine, first, length, other, at, other_length)
                        if other_length
                        else lifted
                    )
                    if added > state.setup_limit:
                        continue
                move = exchange(machine, first, length, other, at, other_length, rules.has_resources)
                tried += 1
                hope, floor = estimate(problem, lanes, move)
                if hope + floor < least:
                    change = price(problem, lanes, move, least - hope)
                    if rules.has_resources and not change < least:
                        move = exchange(
                            machine, first, length, other, at, other_length, not rules.has_resources
                        )
                        change = price(problem, lanes, move, least - hope)
                    if change < least:
                        best, least = move, change
            lanes.tally[0].work += max(high - low + 1, 0) * 10 * rules.has_changeovers
    lanes.tally[0].work += 50 + tried * (25 + 10 * rules.has_learning + 25 * rules.has_resources)
    if best.first:
        if rules.has_changeovers and state.setup_limit == math.inf:
            descent.setups_added[draw(descent, len(descent.setups_added))] = setup_added(problem, lanes, best)
        carry_out(problem, lanes, descent, best)


@inlined
def _is_natural(lanes: Lanes, machine: int, first: int, length: int, other: int, other_length: int) -> bool:
    """Whether this kind of move is worth trying here."""
    if other_length:
        return length + other_length == 2 or machine != other
    if length <= 2:
        return True
    # A long run is moved only if it is the whole of one family's batch, or ends with one.
    slots, last = lanes.slots[machine], first + length - 1
    ends_batch = last == lanes.machines[machine].count or slots[last].family != slots[last + 1].family
    is_one_family = slots[first].family == slots[last].family
    return bool(
        ends_batch and slots[first].family != slots[first - 1].family and (machine == other or is_one_family)
    )


@inlined
def _total(lanes: Lanes) -> float:
    total = 0.0
    for machine in range(len(lanes.machines)):
        count = lanes.machines[machine].count
        last = lanes.slots[machine, count]
        lane = lanes.machines[machine]
        total += last.cost + (lane.pressure + lane.load_price + 1e-3 * last.slope) * last.time
    return total

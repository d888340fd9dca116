"""What a move would change in cost.

`estimate` takes a few steps, by the tangents of the jobs that the move merely shifts. Costs are convex,
so that errs on the hopeful side. Only a move that looks good is then priced job by job.
"""

import math
from typing import NamedTuple

from omegaplan.compiler import helper, inlined
from omegaplan.search.costs import place_cost, start_of, stretch
from omegaplan.search.lanes import Lanes, lane_cost, search_cost
from omegaplan.search.local.moves import Move, rebuy
from omegaplan.search.problem import Problem


class _Cursor(NamedTuple):
    """A machine after its job in `position`. `excess` is how far the cost is known to pass the tangents."""

    time: float
    worked: float
    family: int
    position: int
    change: float
    excess: float


@inlined
def estimate(problem: Problem, lanes: Lanes, move: Move) -> tuple[float, float]:
    """The change in cost by tangents, and what must be added to that since no cost falls below 0."""
    cursor = _replay(problem, lanes, move, False, math.inf)
    return cursor.change, cursor.excess


@helper
def price(problem: Problem, lanes: Lanes, move: Move, allowance: float) -> float:
    """The exact change in cost, or +inf if the move is forbidden or passes its tangents by `allowance`."""
    return _replay(problem, lanes, move, True, allowance).change


@inlined
def _replay(problem: Problem, lanes: Lanes, move: Move, is_exact: bool, allowance: float) -> _Cursor:
    machine, first, length, other, other_first, other_length, rebuys = move
    cursor = _before(lanes, machine, first, 0.0, 0.0)
    cursor = _carry(problem, lanes, cursor, machine, other, other_first, other_length, rebuys, is_exact)
    end = other_first if machine == other else lanes.machines[machine].count + 1
    cursor = _shift(problem, lanes, cursor, machine, first + length, end, is_exact, allowance)
    if machine != other:
        cursor = _close(lanes, cursor, machine)
        cursor = _before(lanes, other, other_first, cursor.change, cursor.excess)
    cursor = _carry(problem, lanes, cursor, other, machine, first, length, rebuys, is_exact)
    end = lanes.machines[other].count + 1
    cursor = _shift(problem, lanes, cursor, other, other_first + other_length, end, is_exact, allowance)
    return _close(lanes, cursor, other)


@inlined
def _before(lanes: Lanes, machine: int, position: int, change: float, excess: float) -> _Cursor:
    slot = lanes.slots[machine, position - 1]
    return _Cursor(slot.time, slot.worked, slot.family, position - 1, change, excess)


@inlined
def _close(lanes: Lanes, cursor: _Cursor, machine: int) -> _Cursor:
    count = lanes.machines[machine].count
    change = lane_cost(lanes, machine, cursor.time, cursor.position)
    change -= lane_cost(lanes, machine, lanes.slots[machine, count].time, count)
    return _Cursor(
        cursor.time, cursor.worked, cursor.family, cursor.position, cursor.change + change, cursor.excess
    )


@inlined
def _carry(
    problem: Problem, lanes: Lanes, cursor: _Cursor, machine: int,
    source: int, first: int, length: int, rebuys: bool, is_exact: bool,
) -> _Cursor:  # fmt: skip
    """Run the jobs that the move lifts from `source`."""
    is_shifted = length > 1 and source == machine
    if is_shifted and not is_exact:
        return _skip(problem, lanes, cursor, machine, first, first + length)
    for position in range(first, first + length):
        cursor = _step(problem, lanes, cursor, machine, source, position, rebuys and not is_shifted)
    return cursor


@inlined
def _shift(
    problem: Problem,
    lanes: Lanes,
    cursor: _Cursor,
    machine: int,
    first: int,
    end: int,
    is_exact: bool,
    allowance: float,
) -> _Cursor:
    if is_exact:
        return _walk(problem, lanes, cursor, machine, first, end, allowance)
    return _skip(problem, lanes, cursor, machine, first, end) if first < end else cursor


@inlined
def _step(
    problem: Problem, lanes: Lanes, cursor: _Cursor, machine: int, source: int, place: int, rebuys: bool
) -> _Cursor:
    """Run the job that now stands in `place` on `source`."""
    slot, position = lanes.slots[source, place], cursor.position + 1
    job, choice = problem.jobs[slot.job], lanes.choices[slot.job]
    nominal, spend = (
        rebuy(problem, lanes, slot.job, machine, position) if rebuys else (choice.nominal, choice.spend)
    )
    time = nominal * stretch(problem, slot.job, machine, position)
    completion = start_of(problem, job, cursor.time, cursor.worked, cursor.family) + time
    cost = (
        search_cost(problem, lanes, slot.job, completion)
        + spend
        + place_cost(problem, job, machine, position)
    )
    change = cursor.change + cost - (slot.cost - lanes.slots[source, place - 1].cost)
    family = job.family if job.family >= 0 else cursor.family
    return _Cursor(completion, cursor.worked + time, family, position, change, cursor.excess)


@inlined
def _skip(problem: Problem, lanes: Lanes, cursor: _Cursor, machine: int, first: int, end: int) -> _Cursor:
    """Pass jobs that keep their order and their machine, by the slots' running sums."""
    rules = problem.rules[0]
    before, head, last = (
        lanes.slots[machine, first - 1],
        lanes.slots[machine, first],
        lanes.slots[machine, end - 1],
    )
    delay = start_of(problem, problem.jobs[head.job], cursor.time, cursor.worked, cursor.family) - head.start
    # A job that waits for its release shields those behind it.
    felt, felt_count = last, end - first
    if rules.has_releases and last.waits > head.waits:
        felt_count = lanes.slots[machine, head.waits + 1].wait_at - first
        felt = lanes.slots[machine, first + felt_count - 1]
    slope = felt.slope - before.slope
    change, end_delay, more_work = delay * slope, delay, 0.0

    if rules.setup_rate:
        growth = rules.setup_rate * (cursor.worked - before.worked)
        change += growth * (felt.slope_by_place - before.slope_by_place - first * slope)
        end_delay += growth * (end - 1 - first)
    offset = cursor.position + 1 - first
    if offset and rules.position_matters:
        if offset > 0:
            more_work = offset * (last.later_time - before.later_time)
            change += offset * (felt.later_cost - before.later_cost - before.later_time * slope)
            is_barred = last.later_barred > before.later_barred
        else:
            more_work = -offset * (last.earlier_time - before.earlier_time)
            change -= offset * (felt.earlier_cost - before.earlier_cost - before.earlier_time * slope)
            is_barred = last.earlier_barred > before.earlier_barred
        change, end_delay = math.inf if is_barred else change, end_delay + more_work
    if rules.has_steps:
        change += min(delay, end_delay, 0.0) * (felt.relief - before.relief)
    if felt_count < end - first:
        end_delay = max(end_delay - (last.idle - head.idle), min(more_work, 0.0))

    has_family = last.family != before.family or problem.jobs[head.job].family >= 0
    return _Cursor(
        last.time + end_delay,
        cursor.worked + last.worked - before.worked + more_work,
        last.family if has_family else cursor.family,
        cursor.position + end - first,
        cursor.change + change,
        cursor.excess + max(before.cost - last.cost - change, 0.0),
    )


@helper
def _walk(
    problem: Problem, lanes: Lanes, cursor: _Cursor, machine: int, first: int, end: int, allowance: float
) -> _Cursor:
    """Pass the same jobs one by one, until they are as they were or the move has lost its promise."""
    rules, slots = problem.rules[0], lanes.slots[machine]
    keeps_places = cursor.position + 1 == first or not rules.position_matters
    place = first
    while place < end and cursor.change < math.inf:
        before, slot = slots[place - 1], slots[place]
        is_as_before = cursor.time == before.time and cursor.family == before.family
        if is_as_before and keeps_places and (cursor.worked == before.worked or not rules.setup_rate):
            last = slots[end - 1]
            worked, position = cursor.worked + last.worked - before.worked, cursor.position + end - place
            cursor = _Cursor(last.time, worked, last.family, position, cursor.change, cursor.excess)
            break
        ran = _step(problem, lanes, cursor, machine, machine, place, False)
        delay = ran.time - slot.time
        tangent = delay * (slot.slope - before.slope)
        excess = cursor.excess + max(
            ran.change - cursor.change - tangent - _moving(problem, slot.job, ran.position, place), 0.0
        )
        change = math.inf if excess > allowance else ran.change
        cursor = _Cursor(ran.time, ran.worked, ran.family, ran.position, change, excess)
        place += 1
    lanes.tally[0].work += (place - first) * (10 if rules.has_learning else 5) + 10
    return cursor


@inlined
def _moving(problem: Problem, job: int, position: int, old_position: int) -> float:
    record = problem.jobs[job]
    return float(record.move_cost * (abs(position - record.previous) - abs(old_position - record.previous)))

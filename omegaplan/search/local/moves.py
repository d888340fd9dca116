"""The one kind of move: two runs of jobs change places, on one machine or on two. A run may be empty."""

from typing import NamedTuple

from omegaplan.arrays import Indices
from omegaplan.compiler import helper, inlined
from omegaplan.search.costs import best_time, stretch
from omegaplan.search.lanes import Lanes, refresh
from omegaplan.search.problem import Problem


class Move(NamedTuple):
    """Positions count from 1. On one machine, the first run ends before the second begins.

    With `rebuys`, a job that moves alone or to another machine takes the resource that suits its new place.
    """

    machine: int
    first: int
    length: int
    other_machine: int
    other_first: int
    other_length: int
    rebuys: bool


@inlined
def exchange(
    machine: int, first: int, length: int, other: int, at: int, other_length: int, rebuys: bool
) -> Move:
    if machine == other and at < first:
        return Move(machine, at, other_length, machine, first, length, rebuys)
    return Move(machine, first, length, other, at, other_length, rebuys)


@inlined
def overlaps(first: int, length: int, at: int, other_length: int) -> bool:
    """Whether two runs of one machine share a job, or an empty one would leave the other where it is."""
    return first - max(other_length, 1) < at < first + length + (not other_length)


@helper
def make(problem: Problem, lanes: Lanes, move: Move, spare: Indices) -> None:
    machine, first, length, other, other_first, other_length, _ = move
    count, other_count = lanes.machines[machine].count, lanes.machines[other].count
    size = _gather(problem, lanes, move, spare, 0, other, other_first, other_length, machine, first)
    between = (other_first if machine == other else count + 1) - first - length
    for step in range(between):
        spare[size + step] = lanes.slots[machine, first + length + step].job
    size = split = size + between
    landing = first + size if machine == other else other_first
    size = _gather(problem, lanes, move, spare, size, machine, first, length, other, landing)
    if machine != other:
        for position in range(other_first + other_length, other_count + 1):
            spare[size] = lanes.slots[other, position].job
            size += 1
        lanes.machines[machine].count += other_length - length
        lanes.machines[other].count += length - other_length
    for step in range(size):
        slot = (
            lanes.slots[machine, first + step] if step < split else lanes.slots[other, landing + step - split]
        )
        slot.job = spare[step]
    refresh(problem, lanes, machine, first)
    if machine != other:
        refresh(problem, lanes, other, other_first)


@inlined
def _gather(
    problem: Problem, lanes: Lanes, move: Move, spare: Indices, size: int,
    source: int, first: int, length: int, machine: int, position: int,
) -> int:  # fmt: skip
    """Add a moved run's jobs to `spare`, with the resources that they get from `position` on."""
    for step in range(length):
        job = spare[size + step] = lanes.slots[source, first + step].job
        if move.rebuys and (length == 1 or source != machine):
            choice = lanes.choices[job]
            choice.nominal, choice.spend = rebuy(problem, lanes, job, machine, position + step)
            choice.price = lanes.slots[machine, position + step].price
    return size + length


@inlined
def rebuy(problem: Problem, lanes: Lanes, job: int, machine: int, position: int) -> tuple[float, float]:
    choice, worth = lanes.choices[job], lanes.slots[machine, position].price
    # At its own price a job may lie between two corners, just in time for a due date.
    if abs(worth - choice.price) <= 1e-3 * worth and machine == choice.machine:
        return choice.nominal, choice.spend
    return best_time(problem, problem.jobs[job], worth * stretch(problem, job, machine, position))

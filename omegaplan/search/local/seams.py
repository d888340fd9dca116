"""The changeover time that a move adds where it cuts and joins: a quick sign of a hopeless move."""

from omegaplan.compiler import inlined
from omegaplan.search.costs import changeover
from omegaplan.search.lanes import Lanes
from omegaplan.search.local.moves import Move
from omegaplan.search.problem import Problem

NOTHING = -2


@inlined
def seam_change(
    problem: Problem, lanes: Lanes, machine: int, first: int, length: int, head: int, tail: int
) -> float:
    """If a run from the family `head` to the family `tail`, or `NOTHING`, takes this run's place."""
    slots, end = lanes.slots[machine], first + length
    before, after = slots[first - 1].family, slots[end].family if end <= lanes.machines[machine].count else -1
    if head == NOTHING:
        added = changeover(problem, before, after)
    else:
        added = changeover(problem, before, head) + changeover(problem, tail, after)
    added -= changeover(problem, slots[end - 1].family, after)
    return added - changeover(problem, before, slots[first].family) if length else added


@inlined
def filling(
    problem: Problem,
    lanes: Lanes,
    machine: int,
    first: int,
    length: int,
    source: int,
    at: int,
    new_length: int,
) -> float:
    """If the run from `at` on `source` takes this run's place."""
    head = lanes.slots[source, at].family if new_length else NOTHING
    return seam_change(
        problem, lanes, machine, first, length, head, lanes.slots[source, at + new_length - 1].family
    )


@inlined
def setup_added(problem: Problem, lanes: Lanes, move: Move) -> float:
    machine, first, length, other, at, other_length, _ = move
    here = filling(problem, lanes, machine, first, length, other, at, other_length)
    return here + filling(problem, lanes, other, at, other_length, machine, first, length)

"""Prove a schedule optimal without trusting whatever made it."""

from collections.abc import Mapping
from typing import Any, get_args

import numpy as np
from msgspec import Struct

from omegaplan.display import readable
from omegaplan.model.instance import Instance, as_instance
from omegaplan.model.scalars import shorten
from omegaplan.model.separability import is_sortable
from omegaplan.model.stack import Stack
from omegaplan.proof.omega_bounds import bound_by_order, bound_by_prices
from omegaplan.proof.replay import TOLERANCE, Replay, Unreadable
from omegaplan.schedules.schedule import Method, Schedule


class Proof(Struct, frozen=True):
    """`cost` is replayed, no schedule costs less than `lower_bound`, and `gap` is 1 − lower_bound / cost.

    A figure is None where the schedule is too broken to give it. `problems` is empty if it is `optimal`.
    """

    optimal: bool
    cost: float | None
    lower_bound: float | None
    gap: float | None
    checked: str
    problems: list[str]

    def __bool__(self) -> bool:
        return self.optimal


@np.errstate(all="ignore")
def verify(instance: Instance | Mapping[str, Any], schedule: Schedule) -> Proof:
    """Replay the schedule's timeline, and compare its cost with a bound on every other schedule's."""
    stack = Stack([as_instance(instance)])
    try:
        replay = Replay(stack, schedule)
    except Unreadable as error:
        return Proof(False, None, None, None, "the schedule's form", [str(error)])
    cost, sortable = replay.costs.total_cost, bool(is_sortable(stack)[0])
    problems = replay.problems + _method_problems(schedule.method, sortable)
    if problems:
        return Proof(False, cost if np.isfinite(cost) else None, None, None, "the timeline", problems)

    if sortable and (bound := bound_by_order(stack)) is not None:
        checked = f"the timeline, and the ordering of {stack.size:,} jobs"
    else:
        bound = bound_by_prices(stack)
        checked = f"the timeline, and dual prices against {stack.size**2:,} cells"
    if not 0 <= bound <= cost * (1 + TOLERANCE):
        return Proof(False, cost, None, None, checked, ["no lower bound could be found that fits the cost"])
    gap = max(1 - bound / cost, 0.0) if cost else 0.0
    if gap > TOLERANCE:
        problems = [f"it costs {readable(cost - bound, 6)} more than the lower bound, a gap of {gap:.3g}"]
    return Proof(not problems, cost, min(bound, cost), gap, checked, problems)


def _method_problems(method: object, sortable: bool) -> list[str]:
    if method not in get_args(Method):
        return [f"{shorten(method)} is not a method"]
    if method == "sort" and not sortable:
        return ["its method is sort, but sorting is not exact for this instance"]
    return []

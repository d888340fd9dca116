"""Check each claim that a schedule makes, and say which hold."""

from collections.abc import Mapping
from numbers import Real
from typing import Any, get_args

import numpy as np
from msgspec import Struct

from omegaplan.display import readable
from omegaplan.model.instance import Instance, as_instance
from omegaplan.model.scalars import shorten
from omegaplan.model.separability import is_sortable
from omegaplan.model.shop import Shop
from omegaplan.model.structure import is_paper_model, without_omega
from omegaplan.proof.omega_bounds import bound_by_order, bound_by_prices
from omegaplan.proof.reading import Unreadable, read_result
from omegaplan.proof.replay import Replay
from omegaplan.schedules.schedule import TOLERANCE, Method, Schedule, relative_gap, settled_bound
from omegaplan.solver import solve

_TIMELINE = "the timeline and its costs"


class Proof(Struct, frozen=True):
    """`cost` is replayed, no schedule costs less than `lower_bound`, and `gap` is 1 − lower_bound / cost.

    A figure is None where the schedule is too broken to give it. `problems` has a line for each claim
    that is false. The others are `confirmed`, or `unconfirmed` if they could be neither shown nor refuted.
    """

    optimal: bool
    cost: float | None
    lower_bound: float | None
    gap: float | None
    checked: str
    problems: list[str]
    confirmed: list[str] = []
    unconfirmed: list[str] = []

    def __bool__(self) -> bool:
        return self.optimal


@np.errstate(all="ignore")
def verify(instance: Instance | Mapping[str, Any], schedule: Schedule | Mapping[str, Any]) -> Proof:
    """Replay the schedule's timeline, and compare its cost and its bound with a bound found anew.

    The proof is true if the schedule is optimal. One that only claims a gap is sound if it has no `problems`.
    """
    instance = as_instance(instance)
    shop = Shop(instance)
    try:
        stated = schedule if isinstance(schedule, Schedule) else read_result(schedule)
        replay = Replay(shop, stated)
    except Unreadable as error:
        return Proof(False, None, None, None, "the schedule's form", [str(error)])
    cost = replay.costs.total_cost
    if problems := replay.problems + _method_problems(stated.method, shop):
        return Proof(False, cost if np.isfinite(cost) else None, None, None, "the timeline", problems)
    if is_paper_model(shop.stack)[0]:
        return _prove_by_omega(shop, stated, cost)
    return _check_by_solving(instance, stated, cost)


def _prove_by_omega(shop: Shop, stated: Schedule, cost: float) -> Proof:
    """In the paper's model the optimum is always in reach, so any schedule that misses it has a problem."""
    stack = shop.stack
    if is_sortable(stack)[0] and (bound := bound_by_order(stack)) is not None:
        checked = f"the timeline, and the ordering of {stack.size:,} jobs"
    else:
        bound = bound_by_prices(stack)
        checked = f"the timeline, and dual prices that hold for all {stack.size**2:,} cells"
    if not 0 <= bound <= cost * (1 + TOLERANCE):
        problems = ["no lower bound could be found that fits the cost"]
        return Proof(False, cost, None, None, checked, problems, [_TIMELINE])
    if (gap := relative_gap(cost, bound)) > TOLERANCE:
        problems = [f"it costs {readable(cost - bound, 6)} more than the lower bound, a gap of {gap:.3g}"]
    else:
        problems = [] if stated.method == "given" else _claim_problems(stated, cost)
    confirmed = [_TIMELINE] if problems else [_TIMELINE, "that it is optimal"]
    return Proof(not problems, cost, min(bound, cost), gap, checked, problems, confirmed)


def _check_by_solving(instance: Instance, stated: Schedule, cost: float) -> Proof:
    """The solver's own methods derive a bound again. A cheaper schedule counts only once it is replayed."""
    if problems := _claim_problems(stated, cost):
        return Proof(False, cost, None, None, "the timeline", problems, [_TIMELINE])
    # An effort that its own time limit cut short may be far more than anyone would wait for.
    again = solve(instance.replace(effort=min(instance.settings.effort, 1)) if stated.cut_short else instance)
    replay = Replay(Shop(instance), again)
    cheapest = cost if replay.problems else min(replay.costs.total_cost, cost)
    bound = settled_bound(cost, again.lower_bound)
    claim = (
        "that it is optimal" if stated.optimal else f"the lower bound of {readable(stated.lower_bound, 6)}"
    )
    confirmed, unconfirmed = [_TIMELINE], []
    if stated.lower_bound > cheapest * (1 + 2 * TOLERANCE):
        problems = [f"it claims {claim}, but there is a schedule that costs {readable(cheapest, 6)}"]
    elif stated.lower_bound <= bound * (1 + TOLERANCE):
        confirmed.append(claim)
    else:
        unconfirmed.append(claim)
    checked = "the timeline by the definitions, and the bound by solving again"
    is_optimal = bound == cost and not problems
    return Proof(
        is_optimal, cost, bound, relative_gap(cost, bound), checked, problems, confirmed, unconfirmed
    )


def _claim_problems(stated: Schedule, cost: float) -> list[str]:
    bound, gap = stated.lower_bound, stated.gap
    if not (isinstance(bound, Real) and 0 <= bound <= cost * (1 + TOLERANCE)):
        return [f"its lower_bound is {shorten(bound)}, which does not lie between 0 and its cost"]
    if not (isinstance(gap, Real) and abs(gap - relative_gap(cost, bound)) <= 2 * TOLERANCE):
        return [
            f"its gap is {shorten(gap)}, but its cost and lower_bound give {relative_gap(cost, bound):.6g}"
        ]
    if stated.optimal and gap > TOLERANCE:
        return [f"it claims to be optimal, but has a gap of {gap:.3g}"]
    return []


def _method_problems(method: object, shop: Shop) -> list[str]:
    if method not in get_args(Method):
        return [f"{shorten(method)} is not a method"]
    if method == "sort" and not (is_paper_model(shop.stack)[0] and is_sortable(shop.stack)[0]):
        return ["its method is sort, but sorting is not exact for this instance"]
    if method == "assignment" and (reason := without_omega(shop)):
        return [f"its method is assignment, which is not exact here: {reason}"]
    return []

"""The search's rounds: descend, buy resources, judge the result, and kick.

All its state lies in arrays, so it can stop after any amount of work and go on as if it had not.
"""

import math
from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.compiler import compiled, helper, inlined
from omegaplan.search.lanes import Lanes, hold_to_dates_met, refresh, true_cost
from omegaplan.search.local.descent import (
    SHORT_LIST,
    Descent,
    choose_setup_limit,
    draw,
    improve_next,
    wake_all,
)
from omegaplan.search.local.kicks import kick, rescue, trade
from omegaplan.search.local.levels import press_on_the_latest, set_levels
from omegaplan.search.problem import Problem, Records, record_type
from omegaplan.search.resources.purchase import ROUGH, Purchase, buy

BEST, ANCHOR = 0, 1
_KEPT = record_type("nominal spend price", "machine position")
_STATE = record_type(
    "grain bought_at purchase_work",
    "since_anchor since_gain moves_at_purchase moves_at_sweep passes",
    "is_balancing is_settled",
)


class Rounds(NamedTuple):
    """`kept` is (2, jobs) and `costs` has 2: the best line-up, and the anchor that the walk returns to."""

    kept: Records
    costs: Floats
    state: Records


def new_rounds(problem: Problem, grain: float, is_balancing: bool) -> Rounds:
    state = np.zeros(1, _STATE)
    state["grain"], state["is_balancing"] = grain, is_balancing
    return Rounds(np.zeros((2, len(problem.jobs)), _KEPT), np.full(2, np.inf), state)


@compiled
def begin(problem: Problem, lanes: Lanes, descent: Descent, rounds: Rounds) -> None:
    """Descend next from the line-up that is in the lanes."""
    state = rounds.state[0]
    state.is_settled, state.passes, state.moves_at_purchase = False, 0, -1
    state.moves_at_sweep, descent.state[0].reach = descent.state[0].moves, _reach(problem, 200)
    descent.state[0].setup_limit = math.inf
    set_levels(problem, lanes, descent)
    wake_all(lanes, descent)


@compiled
def advance(
    problem: Problem, lanes: Lanes, descent: Descent, purchase: Purchase, rounds: Rounds,
    until: float, goal: float, stops_when_settled: bool,
) -> None:  # fmt: skip
    """Work until the tally reaches `until`, or the best cost is down to `goal`."""
    state, rules, tally = rounds.state[0], problem.rules[0], lanes.tally[0]
    while (
        tally.work < until
        and not rounds.costs[BEST] <= goal
        and not (stops_when_settled and state.is_settled)
    ):
        if descent.state[0].waiting:
            improve_next(problem, lanes, descent)
            continue
        moves = descent.state[0].moves
        # On a long list a purchase takes as long as many rounds, so they share one.
        is_due = not state.is_settled or 3 * (tally.work - state.bought_at) > state.purchase_work - 3e5
        if rules.has_resources and moves != state.moves_at_purchase and is_due:
            if rules.has_steps:
                hold_to_dates_met(problem, lanes)
            before = tally.work
            buy(problem, lanes, purchase, ROUGH)
            state.bought_at, state.purchase_work, state.moves_at_purchase = (
                tally.work,
                tally.work - before,
                moves,
            )
        cost = true_cost(problem, lanes)
        is_record = cost < rounds.costs[BEST] * (1 - 1e-7)
        _judge(problem, lanes, rounds, cost)
        if state.is_settled and is_record and len(problem.jobs) <= SHORT_LIST and not state.is_balancing:
            wake_all(lanes, descent)
        elif state.is_settled:
            _shake(problem, lanes, descent, purchase, rounds)
        elif moves != state.moves_at_sweep and state.passes < 50:
            state.moves_at_sweep, state.passes = moves, state.passes + 1
            descent.state[0].reach = _reach(problem, 2000 if state.passes % 2 else 200)
            set_levels(problem, lanes, descent)
            wake_all(lanes, descent)
        else:
            state.is_settled = True


@compiled
def keep_if_best(problem: Problem, lanes: Lanes, rounds: Rounds) -> None:
    _judge(problem, lanes, rounds, true_cost(problem, lanes))


@compiled
def restore(problem: Problem, lanes: Lanes, rounds: Rounds, which: int) -> None:
    """Put a kept line-up back into the lanes."""
    kept, size = rounds.kept[which], len(problem.jobs)
    for lane in lanes.machines:
        lane.count, lane.stale_from = 0, size + 1
    for job in range(size):
        saved, choice = kept[job], lanes.choices[job]
        lane, slot = lanes.machines[saved.machine], lanes.slots[saved.machine, saved.position]
        if (
            choice.machine != saved.machine
            or choice.position != saved.position
            or choice.nominal != saved.nominal
        ):
            lane.stale_from = min(lane.stale_from, saved.position)
        lane.count += 1
        slot.job, slot.price = job, saved.price
        choice.nominal, choice.spend, choice.price = saved.nominal, saved.spend, saved.price
    for machine in range(len(lanes.machines)):
        refresh(
            problem,
            lanes,
            machine,
            min(lanes.machines[machine].stale_from, lanes.machines[machine].count + 1),
        )
    lanes.tally[0].work += 3 * size


@inlined
def _reach(problem: Problem, most: int) -> int:
    return len(problem.jobs) * len(problem.machines) if len(problem.jobs) <= SHORT_LIST else most


@helper
def _judge(problem: Problem, lanes: Lanes, rounds: Rounds, cost: float) -> None:
    state = rounds.state[0]
    state.since_gain = 0 if cost < rounds.costs[ANCHOR] * (1 - 1e-7) else state.since_gain + 1
    for which in (BEST, ANCHOR):
        # An equal anchor lets the walk drift along a plateau; an equal best would only lose the first.
        if cost < rounds.costs[which] or (which == ANCHOR and cost == rounds.costs[which]):
            rounds.costs[which], state.since_anchor = cost, 0
            for job in range(len(problem.jobs)):
                saved, choice = rounds.kept[which, job], lanes.choices[job]
                saved.machine, saved.position = choice.machine, choice.position
                saved.nominal, saved.spend, saved.price = choice.nominal, choice.spend, choice.price
            lanes.tally[0].work += 2 * len(problem.jobs)


@inlined
def _shake(problem: Problem, lanes: Lanes, descent: Descent, purchase: Purchase, rounds: Rounds) -> None:
    state, rules, size = rounds.state[0], problem.rules[0], len(problem.jobs)
    is_short = size <= SHORT_LIST
    descent.state[0].reach = _reach(problem, 30 if draw(descent, 16) else 1000)
    if rules.has_changeovers:
        choose_setup_limit(descent)
    if state.is_balancing:
        press_on_the_latest(problem, lanes, descent, rounds.costs[BEST], state.grain)
        if not draw(descent, 20):
            kick(problem, lanes, descent, 2, size * len(lanes.machines))
            wake_all(lanes, descent)
        return

    # With changeovers or several machines, a kick does much harm, so the walk stays close to its anchor.
    is_rugged = rules.has_changeovers or len(lanes.machines) > 1
    moves = 1 + draw(descent, 3 - rules.has_changeovers) if is_rugged else 2 + draw(descent, 5)
    roams = is_short and not is_rugged
    # On a short list of plain times, random kicks alone find the optimum sooner.
    trades = not roams or rules.has_resources or rules.has_learning
    state.since_anchor += 1
    if is_short and state.since_gain > (8 if is_rugged else 3) * size:
        # This valley is used up. Leave it far behind, and let the next result be the anchor.
        rounds.costs[ANCHOR], moves = math.inf, size // 2 + 1
    elif state.since_anchor > (4 if roams else 1):
        restore(problem, lanes, rounds, ANCHOR)
        state.since_anchor = 1
    set_levels(problem, lanes, descent)
    is_rescue = rules.has_steps and draw(descent, 2) == 0
    if is_rescue:
        rescue(problem, lanes, descent)
    elif not (
        trades and not draw(descent, 4) and rounds.costs[ANCHOR] < math.inf and trade(problem, lanes, descent)
    ):
        radius = (size * len(lanes.machines) if draw(descent, 2) else 10) if is_short else 30
        kick(problem, lanes, descent, moves, radius)
    if rules.has_resources and is_short and (is_rescue or not draw(descent, 3)):
        # Under the old resources, the descent would often just undo the kick.
        buy(problem, lanes, purchase, ROUGH)
        state.moves_at_purchase = -1

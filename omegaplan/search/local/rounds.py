"""The search's rounds: descend, buy resources, judge the result, and kick.

All its state lies in arrays, so it can stop after any amount of work and go on as if it had not.
"""

import math
from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.compiler import compiled, helper, inlined
from omegaplan.search.lanes import Lanes, extremes, hold_to_dates_met, refresh, refresh_all, true_cost
from omegaplan.search.local.descent import Descent, chance, draw, improve_next, wake, wake_all
from omegaplan.search.local.kicks import kick, rescue
from omegaplan.search.problem import Problem, Records, record_type
from omegaplan.search.resources.purchase import ROUGH, Purchase, buy

BEST, ANCHOR = 0, 1
_KEPT = record_type("nominal spend price", "machine position")
_STATE = record_type(
    "grain bought_at purchase_work",
    "rounds since_anchor since_gain moves_at_purchase moves_at_sweep passes",
    "is_balancing is_settled",
)
# Up to this many jobs, every move is within reach and every kick may touch any job.
_SMALL = 120


class Rounds(NamedTuple):
    """`kept` is (2, jobs) and `costs` has 2: the best line-up, and the anchor that the walk returns to."""

    kept: Records
    costs: Floats
    state: Records
    knobs: Floats


def new_rounds(problem: Problem, grain: float, is_balancing: bool) -> Rounds:
    state = np.zeros(1, _STATE)
    state["grain"], state["is_balancing"] = grain, is_balancing
    return Rounds(np.zeros((2, len(problem.jobs)), _KEPT), np.full(2, np.inf), state, KNOBS)


KNOBS = np.array([2, 5, 4, 3.0, 30, 30, 0.05, 0.2, 0.02, 0, 0, 0])


@compiled
def begin(problem: Problem, lanes: Lanes, descent: Descent, rounds: Rounds) -> None:
    """Descend next from the line-up that is in the lanes."""
    state = rounds.state[0]
    state.is_settled, state.passes, state.moves_at_purchase = False, 0, -1
    state.moves_at_sweep, descent.state[0].reach = descent.state[0].moves, _reach(problem, 200)
    _set_levels(problem, lanes, descent, rounds)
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
            _buy(problem, lanes, descent, purchase, rounds)
        cost = true_cost(problem, lanes)
        is_record = cost < rounds.costs[ANCHOR] * (1 - 1e-7)
        _judge(problem, lanes, rounds, cost)
        if state.is_settled and is_record and len(problem.jobs) <= _SMALL and not state.is_balancing:
            wake_all(lanes, descent)
        elif state.is_settled:
            _shake(problem, lanes, descent, purchase, rounds)
        elif moves != state.moves_at_sweep and state.passes < 50:
            state.moves_at_sweep, state.passes = moves, state.passes + 1
            descent.state[0].reach = _reach(problem, 2000 if state.passes % 2 else 200)
            _set_levels(problem, lanes, descent, rounds)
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
    return len(problem.jobs) * len(problem.machines) if len(problem.jobs) <= _SMALL else most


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


@helper
def _buy(problem: Problem, lanes: Lanes, descent: Descent, purchase: Purchase, rounds: Rounds) -> None:
    state, before = rounds.state[0], lanes.tally[0].work
    buy(problem, lanes, purchase, ROUGH)
    state.bought_at, state.purchase_work = lanes.tally[0].work, lanes.tally[0].work - before
    state.moves_at_purchase = descent.state[0].moves


@helper
def _shake(problem: Problem, lanes: Lanes, descent: Descent, purchase: Purchase, rounds: Rounds) -> None:
    state, rules, size, knobs = rounds.state[0], problem.rules[0], len(problem.jobs), rounds.knobs
    state.rounds += 1
    state.since_anchor += 1
    is_small = size <= _SMALL
    descent.state[0].reach = _reach(problem, int(knobs[4]) if draw(descent, 16) else 1000)
    if state.is_balancing:
        _press_on_the_latest(problem, lanes, descent, rounds)
        return
    moves = int(knobs[0]) + draw(descent, int(knobs[1]))
    if is_small and state.since_gain > knobs[3] * size:
        # This valley is used up. Leave it far behind, and let the next result be the anchor.
        rounds.costs[ANCHOR], moves = math.inf, size // 2 + 1
    elif state.since_anchor > (knobs[2] if is_small else 1):
        restore(problem, lanes, rounds, ANCHOR)
        state.since_anchor = 1
    _set_levels(problem, lanes, descent, rounds)
    if rules.has_steps and draw(descent, 2):
        rescue(problem, lanes, descent)
        if rules.has_resources and is_small:
            _buy(problem, lanes, descent, purchase, rounds)
            state.moves_at_purchase = -1
        return
    radius = (
        size * len(lanes.machines) if is_small and draw(descent, 2) else int(knobs[5]) if not is_small else 10
    )
    kick(problem, lanes, descent, moves, radius)
    if rules.has_resources and is_small and chance(descent) < knobs[9]:
        _buy(problem, lanes, descent, purchase, rounds)


@helper
def _set_levels(problem: Problem, lanes: Lanes, descent: Descent, rounds: Rounds) -> None:
    """Set the levels for the makespan and the peak a little below their values now, or now and then above."""
    rules = problem.rules[0]
    span, peak = extremes(problem, lanes)
    depth = chance(descent) ** 2 * (1 if draw(descent, 4) else -1)
    if rules.span_rate and len(lanes.machines) > 1:
        lanes.tally[0].span_level = span - depth * rules.usual_time
        for machine in range(len(lanes.machines)):
            count = lanes.machines[machine].count
            if lanes.slots[machine, count].time > lanes.tally[0].span_level:
                wake(lanes, descent, machine, count - 3, count)
    if rules.has_peak:
        for job in range(len(problem.jobs)):
            record, choice = problem.jobs[job], lanes.choices[job]
            if record.peak:
                choice.peak_due = record.due + peak * (1 - 0.1 * abs(depth)) / record.peak
                if lanes.slots[choice.machine, choice.position].time > choice.peak_due:
                    wake(lanes, descent, choice.machine, choice.position - 1, choice.position)
        refresh_all(problem, lanes)


@helper
def _press_on_the_latest(problem: Problem, lanes: Lanes, descent: Descent, rounds: Rounds) -> None:
    """Aim just below the best makespan. A machine that keeps passing it counts for more and more."""
    rules, tally, knobs = problem.rules[0], lanes.tally[0], rounds.knobs
    step = rounds.state[0].grain or 0.05 * chance(descent) * rules.usual_time * rules.span_rate
    tally.span_level = (rounds.costs[BEST] - step) / rules.span_rate
    for machine in range(len(lanes.machines)):
        lane = lanes.machines[machine]
        if lane.count and lanes.slots[machine, lane.count].time > tally.span_level:
            lane.pressure = min(lane.pressure * (1 + knobs[7] * 2 * chance(descent)), 1e4 * rules.span_rate)
            wake(lanes, descent, machine, 1, lane.count)
        else:
            lane.pressure = max(lane.pressure * (1 - knobs[8]), lane.load_price)
    tally.work += 20 * len(lanes.machines)
    if chance(descent) < knobs[6]:
        kick(problem, lanes, descent, 2, len(problem.jobs) * len(lanes.machines))
        wake_all(lanes, descent)

"""Buy the best resources for the line-up in the lanes, and bound what any purchase could cost.

The programme's duals are the paper's positional weights again: a position's price sums the shares of
the due dates, and of the makespan, that a delay there would reach.
"""

import math
from typing import NamedTuple

import numpy as np

from omegaplan.compiler import compiled, helper, inlined
from omegaplan.search.costs import best_time, changeover, place_cost, spend_for, stretch
from omegaplan.search.lanes import ON_TIME, Lanes, refresh_all
from omegaplan.search.problem import Problem, Record, Records, record_type
from omegaplan.search.resources.interior import Programme, add_row, add_variable, minimise, new_programme

ROUGH, FINE = 1e-5, 1e-11
_NONE = -1
# Where each job's variables and rows are. `hinge` is what a unit of tardiness costs it.
_LINKS = record_type("stretch setup hinge", "time completion after release tardy peak span")


class Purchase(NamedTuple):
    programme: Programme
    links: Records


def new_purchase(problem: Problem) -> Purchase:
    size = len(problem.jobs)
    programme = new_programme(5 * size + 2, 10 * size + len(problem.corners) + 2)
    return Purchase(programme, np.zeros(size, _LINKS))


@compiled
def buy(problem: Problem, lanes: Lanes, purchase: Purchase, tolerance: float) -> float:
    """Set each placed job's time and each position's price. No resources cost less than the result.

    Where being late has a fixed cost, the result is for the jobs' promises: one that is given up pays it.
    """
    programme, rules = purchase.programme, problem.rules[0]
    sizes = programme.sizes[0]
    sizes.variables = sizes.rows = sizes.entries = 0
    sizes.constant = 0.0
    # A promise is kept by a steep hinge, so that one that cannot be kept still leaves an answer.
    firmness = (1e5 if tolerance < ROUGH else 1e2) / rules.usual_time
    highest_price = rules.span_rate
    for machine in range(len(lanes.machines)):
        highest_price = max(highest_price, _add_machine(problem, lanes, purchase, machine, firmness))
    _add_extremes(problem, lanes, purchase)
    first_gap = max(highest_price, rules.usual_price) * rules.usual_time * 0.1
    iterations = minimise(programme, first_gap, tolerance)
    lanes.tally[0].work += (iterations + 3) * sizes.rows * 25
    bound = _read_prices(problem, lanes, purchase)
    refresh_all(problem, lanes)
    return bound


@helper
def _add_machine(problem: Problem, lanes: Lanes, purchase: Purchase, machine: int, firmness: float) -> float:
    """Add a chain of jobs at a point with room in every row, and give the most that a delay could cost."""
    programme, rules = purchase.programme, problem.rules[0]
    room, price = 0.1 * rules.usual_time, 0.0
    clock, family = problem.machines[machine].free, problem.machines[machine].family
    worked, last_completion, last_worked = 0.0, _NONE, _NONE
    for position in range(1, lanes.machines[machine].count + 1):
        index = lanes.slots[machine, position].job
        job, link, choice = problem.jobs[index], purchase.links[index], lanes.choices[index]
        link.stretch = stretch(problem, index, machine, position)
        link.setup = changeover(problem, family, job.family) + job.setup
        link.hinge = job.tardy + (job.late * firmness if choice.promise == ON_TIME else 0.0)
        family = job.family if job.family >= 0 else family
        link.time = _add_time(problem, programme, job, choice.nominal, link.stretch)
        time = job.fastest * link.stretch if link.time == _NONE else programme.variables[link.time].value
        fixed = time if link.time == _NONE else 0.0

        free = clock if position == 1 else 0.0
        clock = max(clock + link.setup + rules.setup_rate * worked, job.release) + time + room
        link.completion = add_variable(programme, clock, job.linear)
        columns = (last_completion, last_worked, link.time, link.completion)
        link.after = add_row(
            programme, free + link.setup + fixed, columns, (-1.0, -rules.setup_rate, -1.0, 1.0)
        )
        link.release = link.tardy = link.peak = link.span = _NONE
        if job.release > problem.machines[machine].free:
            link.release = _at_least(programme, link.completion, link.time, 1.0, job.release + fixed)
        if link.hinge:
            tardiness = add_variable(programme, max(clock - job.due, 0.0) + room, link.hinge)
            link.tardy = _at_least(programme, tardiness, link.completion, 1.0, -job.due)
            _at_least(programme, tardiness, _NONE, 0.0, 0.0)
        if rules.setup_rate and position < lanes.machines[machine].count:
            worked += time + room
            total = add_variable(programme, worked, 0.0)
            add_row(programme, fixed, (last_worked, link.time, total, _NONE), (-1.0, -1.0, 1.0, 0.0))
            last_worked = total
        last_completion, price = link.completion, price + job.linear + link.hinge + job.peak
    return price


@helper
def _add_time(problem: Problem, programme: Programme, job: Record, nominal: float, stretch: float) -> int:
    """The variable for a job's processing time, with its spend; none if the time is fixed."""
    if job.fastest == job.slowest:
        return _NONE
    usual = best_time(problem, job, problem.rules[0].usual_price * stretch)[0] - job.fastest
    width = min(
        job.slowest - job.fastest, 10 * max(usual, job.fastest - job.base_time) if job.exponent else math.inf
    )
    nominal = min(max(nominal, job.fastest + 0.1 * width), job.fastest + 0.9 * width)
    time = add_variable(programme, nominal * stretch, 0.0)
    if job.fastest > job.base_time or not job.exponent:
        _at_least(programme, time, _NONE, 0.0, job.fastest * stretch)
    if job.slowest < math.inf:
        _at_least(programme, _NONE, time, 1.0, -job.slowest * stretch)
    if job.exponent:
        row = programme.rows[_at_least(programme, time, _NONE, 0.0, job.base_time * stretch)]
        row.power = 1 + 1 / job.exponent
        row.target = stretch * (job.scale / (job.exponent * stretch)) ** (1 / row.power)
    elif job.last_corner == job.first_corner + 1:
        slow = problem.corners[job.first_corner]
        programme.variables[time].cost = -slow.until / stretch
        programme.sizes[0].constant += slow.spend + slow.until * slow.time
    else:
        least, most = problem.corners[job.first_corner].spend, problem.corners[job.last_corner].spend
        spend = add_variable(programme, spend_for(problem, job, nominal)[0] + 0.1 * (most - least), 1.0)
        for slow in problem.corners[job.first_corner : job.last_corner]:
            _at_least(programme, spend, time, -slow.until / stretch, slow.spend + slow.until * slow.time)
    return time


@helper
def _add_extremes(problem: Problem, lanes: Lanes, purchase: Purchase) -> None:
    programme, rules = purchase.programme, problem.rules[0]
    span = peak = steepest = 0.0
    for machine in range(len(lanes.machines)):
        for slot in lanes.slots[machine, 1 : lanes.machines[machine].count + 1]:
            job, completion = (
                problem.jobs[slot.job],
                programme.variables[purchase.links[slot.job].completion].value,
            )
            span, peak = max(span, completion), max(peak, job.peak * (completion - job.due))
            steepest = max(steepest, job.peak)
    room = 0.1 * rules.usual_time
    latest = add_variable(programme, span + room, rules.span_rate) if rules.span_rate else _NONE
    largest = add_variable(programme, peak + room * steepest, 1.0) if steepest else _NONE
    if steepest:
        _at_least(programme, largest, _NONE, 0.0, 0.0)
    for machine in range(len(lanes.machines)):
        count = lanes.machines[machine].count
        for position in range(1, count + 1):
            index = lanes.slots[machine, position].job
            job, link = problem.jobs[index], purchase.links[index]
            if job.peak:
                link.peak = _at_least(programme, largest, link.completion, job.peak, -job.peak * job.due)
            if rules.span_rate and position == count:
                link.span = _at_least(programme, latest, link.completion, 1.0, 0.0)


@helper
def _at_least(programme: Programme, variable: int, earlier: int, factor: float, constant: float) -> int:
    """Require variable ≥ factor·earlier + constant."""
    return add_row(programme, constant, (earlier, variable, _NONE, _NONE), (-factor, 1.0, 0.0, 0.0))


@helper
def _read_prices(problem: Problem, lanes: Lanes, purchase: Purchase) -> float:
    """Mend the duals so that they balance exactly. Any that do give a bound, however rough they are."""
    programme, rules = purchase.programme, problem.rules[0]
    span_total = peak_total = bound = 0.0
    for machine in range(len(lanes.machines)):
        for slot in lanes.slots[machine, 1 : lanes.machines[machine].count + 1]:
            span_total += _dual(programme, purchase.links[slot.job].span)
            peak_total += _dual(programme, purchase.links[slot.job].peak)
    for machine in range(len(lanes.machines)):
        slots, count = lanes.slots[machine], lanes.machines[machine].count
        passed_back = on_setups = 0.0
        for position in range(count, 0, -1):
            index = slots[position].job
            job, link, choice = problem.jobs[index], purchase.links[index], lanes.choices[index]
            share = min(_dual(programme, link.tardy), link.hinge)
            share += job.peak * _dual(programme, link.peak) / max(peak_total, 1.0)
            choice.clock_price = passed_back + job.linear + share
            if link.span != _NONE and span_total:
                choice.clock_price += rules.span_rate * _dual(programme, link.span) / span_total
            choice.price = slots[position].price = choice.clock_price + rules.setup_rate * on_setups
            waiting = _dual(programme, link.release)
            waiting = (
                choice.clock_price * waiting / (waiting + _dual(programme, link.after)) if waiting else 0.0
            )
            passed_back = choice.clock_price - waiting
            on_setups += passed_back

            nominal, spend = best_time(problem, job, choice.price * link.stretch)
            bound += (
                choice.price * link.stretch * nominal + spend + place_cost(problem, job, machine, position)
            )
            bound += passed_back * link.setup + waiting * job.release - share * job.deadline
            bound += 0.0 if choice.promise == ON_TIME else job.late
            if link.time != _NONE:
                found = programme.variables[link.time].value / link.stretch
                nominal = min(max(found, job.fastest), job.slowest) if found == found else nominal
                spend = spend_for(problem, job, nominal)[0]
            choice.nominal, choice.spend = nominal, spend
        bound += passed_back * problem.machines[machine].free
        for position in range(count + 1, min(count + 16, len(slots))):
            slots[position].price = slots[count].price if count else rules.usual_price
    return bound if bound == bound else 0.0


@inlined
def _dual(programme: Programme, row: int) -> float:
    return float(programme.rows[row].dual) if row != _NONE else 0.0

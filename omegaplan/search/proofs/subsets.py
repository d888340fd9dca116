"""Fixed times: a dynamic programme over the sets of jobs that are done, machine after machine.

Of two beginnings that have done the same jobs, one that is no later and no dearer makes the other
needless. A beginning whose outlook is no better than the best schedule is dropped.
"""

import math
from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.compiler import compiled, inlined
from omegaplan.model.shop import Lineup
from omegaplan.search.bounds.least import Least
from omegaplan.search.bounds.outlook import Outlook, machine_value
from omegaplan.search.costs import overrun, place_cost, start_of, stretch, timing_cost
from omegaplan.search.problem import Problem, Record, Records, record_type
from omegaplan.search.watch import Pace

MOST_JOBS = 126
_MOST_LABELS = 1_500_000
_SLICE = 2_000
# A beginning. `low` and `high` hold a bit for each job done. `span` is the latest end of a machine that is
# closed, and `banked` what those machines pay in the outlook, with the prices of the jobs still open.
_LABEL = record_type(
    "time worked cost span peak banked bound", "low high machine count family parent job next"
)
_STATE = record_type("work cutoff", "size", "has_precedence")


class _Table(NamedTuple):
    """`heads` finds the newest layer's labels by their hash. The arrays by job come from `Least`."""

    labels: Records
    heads: Indices
    open_jobs: Indices
    setup: Floats
    time: Floats
    own_cost: Floats
    last_machine: Indices
    state: Records


def prove_by_subsets(
    least: Least, outlook: Outlook, cutoff: float, seconds: float, pace: Pace
) -> tuple[float, Lineup | None]:
    """A bound, which is +inf if nothing costs less than `cutoff`, and the best line-up if one does."""
    problem, size = least.problem, least.shop.size
    labels, state = np.zeros(int(min(seconds * 4e6 + 1000, _MOST_LABELS)), _LABEL), np.zeros(1, _STATE)
    state["size"], state["cutoff"], state["has_precedence"] = 1, cutoff, _has_precedence(least)
    labels[0]["machine"], labels[0]["banked"] = -1, outlook.job_prices.sum() - outlook.rounding
    last_machine = len(problem.machines) - 1 - np.isfinite(problem.pace)[:, ::-1].argmax(axis=1)
    by_job = (np.zeros(size, np.intp), least.setup, least.time, least.timing_cost + least.spend, last_machine)
    first, end = 0, 1
    for layer in range(size):
        heads = np.full(1 << int(min((end - first) * size, 2 * len(labels))).bit_length(), -1)
        table = _Table(labels, heads, *by_job, state)
        for begin in range(first, end, _SLICE):
            done = state[0]["work"] / (seconds * 1e9)
            if (
                done > 1
                or not pace.goes_on(done)
                or not _extend(problem, outlook, table, begin, min(begin + _SLICE, end))
            ):
                return float(labels["bound"][first:end].min()) if layer else 0.0, None
        first, end = end, int(state[0]["size"])
        if first == end:
            return math.inf, None
    whole = labels[first:end]
    costs = (
        whole["cost"]
        + whole["peak"]
        + problem.rules[0]["span_rate"] * np.maximum(whole["span"], whole["time"])
    )
    return float(costs.min()), _lineup(labels, first + int(costs.argmin()), len(problem.machines))


def _has_precedence(least: Least) -> bool:
    """Whether swapping two jobs changes nothing but their own completions and those between them."""
    rules = least.problem.rules[0]
    features = ("position_matters", "has_changeovers", "has_releases", "has_steps", "has_peak", "setup_rate")
    return len(least.shop.machines) == 1 and not any(rules[feature] for feature in features)


def _lineup(labels: Records, place: int, machines: int) -> Lineup:
    lanes: list[list[int]] = [[] for _ in range(machines)]
    while place:
        lanes[labels[place]["machine"]].append(labels[place]["job"])
        place = labels[place]["parent"]
    return [np.array(lane[::-1], dtype=np.intp) for lane in lanes]


@compiled
def _extend(problem: Problem, outlook: Outlook, table: _Table, first: int, end: int) -> bool:
    """Add each open job to each of these labels, on its machine or a later one. False means no more room."""
    state, rules, machines = table.state[0], problem.rules[0], len(problem.machines)
    for place in range(first, end):
        label = table.labels[place]
        if label.bound >= state.cutoff:
            continue
        count, last_useful = 0, machines - 1
        for job in range(len(problem.jobs)):
            if not ((label.low >> job if job < 63 else label.high >> (job - 63)) & 1):
                table.open_jobs[count], last_useful = job, min(last_useful, table.last_machine[job])
                count += 1
        for machine in range(max(label.machine, 0), last_useful + 1):
            if _skips_a_twin(problem, label.machine, machine):
                continue
            unused = 0.0
            for later in range(machine + 1, machines):
                unused += outlook.fresh[later]
            for job in table.open_jobs[:count]:
                if state.size == len(table.labels):
                    return False
                child = table.labels[state.size]
                _follow(problem, outlook, label, child, machine, job)
                child.parent = place
                rest = (
                    child.banked
                    + unused
                    + machine_value(outlook, machine, child.count, min(child.time, 1e300))
                )
                child.bound = max(child.cost + child.peak + rest, label.bound)
                if child.bound < state.cutoff and child.time < math.inf:
                    child.bound = max(child.bound, _plain_bound(problem, table, child, count))
                    state.work += 100 + 4 * count
                    if child.bound < state.cutoff:
                        _file(problem, table, child)
            state.work += count * (15 + 10 * rules.has_learning)
    return True


@inlined
def _skips_a_twin(problem: Problem, last_used: int, machine: int) -> bool:
    skips = False
    for skipped in range(last_used + 1, machine):
        skips |= problem.machines[skipped].twin == problem.machines[machine].twin
    return skips


@inlined
def _follow(
    problem: Problem, outlook: Outlook, label: Record, child: Record, machine: int, index: int
) -> None:
    job = problem.jobs[index]
    time, worked, family, count = label.time, label.worked, label.family, label.count
    child.span, child.banked = label.span, label.banked - outlook.job_prices[index]
    if machine != label.machine:
        child.span = max(label.span, time)
        child.banked += outlook.span_prices[label.machine] * time
        time, worked, family, count = problem.machines[machine].free, 0.0, problem.machines[machine].family, 0
    duration = job.fastest * stretch(problem, index, machine, count + 1)
    child.time, child.worked = start_of(problem, job, time, worked, family) + duration, worked + duration
    child.cost = label.cost + timing_cost(job, child.time) + place_cost(problem, job, machine, count + 1)
    child.cost += problem.corners[job.first_corner].spend
    child.peak = max(label.peak, job.peak * overrun(job, child.time))
    child.low = label.low | (1 << index) if index < 63 else label.low
    child.high = label.high | (1 << (index - 63)) if index >= 63 else label.high
    child.machine, child.count, child.job = machine, count + 1, index
    child.family = job.family if job.family >= 0 else family
    if problem.pace[index, machine] == math.inf:
        child.time = child.cost = math.inf


@inlined
def _plain_bound(problem: Problem, table: _Table, child: Record, count: int) -> float:
    """Each open job as if it came next. It is +inf if one of them should have come before the child's own."""
    machine, own = child.machine, problem.jobs[child.job]
    own_time = table.time[child.job, machine] + own.setup
    cost, peak, end = child.cost, child.peak, child.time
    for index in table.open_jobs[:count]:
        job = problem.jobs[index]
        if index == child.job:
            continue
        if table.last_machine[index] > machine:
            cost += table.own_cost[index]
            continue
        if machine == len(problem.machines) - 1:
            completion = max(child.time + table.setup[index], job.release) + table.time[index, machine]
            if job.latest <= child.count or completion == math.inf:
                return math.inf
            completion *= 1 - 1e-13
            cost += timing_cost(job, completion) + problem.corners[job.first_corner].spend
            peak, end = (
                max(peak, job.peak * overrun(job, completion)),
                end + table.setup[index] + table.time[index, machine],
            )
        if table.state[0].has_precedence:
            # Emmons' rule: a job that is no longer, no lighter and due no later loses nothing by going first.
            time = table.time[index, machine] + job.setup
            is_first = time < own_time or (time == own_time and (job.due, index) < (own.due, child.job))
            if (
                is_first
                and job.tardy >= own.tardy
                and job.linear >= own.linear
                and job.due <= max(own.due, child.time)
            ):
                return math.inf
    return float(cost + peak + problem.rules[0].span_rate * max(child.span, end))


@inlined
def _file(problem: Problem, table: _Table, child: Record) -> None:
    """Keep the child, unless a label with the same jobs beats it. Drop those that it beats."""
    rules, state = problem.rules[0], table.state[0]
    count = child.count if rules.position_matters else 0
    key = child.low * 0x2545F4914F6CDD1D + child.high * 0x1B873593CC9E2D51
    key = (key ^ (key >> 29) ^ (child.machine + 1024 * count + 131072 * child.family)) * 0x5851F42D4C957F2D
    bucket = (key >> 24) & (len(table.heads) - 1)
    place, vacant = table.heads[bucket], -1
    while place >= 0:
        other = table.labels[place]
        is_alike = other.low == child.low and other.high == child.high and other.machine == child.machine
        if is_alike and other.family == child.family and (other.count == count or not count):
            if other.bound < math.inf and _beats(problem, other, child):
                return
            if other.bound == math.inf or _beats(problem, child, other):
                other.bound, vacant = math.inf, place
        place = other.next
        state.work += 10
    if vacant >= 0:
        child.next = table.labels[vacant].next
        table.labels[vacant] = child
    else:
        child.next, table.heads[bucket] = table.heads[bucket], state.size
        state.size += 1


@inlined
def _beats(problem: Problem, label: Record, other: Record) -> bool:
    rules = problem.rules[0]
    handicap = rules.span_rate * max(label.span - other.span, 0.0) + max(label.peak - other.peak, 0.0)
    is_no_later = label.time <= other.time and (label.worked <= other.worked or not rules.setup_rate)
    return bool(is_no_later and label.cost + handicap <= other.cost)

"""The optimum of a shop by trying every line-up, each with a linear programme for its resources.

It shares no code with the solver. A convex time enters as tangents, added until they are tight.
"""

import math
from itertools import combinations_with_replacement, pairwise, permutations, product

import numpy as np
from scipy.optimize import linprog


def machines_of(instance):
    given = instance.get("machines", 1)
    return [{"name": f"M{place + 1}"} for place in range(given)] if isinstance(given, int) else given


def lineups(instance):
    jobs, machines = instance["jobs"], machines_of(instance)
    for cuts in combinations_with_replacement(range(len(jobs) + 1), len(machines) - 1):
        for order in permutations(jobs):
            lineup = [order[start:stop] for start, stop in pairwise((0, *cuts, len(jobs)))]
            if is_allowed(instance, lineup):
                yield lineup


def least_cost(instance):
    """None if no line-up keeps the pins and limits."""
    best = math.inf
    # With every job at its fastest and its resource at its cheapest, no line-up can cost less.
    for hope, lineup in sorted(
        ((cost(instance, lineup, _fastest, _least_spend), lineup) for lineup in lineups(instance)),
        key=lambda pair: pair[0],
    ):
        if hope >= best:
            break
        best = min(best, cost_with_best_resources(instance, lineup))
    return None if best == math.inf else best


def cost(instance, lineup, time_of, spend_of):
    """The total cost on a simulated timeline, given each job's time before learning and its spend."""
    ends = []
    for machine, lane in zip(machines_of(instance), lineup, strict=True):
        clock, worked = machine.get("available_from", 0), 0
        for job, setup, stretch in _steps(instance, machine, lane):
            start = max(clock + setup + instance.get("setup_rate", 0) * worked, job.get("release_date", 0))
            clock, worked = start + time_of(job) * stretch, worked + time_of(job) * stretch
            ends.append((job.get("weight", 1), clock, max(clock - job.get("due_date", math.inf), 0)))
    costs = {
        "makespan": max(end for _, end, _ in ends),
        "total_completion": sum(end for _, end, _ in ends),
        "weighted_completion": sum(weight * end for weight, end, _ in ends),
        "total_tardiness": sum(weight * late for weight, _, late in ends),
        "max_tardiness": max(weight * late for weight, _, late in ends),
        "tardy_jobs": sum(weight for weight, end, late in ends if late > 1e-12 * end),
    }
    spend = instance.get("resource_weight", 1) * sum(map(spend_of, instance["jobs"]))
    return sum(_rate(instance, kind) * costs[kind] for kind in costs) + spend + _change(instance, lineup)


def cost_with_best_resources(instance, lineup):
    if not any("resource_cost" in job for job in instance["jobs"]):
        return cost(instance, lineup, _fastest, _least_spend)
    dated = [job for job in instance["jobs"] if "due_date" in job and _rate(instance, "tardy_jobs")]
    costs = []
    for choice in product((False, True), repeat=len(dated)):
        late = [job for job, is_late in zip(dated, choice, strict=True) if is_late]
        fine = _rate(instance, "tardy_jobs") * sum(job.get("weight", 1) for job in late)
        if fine < min(costs, default=math.inf):
            costs.append(fine + _programme(instance, lineup, [job for job in dated if job not in late]))
    return min(costs) + _change(instance, lineup)


def time_with(job, resource):
    if "curve" in job:
        return float(np.interp(resource, *zip(*job["curve"], strict=True)))
    extra = (job["workload"] / resource) ** job.get("exponent", 1) if "workload" in job else 0
    return job.get("base_time", 0) - job.get("compression", 0) * resource + extra


def _programme(instance, lineup, punctual):
    """Each job has a resource u, a time t before learning, a completion c and a tardiness."""
    jobs = instance["jobs"]
    width = 4 * len(jobs) + 2
    unit = np.eye(width)
    span, peak = unit[-2:]
    prices = _rate(instance, "makespan") * span + _rate(instance, "max_tardiness") * peak
    rows, bounds = [], [bound for job in jobs for bound in (_bounds(job), *[(0, None)] * 3)] + [(0, None)] * 2
    for machine, lane in zip(machines_of(instance), lineup, strict=True):
        before, free, worked = np.zeros(width), machine.get("available_from", 0), np.zeros(width)
        for job, setup, stretch in _steps(instance, machine, lane):
            u, t, c, late = unit[4 * jobs.index(job) :][:4]
            weight = job.get("weight", 1)
            rows += [(c - stretch * t - before - instance.get("setup_rate", 0) * worked, free + setup)]
            rows += [(c - stretch * t, job.get("release_date", 0)), (span - c, 0), (peak - weight * late, 0)]
            rows += [(late - c, -job["due_date"])] if "due_date" in job else []
            rows += [(-late, 0)] if job in punctual else []
            rows += [(t - slope * u, level) for slope, level in _lines(job)]
            prices = prices + instance.get("resource_weight", 1) * job.get("resource_cost", 0) * u
            prices += (
                _rate(instance, "total_completion") + weight * _rate(instance, "weighted_completion")
            ) * c
            prices += weight * _rate(instance, "total_tardiness") * late
            before, free, worked = c, 0, worked + stretch * t
    for _ in range(100):
        found = linprog(prices, [-row for row, _ in rows], [-least for _, least in rows], bounds=bounds)
        if found.status == 2:
            return math.inf
        loose = [
            (place, job)
            for place, job in enumerate(jobs)
            if "workload" in job and time_with(job, found.x[4 * place]) > found.x[4 * place + 1] + 2e-7
        ]
        if not loose:
            return found.fun
        for place, job in loose:
            slope, level = _tangent(job, found.x[4 * place])
            rows.append((unit[4 * place + 1] - slope * unit[4 * place], level))
    raise AssertionError("the tangents did not close in")


def _lines(job):
    if "workload" in job:
        return [_tangent(job, resource) for resource in np.geomspace(*_bounds(job), 60)]
    if "curve" in job:
        slopes = [
            ((fast - slow) / (more - less), less, slow)
            for (less, slow), (more, fast) in pairwise(job["curve"])
        ]
        return [(slope, time - slope * resource) for slope, resource, time in slopes]
    return [(-job.get("compression", 0), job["base_time"])]


def _tangent(job, resource):
    exponent = job.get("exponent", 1)
    slope = -exponent * (job["workload"] / resource) ** exponent / resource
    return slope, time_with(job, resource) - slope * resource


def _bounds(job):
    if "curve" in job:
        return job["curve"][0][0], job["curve"][-1][0]
    return job.get("min_resource", 0.05 * ("workload" in job)), job.get(
        "max_resource", 500 * ("workload" in job)
    )


def _fastest(job):
    return time_with(job, _bounds(job)[1])


def _least_spend(job):
    return job.get("resource_cost", 0) * _bounds(job)[0]


def _steps(instance, machine, lane):
    """Each job with its fixed setup, and what its time is multiplied by."""
    family, table = machine.get("family"), instance.get("changeovers", 0)
    for position, job in enumerate(lane, 1):
        change = 0
        if family and "family" in job:
            is_table = isinstance(table, dict)
            change = (
                table.get(family, {}).get(job["family"], 0) if is_table else table * (family != job["family"])
            )
        family = job.get("family", family)
        practice = position + machine.get("experience", instance.get("experience", 0))
        learning = max(practice ** job.get("learning_index", 0), instance.get("truncation", 0))
        factor = job["machines"][machine["name"]] if isinstance(job.get("machines"), dict) else 1
        yield job, change + job.get("setup_time", 0), learning * factor / machine.get("speed", 1)


def is_allowed(instance, lineup):
    return all(
        machine["name"] in job.get("machines", [machine["name"]])
        and job.get("earliest_position", at) <= at <= job.get("latest_position", at)
        and job.get("pinned_position", at) == at
        for machine, lane in zip(machines_of(instance), lineup, strict=True)
        for at, job in enumerate(lane, 1)
    )


def _change(instance, lineup):
    return instance.get("move_cost", 0) * sum(
        abs(job.get("previous_position", at) - at)
        + (job.get("previous_machine", machine["name"]) != machine["name"])
        for machine, lane in zip(machines_of(instance), lineup, strict=True)
        for at, job in enumerate(lane, 1)
    )


def _rate(instance, kind):
    terms = instance["objective"] if isinstance(instance["objective"], list) else [instance["objective"]]
    terms = [{"kind": term} if isinstance(term, str) else term for term in terms]
    return instance.get("schedule_weight", 1) * sum(
        term.get("weight", 1) for term in terms if term["kind"] == kind
    )

"""The optimum by trying every order on a simulated timeline. It shares no formula with the solver."""

import math
from itertools import combinations, combinations_with_replacement, pairwise, permutations

_MOST_RESOURCE = 1_000


def least_cost(instance):
    allowed = (order for order in permutations(instance["jobs"]) if _is_allowed(order))
    return min(_cost_with_best_resources(instance, order) for order in allowed)


def simulate(instance, order, resources):
    """Each job's (wait, setup, processing time, completion)."""
    timeline, clock, worked = [], 0.0, 0.0
    for position, (job, resource) in enumerate(zip(order, resources, strict=True), 1):
        learning = (position + instance.get("experience", 0)) ** job.get("learning_index", 0)
        time = _time(job, resource) * max(learning, instance.get("truncation", 0))
        setup = instance.get("setup_rate", 0) * worked
        timeline.append((clock, setup, time, clock + setup + time))
        clock, worked = clock + setup + time, worked + time
    return timeline


def total_cost(instance, order, resources):
    timeline = simulate(instance, order, resources)
    schedule = sum(term.get("weight", 1) * _term_cost(term, timeline) for term in terms_of(instance))
    spent = sum(job.get("resource_cost", 0) * amount for job, amount in zip(order, resources, strict=True))
    moved = sum(abs(job.get("previous_position", at) - at) for at, job in enumerate(order, 1))
    return (
        instance.get("schedule_weight", 1) * schedule
        + instance.get("resource_weight", 1) * spent
        + instance.get("move_cost", 0) * moved
    )


def terms_of(instance):
    objective = instance.get("objective", "total_completion")
    terms = objective if isinstance(objective, list) else [objective]
    return [{"kind": term} if isinstance(term, str) else term for term in terms]


def _is_allowed(order):
    return all(
        job.get("earliest_position", at) <= at <= job.get("latest_position", at)
        and job.get("pinned_position", at) == at
        for at, job in enumerate(order, 1)
    )


def _time(job, resource):
    if "time_function" in job:
        return job["time_function"](resource)
    if "curve" in job:
        for (left, high), (right, low) in pairwise(job["curve"]):
            if resource <= right:
                return high + (low - high) * (resource - left) / (right - left)
        return job["curve"][-1][1]
    extra = (job["workload"] / resource) ** job.get("exponent", 1) if "workload" in job else 0
    return job.get("base_time", 0) - job.get("compression", 0) * resource + extra


def _bounds(job):
    if "curve" in job:
        return job["curve"][0][0], job["curve"][-1][0]
    if "resource_cost" not in job:
        return 0, 0
    return job.get("min_resource", 1e-9 if "workload" in job else 0), job.get("max_resource", _MOST_RESOURCE)


def _cost_with_best_resources(instance, order):
    """Search one job's resource at a time."""
    resources = [_bounds(job)[1] for job in order]
    for place, job in enumerate(order):

        def cost(amount, place=place):
            return total_cost(instance, order, [*resources[:place], amount, *resources[place + 1 :]])

        resources[place] = _minimum(cost, *_bounds(job))
    return total_cost(instance, order, resources)


def _minimum(cost, low, high):
    step = (math.sqrt(5) - 1) / 2
    near, far = low, high
    inner = near + step * (far - near)
    inner_cost = cost(inner)
    while abs(far - near) > 1e-8:
        other = far - step * (far - near)
        if (other_cost := cost(other)) < inner_cost:
            far, inner, inner_cost = inner, other, other_cost
        else:
            near, far = far, other
    return min((low, high, inner), key=cost)


def _term_cost(term, timeline):
    kind = term["kind"]
    waits, completions = [row[0] for row in timeline], [row[3] for row in timeline]
    if kind == "makespan":
        return completions[-1]
    if kind == "total_completion":
        return sum(completions)
    if kind in ("tadc", "tadw"):
        return sum(abs(a - b) for a, b in combinations(completions if kind == "tadc" else waits, 2))
    if kind == "positional":
        return sum(weight * (row[1] + row[2]) for weight, row in zip(term["weights"], timeline, strict=True))
    if kind.startswith("different"):
        return sum(_best_window(term, [moment]) for moment in completions)
    # A slack due date is the job's own setup and time plus q, so the job is late if it waits past q.
    return _best_window(term, waits if kind.startswith("slack") else completions)


def _best_window(term, moments):
    """The cost is piecewise linear, so a best window starts and ends at 0 or at one of the moments."""
    corners = [0, *moments]
    is_window = "window" in term["kind"]
    windows = combinations_with_replacement(corners, 2) if is_window else zip(corners, corners, strict=True)
    return min(sum(window_cost(term, moment, *window) for moment in moments) for window in windows)


def window_cost(term, moment, start, end):
    return (
        term["earliness_cost"] * max(start - moment, 0)
        + term["tardiness_cost"] * max(moment - end, 0)
        + term["due_date_cost"] * start
        + term.get("window_cost", 0) * (end - start)
    )

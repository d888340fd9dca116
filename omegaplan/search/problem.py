"""A shop as compiled code sees it: a record for each job and machine, with all rates in total cost."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from omegaplan.arrays import Floats
from omegaplan.model.best_resource import time_with
from omegaplan.model.shop import NO_FAMILY, ROUNDING, Shop
from omegaplan.model.usual_times import usual_price, usual_times

Record = Any
Records = NDArray[np.void]


def record_type(numbers: str = "", counts: str = "", flags: str = "") -> np.dtype[np.void]:
    kinds = ((numbers, float), (counts, np.intp), (flags, bool))
    return np.dtype([(field, kind) for fields, kind in kinds for field in fields.split()], align=True)


# A job that ends at C costs linear·C + tardy·(C − due)⁺, and `late` once past `deadline`. The largest
# peak·(C − due) of all jobs is paid once. From `cutoff` on, in log repetitions, L is `least_learning`.
# Its time before learning lies from `fastest` to `slowest`. For a convex job, `exponent` is not 0,
# and a time x takes a spend of scale·(x − base_time)^(−1/exponent). Any other runs along its corners.
_JOB = record_type(
    "due deadline linear tardy late peak release setup learning_index least_learning cutoff "
    "fastest slowest base_time scale exponent move_cost previous",
    "family earliest latest previous_machine first_corner last_corner",
)
# From slow to fast. A corner is the best `until` a unit of time is worth this much.
_CORNER = record_type("time spend resource until")
# Machines that no job can tell apart share their first one as `twin`.
_MACHINE = record_type("free", "family twin")
_RULES = record_type(
    "setup_rate changeover span_rate move_cost usual_time usual_price",
    flags="has_table has_changeovers has_releases has_resources has_learning has_steps has_peak "
    "has_job_costs position_matters order_matters",
)


class Problem(NamedTuple):
    """`rules` has one record. `pace` is (jobs, machines), and `log_repetitions` (machines, positions)."""

    jobs: Records
    corners: Records
    machines: Records
    rules: Records
    pace: Floats
    log_repetitions: Floats
    changeovers: Floats


@np.errstate(all="ignore")
def describe(shop: Shop) -> Problem:
    jobs = np.zeros(shop.size, _JOB)
    _fill_costs(jobs, shop)
    _fill_places(jobs, shop)
    corners = _fill_times(jobs, shop)
    machines = np.zeros(len(shop.machines), _MACHINE)
    machines["free"], machines["family"] = shop.machine_free, shop.machine_family
    for group in shop.equal_machines:
        machines["twin"][group] = group[0]
    # Positions count from 1, and a move's estimate also looks one before the first and one past the last.
    position = np.maximum(np.arange(shop.size + 2), 1)
    log_repetitions = np.log(position + shop.machine_experience[:, None])
    table = np.zeros((1, 1)) if shop.changeover_table is None else shop.changeover_table
    return Problem(jobs, corners, machines, _rules(shop, jobs), shop.pace, log_repetitions, table)


@np.errstate(all="ignore")
def resources_of(shop: Shop, problem: Problem, nominal: Floats) -> Floats:
    """The resource that gives each job this time."""
    resource = problem.corners["resource"][problem.jobs["last_corner"]]
    workload = shop.stack.given("workload", 0)[0]
    for job in np.flatnonzero(nominal > problem.jobs["fastest"]).tolist():
        record = problem.jobs[job]
        corners = problem.corners[record["first_corner"] : record["last_corner"] + 1][::-1]
        if record["exponent"] and nominal[job] < record["slowest"]:
            resource[job] = workload[job] * (nominal[job] - record["base_time"]) ** (-1 / record["exponent"])
        else:
            resource[job] = np.interp(nominal[job], corners["time"], corners["resource"])
    clipped: Floats = np.clip(resource, shop.stack.min_resource[0], shop.stack.max_resource[0])
    return clipped


def _fill_costs(jobs: Records, shop: Shop) -> None:
    has_due = np.isfinite(shop.due_date)
    # A huge due date, unlike an infinite one, gives 0 when it is multiplied by a rate of 0.
    jobs["due"] = np.where(has_due, shop.due_date, 1e200)
    jobs["deadline"] = np.where(jobs["due"] > 0, jobs["due"] / (1 - ROUNDING), jobs["due"])
    jobs["linear"] = shop.rate("total_completion") + shop.rate("weighted_completion") * shop.weight
    for field, kind in (("tardy", "total_tardiness"), ("late", "tardy_jobs"), ("peak", "max_tardiness")):
        jobs[field] = shop.rate(kind) * shop.weight * has_due


def _fill_places(jobs: Records, shop: Shop) -> None:
    stack, truncation = shop.stack, shop.settings.truncation
    jobs["release"], jobs["setup"] = shop.release_date, shop.setup_time
    jobs["family"] = shop.family if shop.has_changeovers else NO_FAMILY
    jobs["earliest"], jobs["latest"] = stack.earliest_position[0], stack.latest_position[0]
    jobs["move_cost"], jobs["previous"] = stack.move_cost[0], stack.given("previous_position", 0)[0]
    jobs["previous_machine"] = shop.previous_machine
    learning_index = jobs["learning_index"] = stack.learning_index[0]
    jobs["least_learning"] = np.where(learning_index < 0, truncation, 1)
    jobs["cutoff"] = np.where(learning_index < 0, np.log(truncation) / learning_index, 0)


def _fill_times(jobs: Records, shop: Shop) -> Records:
    stack = shop.stack
    low, high, price = stack.min_resource, stack.max_resource, stack.price[0]
    ends = [(time_with(stack, amount)[0].tolist(), amount[0].tolist()) for amount in (low, high)]
    (slowest, least), (fastest, most) = ends
    base_time, curves = stack.given("base_time", 0)[0], shop.table.curves or [None] * shop.size
    rows: list[tuple[float, float, float, float]] = []
    counts = []
    for job, (cost, is_convex) in enumerate(zip(price.tolist(), stack.is_convex[0].tolist(), strict=True)):
        inner = [(time, amount) for amount, time in curves[job] or () if least[job] < amount < most[job]]
        if is_convex and fastest[job] < base_time[job] * (1 + 1e-13):
            # What more resource could save is lost in rounding.
            fastest[job] = base_time[job] * (1 + 1e-13)
            saved = (base_time[job] * 1e-13) ** (-1 / stack.given("exponent", 1)[0, job])
            most[job] = min(stack.given("workload")[0, job] * saved, most[job])
        points = [(slowest[job], least[job])]
        for time, amount in (*inner, (fastest[job], most[job])):
            if time < points[-1][0]:
                points.append((time, amount))
        points = points if cost else points[-1:]
        until = [cost * (more - less) / (slow - fast) for (slow, less), (fast, more) in pairwise(points)]
        rows += [
            (time, cost * amount, amount, worth)
            for (time, amount), worth in zip(points, [*until, np.inf], strict=True)
        ]
        counts.append(len(points))
    corners = np.array(rows, _CORNER)
    jobs["last_corner"] = np.cumsum(counts) - 1
    jobs["first_corner"] = jobs["last_corner"] - counts + 1
    jobs["slowest"], jobs["fastest"] = (
        corners["time"][jobs["first_corner"]],
        corners["time"][jobs["last_corner"]],
    )
    is_convex = stack.is_convex[0] & (jobs["fastest"] < jobs["slowest"])
    jobs["exponent"] = np.where(is_convex, stack.given("exponent", 1)[0], 0)
    jobs["base_time"] = np.where(is_convex, base_time, 0)
    jobs["scale"] = price * stack.given("workload", 0)[0]
    return corners


def _rules(shop: Shop, jobs: Records) -> Records:
    rules, settings = np.zeros(1, _RULES), shop.settings
    rules["setup_rate"], rules["move_cost"] = settings.setup_rate, settings.move_cost
    rules["has_table"] = isinstance(settings.changeovers, dict)
    rules["changeover"] = 0 if rules["has_table"] else settings.changeovers
    rules["span_rate"], rules["usual_price"] = shop.rate("makespan"), usual_price(shop) or 1
    times = usual_times(shop).min(axis=1)
    rules["usual_time"] = times.mean(where=np.isfinite(times)) if times[np.isfinite(times)].any() else 1
    rules["has_changeovers"], rules["has_releases"] = shop.has_changeovers, shop.has_releases
    rules["has_resources"] = (jobs["fastest"] < jobs["slowest"]).any()
    rules["has_learning"] = jobs["cutoff"].max() > np.log(1 + shop.machine_experience.min())
    rules["has_steps"], rules["has_peak"] = jobs["late"].any(), jobs["peak"].any()
    has_limits = (jobs["earliest"] > 1).any() or (jobs["latest"] < shop.size).any()
    rules["position_matters"] = rules["has_learning"] | (has_limits or jobs["move_cost"].any())
    rules["has_job_costs"] = any(jobs[field].any() for field in ("linear", "tardy", "late", "peak"))
    has_delays = shop.has_changeovers or shop.has_releases or settings.setup_rate > 0
    rules["order_matters"] = rules["position_matters"] | rules["has_job_costs"] | has_delays
    return rules

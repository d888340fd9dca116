"""Times and objectives as the model defines them. A proof uses these, and the solver does not."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.model.objective import Term
from omegaplan.model.shop import Shop
from omegaplan.model.stack import Stack
from omegaplan.model.time_functions import evaluate


class Dates(NamedTuple):
    """A due date is a window of no width. For the slack kinds, `start` and `end` are the allowances."""

    start: Floats
    end: Floats
    earliness: Floats
    tardiness: Floats


def nominal_times(stack: Stack, resource: Floats) -> Floats:
    """P(u) for each job of a lone instance."""
    time: Floats = np.maximum(stack.given("base_time", 0) - stack.given("compression", 0) * resource, 0)[0]
    time += np.where(stack.is_convex, (stack.given("workload") / resource) ** stack.given("exponent", 1), 0)[
        0
    ]
    for job, curve in enumerate(stack.tables[0].curves or ()):
        if curve:
            time[job] = np.interp(resource[job], *np.transpose(curve))
    for job in np.flatnonzero(stack.is_function[0]).tolist():
        time[job] = evaluate(stack.functions(0, job)[0], resource[job].item())
    return time


def changeovers(shop: Shop, machine: int, jobs: Indices) -> Floats:
    """The changeover before each of a machine's jobs, by the families' own names."""
    times, given = np.zeros(len(jobs)), shop.settings.changeovers
    if given:
        families, before = shop.table.named("family"), shop.machines[machine].family
        for place, job in enumerate(jobs.tolist()):
            if (family := families[job]) and before:
                if isinstance(given, dict):
                    times[place] = given.get(before, {}).get(family, 0)
                elif family != before:
                    times[place] = given
            before = family or before
    return times


def shop_term_cost(kind: str, weight: Floats, completion: Floats, tardiness: Floats) -> float:
    """The kinds that keep their meaning on several machines that may wait."""
    costs: dict[str, Callable[[], np.floating]] = {
        "makespan": completion.max,
        "total_completion": completion.sum,
        "weighted_completion": lambda: (weight * completion).sum(),
        "total_tardiness": lambda: (weight * tardiness).sum(),
        "max_tardiness": lambda: (weight * tardiness).max(),
        "tardy_jobs": lambda: weight[tardiness > 0].sum(),
    }
    return float(costs[kind]())


def term_cost(
    term: Term, duration: Floats, completion: Floats, waiting: Floats, dates: Dates | None
) -> tuple[float, float]:
    """One kind's cost, and how far the rounding of the clock may have moved it."""
    size = len(duration)
    tick = 8 * math.sqrt(size) * math.ulp(completion[-1])
    match term.kind:
        case "makespan":
            return float(completion[-1]), 0
        case "total_completion":
            return float(completion.sum()), 0
        case "positional":
            return float((np.array(term.weights) * duration).sum()), 0
        case "tadc" | "tadw":
            return _pair_distances(completion if term.kind == "tadc" else waiting), tick * size**2
    assert dates is not None
    parts = (
        (term.earliness_cost or 0, dates.earliness),
        (term.tardiness_cost or 0, dates.tardiness),
        (term.due_date_cost or 0, dates.start),
        (term.window_cost or 0, dates.end - dates.start),
    )
    cost = sum(float((rate * amounts).sum()) for rate, amounts in parts)
    return cost, tick * size * sum(rate for rate, _ in parts)


def _pair_distances(rising: Floats) -> float:
    """Σ |a − b| over pairs: each value is added for those before it and taken off for those after."""
    before = np.arange(len(rising))
    return float(((before - before[::-1]) * rising).sum())

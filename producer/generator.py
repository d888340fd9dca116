"""Seeded random instances, for trials and benchmarks."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from omegaplan.errors import UsageError, suggest
from omegaplan.model.job_table import numbered_ids
from omegaplan.model.objective import KINDS, PARAMETERS, SEARCH_KINDS, SHOP_KINDS
from omegaplan.model.size_limits import MAX_FAMILIES, MAX_JOBS, MAX_MACHINES

MODELS = ("fixed", "linear", "convex", "curve", "mixed", "sortable")
_USUAL_TIME = {"fixed": 36, "linear": 24, "convex": 45, "sortable": 10}
_CURVE = ((1, 1.0), (2, 0.8), (4, 0.65), (8, 0.55))


def generate(
    count: int = 1,
    jobs: int = 20,
    *,
    model: str = "convex",
    objective: str = "total_completion",
    seed: int = 0,
    machines: int = 1,
    families: int = 0,
    releases: bool = False,
) -> Iterator[dict[str, Any]]:
    """Instances in their JSON form. The model "sortable" is pure convex with a common learning index.

    An objective that needs due dates and weights gets them. `families` brings changeovers.
    """
    for what, choice, choices in (("model", model, MODELS), ("objective", objective, KINDS)):
        if choice not in choices:
            raise UsageError(f"{choice} is not a known {what}; {suggest(choice, choices)}")
    if count < 1 or not 1 <= jobs <= MAX_JOBS or seed < 0:
        raise UsageError(f"give a count from 1, 1 to {MAX_JOBS:,} jobs, and a seed from 0")
    if not 1 <= machines <= MAX_MACHINES or not 0 <= families <= MAX_FAMILIES:
        raise UsageError(f"give 1 to {MAX_MACHINES:,} machines, and 0 to {MAX_FAMILIES:,} families")
    if (machines > 1 or families or releases) and objective not in SEARCH_KINDS:
        raise UsageError(
            f"{objective} takes no machines, families or releases; use {', '.join(SEARCH_KINDS)}"
        )
    random = np.random.default_rng(seed)

    def draw(number: int) -> dict[str, Any]:
        head = {"name": f"{model}-{seed}-{number}", "objective": _objective(random, objective, jobs)}
        drawn = _jobs(random, model, jobs)
        horizon = _USUAL_TIME.get(model, 30) * jobs / machines
        if objective in SHOP_KINDS:
            _add_dates(random, drawn, horizon)
        if releases:
            _add(drawn, "release_date", random.uniform(0, horizon / 3, jobs).round(1))
        shop = _machines(random, drawn, machines) | _changeovers(random, drawn, families)
        return head | {"truncation": 0.65, **shop, "jobs": drawn}

    return map(draw, range(1, count + 1))


def _add(jobs: list[dict[str, Any]], field: str, values: NDArray[Any]) -> None:
    for job, value in zip(jobs, values.tolist(), strict=True):
        job[field] = value


def _add_dates(random: np.random.Generator, jobs: list[dict[str, Any]], horizon: float) -> None:
    """As the tardiness benchmarks draw them: by how tight they are, and how far they range."""
    middle, spread = random.uniform(0.3, 0.7), random.uniform(0.1, 0.4)
    _add(jobs, "weight", random.integers(1, 11, len(jobs)))
    _add(jobs, "due_date", (horizon * random.uniform(middle - spread, middle + spread, len(jobs))).round(1))


def _machines(random: np.random.Generator, jobs: list[dict[str, Any]], count: int) -> dict[str, Any]:
    if count == 1:
        return {}
    names = [f"M{place}" for place in range(1, count + 1)]
    for job in jobs:
        if random.random() < 0.3:
            job["machines"] = sorted(
                random.choice(names, random.integers(1, count + 1), replace=False).tolist()
            )
    speeds = random.uniform(0.8, 1.25, count).round(2).tolist()
    return {"machines": [{"name": name, "speed": speed} for name, speed in zip(names, speeds, strict=True)]}


def _changeovers(random: np.random.Generator, jobs: list[dict[str, Any]], count: int) -> dict[str, Any]:
    if not count:
        return {}
    names = [f"F{place}" for place in range(1, count + 1)]
    _add(jobs, "family", random.choice(names, len(jobs)))
    times = random.integers(2, 20, (count, count)) * (1 - np.eye(count, dtype=int))
    rows = [dict(zip(names, row, strict=True)) for row in times.tolist()]
    return {"changeovers": dict(zip(names, rows, strict=True))}


def _objective(random: np.random.Generator, kind: str, size: int) -> str | dict[str, Any]:
    parameters = {
        name: random.uniform(1, 30, size).round(2).tolist()
        if name == "weights"
        else round(random.uniform(0.5, 5), 2)
        for name in PARAMETERS[kind]
    }
    if "due_date_cost" in parameters:
        parameters["due_date_cost"] = round(random.uniform(0.05, 0.5), 2)  # or all due dates would be 0
    return {"kind": kind, **parameters} if parameters else kind


def _jobs(random: np.random.Generator, model: str, size: int) -> list[dict[str, Any]]:
    ranges = np.array([(4, 100), (2, 50), (3, 50), (-0.4, -0.1), (1, 3), (2, 20), (0.1, 0.9)])
    draws = random.uniform(ranges[:, 0], ranges[:, 1], (size, len(ranges))).round(2).tolist()
    models = random.choice(MODELS[:4], size).tolist() if model == "mixed" else [model] * size
    return [
        {"id": job_id, **_job(kind, *draw)}
        for job_id, kind, draw in zip(numbered_ids(size), models, draws, strict=True)
    ]


def _job(
    model: str,
    time: float,
    workload: float,
    cost: float,
    learning: float,
    low: float,
    width: float,
    share: float,
) -> dict[str, Any]:
    high = round(low + width, 2)
    bounded = {"resource_cost": cost, "learning_index": learning, "min_resource": low, "max_resource": high}
    match model:
        case "fixed":
            return {"base_time": time, "learning_index": learning}
        case "linear":
            return {"base_time": time, "compression": round(share * time / high, 4), **bounded}
        case "convex":
            return {"base_time": time, "workload": workload, "exponent": 2, **bounded}
        case "curve":
            curve = [[resource, round(time * left, 4)] for resource, left in _CURVE]
            return {"curve": curve, "resource_cost": cost, "learning_index": learning}
        case _:
            # The tiny lower bound binds only in a position of weight 0, which has no optimum without it.
            return {
                "workload": workload,
                "exponent": 2,
                "resource_cost": cost,
                "learning_index": -0.3,
                "min_resource": 0.01,
            }

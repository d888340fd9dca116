"""Seeded random instances, for trials and benchmarks."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from omegaplan.errors import UsageError, suggest
from omegaplan.model.job_table import numbered_ids
from omegaplan.model.objective import KINDS, PARAMETERS
from omegaplan.model.size_limits import MAX_JOBS

MODELS = ("fixed", "linear", "convex", "curve", "mixed", "sortable")
_CURVE = ((1, 1.0), (2, 0.8), (4, 0.65), (8, 0.55))


def generate(
    count: int = 1,
    jobs: int = 20,
    *,
    model: str = "convex",
    objective: str = "total_completion",
    seed: int = 0,
) -> Iterator[dict[str, Any]]:
    """Instances in their JSON form. The model "sortable" is pure convex with a common learning index."""
    for what, choice, choices in (("model", model, MODELS), ("objective", objective, KINDS)):
        if choice not in choices:
            raise UsageError(f"{choice} is not a known {what}; {suggest(choice, choices)}")
    if count < 1 or not 1 <= jobs <= MAX_JOBS or seed < 0:
        raise UsageError(f"give a count from 1, 1 to {MAX_JOBS:,} jobs, and a seed from 0")
    random = np.random.default_rng(seed)
    return (
        {
            "name": f"{model}-{seed}-{number}",
            "objective": _objective(random, objective, jobs),
            "truncation": 0.65,
            "jobs": _jobs(random, model, jobs),
        }
        for number in range(1, count + 1)
    )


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

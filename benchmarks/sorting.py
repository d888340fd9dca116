"""A million jobs by sorting, from arrays to a checked instance to a full schedule, beside one argsort."""

from typing import Any

import numpy as np

import omegaplan
from benchmarks.measuring import timed

_JOBS = 1_000_000
_ROUNDS = 11


def measure() -> dict[str, Any]:
    sizes, prices = np.random.default_rng(0).uniform(2, 50, (2, _JOBS))
    models = {"fixed": {"base_time": sizes}, "convex": {"workload": sizes, "resource_cost": prices}}
    figures = {}
    for model, columns in models.items():
        # In turns, so that a busy moment weighs on both.
        rounds = [(timed(_solve, columns)[0], timed(np.argsort, sizes)[0]) for _ in range(_ROUNDS)]
        ours, argsort = np.median(rounds, axis=0)
        figures[model] = {"seconds": ours, "times one argsort": ours / argsort}
    return figures


def _solve(columns: dict[str, Any]) -> None:
    instance = omegaplan.Instance.from_arrays(**columns, learning_index=-0.2, truncation=0.65)
    assert omegaplan.solve(instance).method == "sort"

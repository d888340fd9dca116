"""The plain way to solve a large instance: all of Ω in NumPy, and a general assignment solver."""

from collections.abc import Callable

import lap
import numpy as np
import ot
from scipy.optimize import linear_sum_assignment

from benchmarks.families import Fields
from omegaplan.arrays import Floats, Indices
from omegaplan.model.objective import parse_objective
from omegaplan.model.positional_weights import positional_weights


def build_omega(fields: Fields) -> Floats:
    """For the standard families only: bounded jobs that are all linear or all convex."""
    job = {field: values[:, None] for field, values in fields.items() if isinstance(values, np.ndarray)}
    size, price = len(job["base_time"]), job["resource_cost"]
    weights = positional_weights([parse_objective(fields["objective"])], np.zeros((1, 1)), size)
    learning = np.maximum(np.arange(1.0, size + 1) ** job["learning_index"], fields["truncation"])
    weight = fields["schedule_weight"] * weights * learning
    if "compression" in job:
        resource = np.where(weight * job["compression"] > price, job["max_resource"], job["min_resource"])
        return weight * (job["base_time"] - job["compression"] * resource) + price * resource
    workload, exponent = job["workload"], job["exponent"]
    free = (weight * (exponent * workload**exponent / price)) ** (1 / (exponent + 1))
    resource = np.clip(free, job["min_resource"], job["max_resource"])
    return weight * (job["base_time"] + (workload / resource) ** exponent) + price * resource


def _by_transport(omega: Floats) -> Indices:
    ones = np.ones(len(omega))
    return ot.emd(ones, ones, omega, numItermax=10**9).argmax(axis=1)


SOLVERS: dict[str, Callable[[Floats], Indices]] = {
    "SciPy": lambda omega: linear_sum_assignment(omega)[1],
    "lap": lambda omega: lap.lapjv(omega)[1],
    "POT": _by_transport,
}

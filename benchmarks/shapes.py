"""Instances of random objective, scale, truncation and time model. None should take far longer than most."""

import statistics
import time
from typing import Any

import numpy as np

import omegaplan
from benchmarks import families
from benchmarks.families import Fields
from omegaplan.exact import kernel
from omegaplan.model.objective import PAPER_KINDS, PARAMETERS

JOBS = 20_000
COUNT = 200
_TRUNCATIONS = (0, 0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95)


def measure() -> dict[str, Any]:
    kernel.load()
    seconds = {}
    for seed in range(COUNT):
        instance = draw(JOBS, seed)
        seconds[instance.name] = _processor_seconds(instance)
    median, slowest = statistics.median(seconds.values()), max(seconds, key=seconds.__getitem__)
    return {
        "median, processor seconds": median,
        "slowest": {slowest: seconds[slowest], "times the median": seconds[slowest] / median},
        "over five times the median": str(sum(value > 5 * median for value in seconds.values())),
        "forbidden moves, processor seconds": _processor_seconds(families.build("forbidden moves", JOBS)),
    }


def draw(size: int, seed: int) -> omegaplan.Instance:
    """A seed gives the same shape at every size. At scale 1, time and resource cost about as much."""
    random = np.random.default_rng(seed)
    kind, model = str(random.choice(PAPER_KINDS)), str(random.choice(list(_MODELS)))
    scale, truncation = 10 ** random.uniform(-3, 3), float(random.choice(_TRUNCATIONS))
    objective = _objective(kind, size, random)
    fields = _MODELS[model](size, random) | {
        "objective": objective,
        "schedule_weight": scale * families.balanced_weight(objective, size),
        "truncation": truncation,
    }
    return families.assemble(
        fields, f"seed {seed}: {kind}, {model}, scale {scale:.2g}, truncation {truncation}"
    )


def _objective(kind: str, size: int, random: np.random.Generator) -> Fields:
    if kind == "positional":
        return families.random_weights(size, random)
    costs = {cost: random.uniform(1, 10) for cost in PARAMETERS[kind]}
    if costs:
        # A date that costs more than tardiness is always 0.
        costs["due_date_cost"] = costs["tardiness_cost"] * random.choice([0, random.random()])
    return {"kind": kind, **costs}


def _typed(size: int, random: np.random.Generator) -> Fields:
    """Convex jobs as a person would list them: two decimals, and a few different exponents."""
    fields = families.convex(size, random, exponent=random.choice([0.5, 1, 2], size))
    fields["learning_index"] = random.uniform(-0.45, -0.05, size)
    return {field: values.round(2) for field, values in fields.items() if isinstance(values, np.ndarray)}


def _processor_seconds(instance: omegaplan.Instance) -> float:
    started = time.process_time()
    omegaplan.solve(instance)
    return time.process_time() - started


_MODELS: dict[str, families.Family] = {
    "convex": families.convex,
    "typed": _typed,
    "linear": families.linear,
    "fixed": families.fixed,
    "curves": families.curves,
    "mixed": families.mixed,
}

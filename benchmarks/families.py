"""Seeded families of large instances: the standard ones, and the shapes that are hard for a solver."""

from collections.abc import Callable
from typing import Any

import numpy as np

from omegaplan import Instance, Job
from omegaplan.arrays import Floats
from omegaplan.model.objective import parse_objective
from omegaplan.model.positional_weights import positional_weights

Fields = dict[str, Any]
Family = Callable[[int, np.random.Generator], Fields]

_DUE_DATE = {"kind": "common_due_date", "earliness_cost": 3, "tardiness_cost": 5, "due_date_cost": 1}
_DUE_WINDOW = _DUE_DATE | {"kind": "common_due_window", "window_cost": 1.5}


def build(family: str, size: int, seed: int = 0) -> Instance:
    return assemble(FAMILIES[family](size, np.random.default_rng(seed)), family)


def assemble(fields: Fields, name: str = "") -> Instance:
    """An instance from a column for each job field, in which NaN or None means not given."""
    columns = {field: list(values) for field, values in fields.items() if field in Job.__struct_fields__}
    jobs = [
        {
            field: value
            for field, value in zip(columns, row, strict=True)
            if value is not None and value == value
        }
        for row in zip(*columns.values(), strict=True)
    ]
    return Instance(jobs, name=name, **{field: fields[field] for field in fields if field not in columns})


def balanced_weight(objective: Any, size: int) -> float:
    """The schedule weight at which a unit of time costs 10 in the average position."""
    weights = positional_weights([parse_objective(objective)], np.zeros((1, 1)), size)
    return float(10 / (weights.mean() or 1))


def convex(
    size: int, random: np.random.Generator, objective: Any = "total_completion", **changes: Any
) -> Fields:
    """Bounded convex jobs, weighted so that some sit at each bound and most between them."""
    least = random.uniform(1, 3, size)
    return {
        "objective": objective,
        "schedule_weight": balanced_weight(objective, size),
        "truncation": 0.65,
        "base_time": random.uniform(4, 100, size),
        "workload": random.uniform(2, 50, size),
        "exponent": np.full(size, 2.0),
        "resource_cost": random.uniform(3, 50, size),
        "learning_index": random.uniform(-0.4, -0.1, size),
        "min_resource": least,
        "max_resource": least + random.uniform(2, 20, size),
    } | changes


def linear(size: int, random: np.random.Generator) -> Fields:
    fields = _without(convex(size, random), "workload", "exponent")
    return fields | {
        "compression": random.uniform(0.2, 0.9, size) * fields["base_time"] / fields["max_resource"]
    }


def fixed(size: int, random: np.random.Generator) -> Fields:
    """Whole-number times, so that many jobs tie once their learning is truncated."""
    times, learning = random.integers(4, 100, size).astype(float), random.uniform(-0.4, -0.1, size)
    return {"base_time": times, "learning_index": learning, "truncation": 0.2}


def curves(size: int, random: np.random.Generator) -> Fields:
    fields = convex(size, random)
    resources = np.cumsum(random.uniform(0.5, 5, (size, 6)), axis=1)
    times = fields["base_time"][:, None] + (fields["workload"][:, None] / resources) ** 2
    points = np.stack([resources, times], axis=2).tolist()
    fields["max_resource"] += resources[:, 0]
    fields["min_resource"] = np.minimum(fields["min_resource"], resources[:, -1])
    return _without(fields, "base_time", "workload", "exponent") | {"curve": points}


def mixed(size: int, random: np.random.Generator) -> Fields:
    models = [convex(size, random, exponent=random.uniform(0.5, 3, size))]
    models += [family(size, random) for family in (linear, fixed, curves)]
    choice = random.integers(len(models), size=size).tolist()
    columns = {
        field: [
            models[model][field][job] if field in models[model] else None for job, model in enumerate(choice)
        ]
        for field in Job.__struct_fields__
        if any(field in model for model in models)
    }
    return models[0] | columns | {"setup_rate": 1 / size, "experience": 3}


def products(size: int, random: np.random.Generator, count: int) -> Fields:
    """Copies of a few different jobs."""
    product = random.integers(min(count, size), size=size)
    return {
        field: values[product] if isinstance(values, np.ndarray) else values
        for field, values in convex(size, random).items()
    }


def wide_range(size: int, random: np.random.Generator) -> Fields:
    """Costs from 1e-12 to 1e12 side by side."""
    fields, scale = convex(size, random, "tadc"), 10 ** random.uniform(-14, 9, size)
    scaled = {"base_time": scale, "resource_cost": scale, "workload": np.sqrt(scale)}
    return fields | {field: fields[field] * factor for field, factor in scaled.items()}


def zero_weights(size: int, random: np.random.Generator) -> Fields:
    weights = random.integers(0, 4, size) * random.integers(0, 2, size)
    return convex(size, random, {"kind": "positional", "weights": weights.tolist()})


def replanned(size: int, random: np.random.Generator, move_cost: float, **changes: Any) -> Fields:
    """A tenth of the jobs are new. A move across the whole plan costs `move_cost`; a job costs about 600."""
    fields = convex(size, random, **changes)
    previous = np.where(random.random(size) < 0.1, np.nan, _rough_plan(fields, random))
    return fields | {"previous_position": previous, "move_cost": move_cost / size}


def forbidden_moves(size: int, random: np.random.Generator) -> Fields:
    """Three jobs in ten are new. The others stood in a random order, and a move dwarfs every other cost."""
    previous = np.where(random.random(size) < 0.3, np.nan, random.permutation(size) + 1)
    return convex(size, random, previous_position=previous, move_cost=1e12)


def pinned(size: int, random: np.random.Generator) -> Fields:
    """A replan whose first twentieth is frozen, with more pins here and there."""
    fields = replanned(size, random, 100)
    previous = fields["previous_position"]
    is_pinned = (previous <= size / 20) | (random.random(size) < 0.05)
    return fields | {"pinned_position": np.where(is_pinned, previous, np.nan)}


def limited(size: int, random: np.random.Generator, share: float, reach: float, **changes: Any) -> Fields:
    """A share of the jobs must stay within `reach` of their place in a random order."""
    place = np.where(random.random(size) < share, random.permutation(size) + 1.0, np.nan)
    earliest, latest = (place + side * random.integers(0, int(reach) + 2, size) for side in (-1, 1))
    return convex(size, random, earliest_position=np.maximum(earliest, 1), latest_position=latest, **changes)


def random_weights(size: int, random: np.random.Generator) -> Fields:
    return {"kind": "positional", "weights": random.random(size).tolist()}


def _rough_plan(fields: Fields, random: np.random.Generator) -> Floats:
    """Positions by estimates of the jobs' times, as an earlier plan might have had them."""
    time = fields["base_time"] + (fields["workload"] / fields["max_resource"]) ** 2
    ranks = np.argsort(np.argsort(time * random.uniform(0.8, 1.2, len(time))))
    return np.asarray(ranks + 1, dtype=float)


def _without(fields: Fields, *unwanted: str) -> Fields:
    return {field: values for field, values in fields.items() if field not in unwanted}


STANDARD: dict[str, Family] = {
    "total completion": convex,
    "linear times": linear,
    "TADC": lambda size, random: convex(size, random, "tadc"),
    "common due window": lambda size, random: convex(size, random, _DUE_WINDOW),
    "random weights": lambda size, random: convex(size, random, random_weights(size, random)),
    "weak truncation": lambda size, random: convex(size, random, _DUE_DATE, truncation=0.05),
    "makespan": lambda size, random: convex(size, random, "makespan"),
}
SHAPES: dict[str, Family] = {
    "fixed times": fixed,
    "curves": curves,
    "mixed models": mixed,
    "no truncation": lambda size, random: convex(size, random, truncation=0),
    "identical jobs": lambda size, random: products(size, random, 1),
    "ten products": lambda size, random: products(size, random, 10),
    "zero weights": zero_weights,
    "wide range": wide_range,
    "cheap moves": lambda size, random: replanned(size, random, 100),
    "dear moves": lambda size, random: replanned(size, random, 10_000),
    "forbidden moves": forbidden_moves,
    "pins": pinned,
    "some limits": lambda size, random: limited(size, random, 0.2, size / 5),
    "narrow limits": lambda size, random: limited(size, random, 1, 20),
    "TADC, no truncation": lambda size, random: convex(size, random, "tadc", truncation=0),
    "window, weak truncation": lambda size, random: convex(size, random, _DUE_WINDOW, truncation=0.1),
    "window, moves": lambda size, random: replanned(size, random, 100, objective=_DUE_WINDOW),
    "TADC, limits": lambda size, random: limited(size, random, 0.02, size / 5, objective="tadc"),
    "random weights, limits": lambda size, random: limited(
        size, random, 0.2, size / 5, objective=random_weights(size, random)
    ),
    "random weights, no truncation": lambda size, random: convex(
        size, random, random_weights(size, random), truncation=0
    ),
}
FAMILIES = STANDARD | SHAPES

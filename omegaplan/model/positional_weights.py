"""Positional weights: every objective's schedule cost is Σ η_r · p_[r]."""

from collections.abc import Sequence

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.model.objective import Objective, Term


def positional_weights(objectives: Sequence[Objective], setup_rate: Floats, size: int) -> Floats:
    """η, a row for each objective. All of them list the same kinds in the same order.

    With setups, η_r = ϖ_r + ε · Σ_{j>r} ϖ_j, where ϖ weighs setup and processing together.
    """
    weights = np.zeros((len(objectives), size))
    for terms in zip(*objectives, strict=True):
        weights += parameter(terms, "weight") * _term_weights(terms, size)
    if setup_rate.any():
        later = np.cumsum(weights[:, :0:-1], axis=1)[:, ::-1]
        weights[:, :-1] += setup_rate * later
    return weights


def due_prices(terms: Sequence[Term], size: int) -> tuple[Floats, Floats, Floats]:
    """What a unit of time in each position costs if it falls before, inside or after the due window.

    A due date is a window that nothing can fall inside.
    """
    kind = terms[0].kind
    position = np.arange(1.0, size + 1)
    earliness, tardiness = parameter(terms, "earliness_cost"), parameter(terms, "tardiness_cost")
    start = parameter(terms, "due_date_cost")
    width = parameter(terms, "window_cost") if "window" in kind else np.full_like(start, np.inf)
    if kind.startswith("different"):
        remaining = size + 1 - position
        return remaining * start, remaining * width, remaining * tardiness
    # Slack kinds measure a job by its waiting time, which leaves out its own position.
    earlier = position if kind.startswith("slack") else position - 1
    return size * start + earlier * earliness, size * width, (size - earlier) * tardiness


def parameter(terms: Sequence[Term], field: str) -> Floats:
    return np.array([getattr(term, field) for term in terms], dtype=float)[:, None]


def _term_weights(terms: Sequence[Term], size: int) -> Floats:
    position: Floats = np.arange(1.0, size + 1)
    match terms[0].kind:
        case "makespan":
            return np.ones(size)
        case "total_completion" | "weighted_completion":
            return size + 1 - position
        case "tadc":
            return (position - 1) * (size + 1 - position)
        case "tadw":
            return position * (size - position)
        case "positional":
            return np.array([term.weights for term in terms])
        case _:
            before, inside, after = due_prices(terms, size)
            return np.minimum(np.minimum(before, inside), after)

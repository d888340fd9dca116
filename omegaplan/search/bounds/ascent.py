"""Climb a concave function of prices by averaged subgradients (the volume algorithm)."""

from collections.abc import Callable

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.search.watch import Pace

Evaluate = Callable[[Floats], tuple[float, Floats]]


def climb(
    evaluate: Evaluate,
    prices: Floats,
    cost: float,
    enough: float,
    steps: int,
    pace: Pace,
    floor: float = -np.inf,
) -> Floats:
    """The best prices found, none below `floor`. No value passes `cost`, and `enough` ends the climb."""
    best, slope = evaluate(prices)
    direction, stride, failures = slope.copy(), 0.3, 0
    patience = min(max(steps // 40, 3), 20)
    for step in range(steps):
        if best >= enough or stride < 1e-4 or (step % 4 == 0 and not pace.goes_on(step / steps)):
            break
        free = np.where((prices <= floor) & (direction < 0), 0, direction)
        # Sums of products, since a matrix library's rounding may depend on its threads.
        if not (length := (free * free).sum()) > 0:
            break
        trial = np.maximum(prices + stride * (cost - best) / length * free, floor)
        value, slope = evaluate(trial)
        turn = slope - direction
        share = -(direction * turn).sum() / max((turn * turn).sum(), 1e-300)
        if value > best:
            best, prices, failures = value, trial, 0
            stride = min(stride * 1.15, 2) if (slope * free).sum() >= 0 else stride
        elif (failures := failures + 1) >= patience:
            stride, failures = stride * 0.66, 0
        direction += min(max(share, KNOBS[0]), KNOBS[1]) * turn
    return prices


KNOBS = [0.02, 0.3]

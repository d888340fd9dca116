"""Climb a concave function of prices by Shor's r-algorithm.

The function has ridges. Each time the slope turns, space is squeezed along the turn, so that later
steps run along the ridge rather than across it.
"""

from collections.abc import Callable

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.search.watch import Pace

Evaluate = Callable[[Floats], tuple[float, Floats]]
_SQUEEZE = 0.6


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

    def measure(point: Floats) -> tuple[float, Floats]:
        value, slope = evaluate(np.maximum(point, floor).reshape(prices.shape))
        return value, np.where(point < floor, np.abs(slope.ravel()), slope.ravel())

    point = best_point = prices.ravel()
    best, slope = measure(point)
    # Products go through einsum, since a matrix library's rounding may depend on its threads.
    frame, step = np.eye(len(point) if steps else 0), 0
    stride = (cost - best) / max(_length(slope), 1e-300)
    while step < steps and best < enough and pace.goes_on(step / steps):
        seen = np.einsum("ij,i->j", frame, slope)
        if not stride * _length(seen) > 1e-5 * (cost - best):
            break
        direction = np.einsum("ij,j->i", frame, seen) / _length(seen)
        for strides in range(30):
            point, step = point + stride * direction, step + 1
            value, new_slope = measure(point)
            if value > best:
                best, best_point = value, point
            if not (new_slope * direction).sum() > 0 or step >= steps:
                stride *= 1 if strides else 0.95
                break
            stride *= 1.2 if strides else 1
        turn, slope = np.einsum("ij,i->j", frame, new_slope - slope), new_slope
        if (size := _length(turn)) > 0:
            frame -= np.outer(np.einsum("ij,j->i", frame, turn), turn * (_SQUEEZE / size**2))
    return np.maximum(best_point, floor).reshape(prices.shape)


def _length(vector: Floats) -> float:
    return float(np.sqrt((vector * vector).sum()))

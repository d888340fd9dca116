"""Profile intervals: the values at which the best curves fit hardly worse than the best of all.

They follow the kinks that standard errors would miss, and each group is judged by its own scatter.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from omegaplan.arrays import Floats
from omegaplan.learning.depths import DEEPEST, outermost_depth
from omegaplan.learning.least_squares import LeastSquares, Lines
from omegaplan.learning.splits import Splits

CONFIDENCE = 0.95
_DEPTHS_A_SIDE = 8
_MOST_CORRELATION = 0.9


class Intervals(NamedTuple):
    """`heights` and `slopes` have a row for each group, with the lower end first."""

    heights: Floats
    slopes: Floats
    depth: tuple[float, float]


def intervals(fit: LeastSquares) -> Intervals:
    if fit.lines.has_plateau:
        return _with_plateau(fit, fit.lines)
    allowances, allowance = _allowances(fit.plain)
    heights, slopes = _without_plateau(fit.splits, allowances)
    if fit.levelled:
        # A plateau that is there, but too faint to report, makes learning look gentler than it is.
        other, learns = _with_plateau(fit, fit.levelled), slopes[:, 0] > 0
        heights[learns, 1] = np.maximum(heights, other.heights)[learns, 1]
        slopes[learns, 1] = np.maximum(slopes, other.slopes)[learns, 1]
        return Intervals(heights, slopes, (other.depth[0], math.inf))
    shallowest = outermost_depth(fit.envelope, fit.plain.squares.sum() + allowance, deepest=False)
    return Intervals(heights, slopes, (DEEPEST if shallowest is None else shallowest, math.inf))


def _allowances(lines: Lines) -> tuple[Floats, float]:
    """By how much the sum of squares may rise: for each group's own values, and for the depth."""
    quantile = (1 + CONFIDENCE) / 2
    variances = lines.variances * [_for_streaks(residuals) for residuals in lines.residuals]
    # Many small groups, each with a kink of its own, bias the depth a little, and their number does not help.
    bias = max(np.sum(lines.is_level / (lines.freedoms + 2)) - 0.25, 0) * 2
    for_depth = (stdtrit(lines.freedoms.sum(), quantile) ** 2 + bias) * lines.depth_variance(variances)
    return stdtrit(lines.freedoms, quantile) ** 2 * variances, for_depth


def _with_plateau(fit: LeastSquares, lines: Lines) -> Intervals:
    allowances, allowance = _allowances(lines)
    level = lines.squares.sum() + allowance
    edges = [outermost_depth(fit.envelope, level, deepest=side) for side in (False, True)]
    found = [depth for depth in (*edges, lines.depth) if depth is not None]
    shallowest, deepest = min(found), max(found)
    # The ends of a group's intervals lie near the ends of the depth's, so the steps are finer there.
    steps = np.sin(np.linspace(0, np.pi / 2, _DEPTHS_A_SIDE + 1))
    depths = np.unique(lines.depth + np.outer([shallowest - lines.depth, deepest - lines.depth], steps))
    ends = [_at_depth(fit.splits, depth, level, allowances / allowance) for depth in depths]
    lows, highs = np.min([low for low, _ in ends], axis=0), np.max([high for _, high in ends], axis=0)
    best = [lines.heights, lines.slopes]
    heights, slopes = np.stack([np.minimum(lows, best), np.maximum(highs, best)], axis=2)
    return Intervals(heights, slopes, (shallowest, deepest if deepest < DEEPEST * (1 - 1e-9) else math.inf))


def _for_streaks(residuals: Floats) -> float:
    """Records that are slow or quick in streaks say less than their count suggests, by (1 + ρ)/(1 − ρ)."""
    correlation = min(float(residuals[1:] @ residuals[:-1] / (residuals @ residuals or 1)), _MOST_CORRELATION)
    return (1 + correlation) / (1 - correlation) if correlation > 2 / len(residuals) ** 0.5 else 1.0


def _without_plateau(splits: Splits, allowances: Floats) -> tuple[Floats, Floats]:
    """The intervals of a regression, with the slope kept from turning up."""
    lasts = splits.lasts
    slopes, spread, mean_x = splits.free_slope()[0][lasts], splits.uu[lasts], splits.mean_u[lasts]
    room = allowances + spread * np.minimum(slopes, 0) ** 2
    lows, highs = _ends(slopes, spread, (0, np.inf), room, splits.mean_y[lasts], mean_x, splits.count[lasts])
    heights, slopes = np.stack([lows, highs], axis=2)
    return heights, slopes


def _at_depth(splits: Splits, depth: float, level: float, shares: Floats) -> tuple[Floats, Floats]:
    """The lowest and highest height and slope of each group, with the room that this depth leaves it."""
    squares = splits.squares(splits.best_slopes(depth), depth)
    least = np.minimum.reduceat(squares, splits.firsts)
    ceilings = (least + (level - least.sum()) * shares)[splits.group]
    near = np.flatnonzero(squares <= ceilings)
    base, rate = splits.free_slope()
    slopes, (gentlest, steepest) = base + rate * depth, splits.slope_limits(depth)
    low, high = _ends(
        slopes[near],
        np.maximum(splits.uu[near], 1e-200),
        (gentlest[near], steepest[near]),
        (ceilings - splits.squares(slopes, depth))[near],
        (splits.mean_y + depth * splits.mean_v)[near],
        splits.mean_u[near],
        splits.count[near],
    )
    # Once a group may be level from its second unit on, or from its first record, no slope is too steep.
    high[1, high[1] >= np.minimum(steepest[splits.firsts], 1e50)[splits.group[near]]] = np.inf
    lows, highs = np.full((2, len(least)), np.inf), np.full((2, len(least)), -np.inf)
    np.minimum.at(lows.T, splits.group[near], low.T)
    np.maximum.at(highs.T, splits.group[near], high.T)
    return lows, highs


def _ends(
    slope: Floats,
    spread: Floats,
    limits: tuple[Floats | float, Floats | float],
    room: Floats,
    base: Floats,
    mean_u: Floats,
    count: Floats,
) -> tuple[Floats, Floats]:
    """The least and greatest a and b with spread·(b − slope)² + count·(a − base − mean_u·b)² ≤ room."""
    room = np.maximum(room, 0)
    reach = np.sqrt(room / spread)
    tilt = reach * mean_u / np.sqrt(mean_u**2 + spread / count)

    def end(sign: int) -> Floats:
        at_height = np.clip(slope + sign * tilt, *limits)
        left = np.maximum(room - spread * (at_height - slope) ** 2, 0)
        height = base + mean_u * at_height + sign * np.sqrt(left / count)
        return np.array([height, np.clip(slope + sign * reach, *limits)])

    return end(-1), end(1)

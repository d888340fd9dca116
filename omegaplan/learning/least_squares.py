"""The best curves, with a plateau only if it explains more than chance would."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import fdtri

from omegaplan.arrays import Floats
from omegaplan.learning.depths import DEEPEST, best_depth
from omegaplan.learning.envelope import Envelope
from omegaplan.learning.records import Records
from omegaplan.learning.splits import Splits

# Below this, what is left of exact records is rounding, and no evidence of anything.
LEAST_VARIANCE = 1e-10
_FALSE_PLATEAUS, _FALSE_HINTS = 0.01, 0.3


class Lines:
    """Each group's best height and slope at one depth, which is infinite without a plateau."""

    def __init__(self, groups: Sequence[Records], splits: Splits, depth: float) -> None:
        self.depth, self.has_plateau = depth, math.isfinite(depth)
        self.slopes = _slopes_at(splits, depth) if self.has_plateau else splits.plain_slopes()
        self.drops = [self.drop(place, records.units) for place, records in enumerate(groups)]
        firsts = [np.log(records.times) + drop for records, drop in zip(groups, self.drops, strict=True)]
        self.heights = np.array([first.mean() for first in firsts])
        self.residuals = [first - height for first, height in zip(firsts, self.heights, strict=True)]
        self.squares = np.array([residuals @ residuals for residuals in self.residuals])
        self.freedoms = splits.count[splits.lasts] - 2 - self.has_plateau / len(groups)
        self.variances = np.maximum(self.squares / self.freedoms, LEAST_VARIANCE)
        self.is_level = np.array([drop[-1] >= depth * (1 - 1e-12) for drop in self.drops])

    def drop(self, group: int, units: Floats) -> Floats:
        drop: Floats = np.minimum(self.slopes[group] * np.log(units), self.depth)
        return drop

    def depth_variance(self, variances: Floats) -> float:
        """The scatter against which a depth is judged: that of all groups, or of the level ones if larger."""
        among = [np.ones_like(self.is_level), *[self.is_level] * bool(self.is_level.any())]
        return max(float(np.average(variances[some], weights=self.freedoms[some])) for some in among)


class LeastSquares:
    """`lines` is the fit to report, and `plain` the best one without a plateau.

    `levelled` is the best one with a plateau, if the records so much as hint at it.
    """

    def __init__(self, groups: Sequence[Records]) -> None:
        self.splits = Splits(groups)
        self.envelope = Envelope.of(self.splits, DEEPEST)
        self.lines = self.plain = Lines(groups, self.splits, math.inf)
        plain, freedom = self.plain.squares.sum(), self.plain.freedoms.sum() - 1
        # An F test. Each group turns flat at a unit of its own, which in simulations without a plateau gains
        # as much as up to two thirds of a parameter for each further group.
        parameters = 1 + 2 / 3 * (len(groups) - 1)
        hint, proof = parameters * fdtri(parameters, freedom, [1 - _FALSE_HINTS, 1 - _FALSE_PLATEAUS])
        depth = best_depth(self.envelope, min(plain / (1 + hint / freedom), plain - hint * LEAST_VARIANCE))
        self.levelled = levelled = None if depth is None else Lines(groups, self.splits, depth)
        if levelled and plain - levelled.squares.sum() > proof * levelled.depth_variance(levelled.variances):
            self.lines = levelled


def _slopes_at(splits: Splits, depth: float) -> Floats:
    """Of the slopes that fit a group equally well, the gentlest."""
    slopes = splits.best_slopes(depth)
    squares = splits.squares(slopes, depth)
    least = np.minimum.reduceat(squares, splits.firsts)[splits.group]
    is_best = squares <= least + 1e-12 * (1 + splits.yy)
    return np.minimum.reduceat(np.where(is_best, slopes, np.inf), splits.firsts)

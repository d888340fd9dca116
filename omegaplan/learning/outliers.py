"""Records that lie too far from the curve to be ordinary scatter."""

import math

import numpy as np
from scipy.special import stdtrit

from omegaplan.arrays import Floats, Indices

_FALSE_ALARMS = 0.01
# However steady the rest are, a record this near the curve is not worth looking up.
_NEAREST = math.log(1.1)


def outlying(drops: Floats, residuals: Floats) -> Indices:
    """The places of a group's outliers, the farthest first.

    Outliers pull the curve towards them and hide each other. So the suspects are set aside, the curve is
    drawn through the rest, and each suspect faces a t test that allows for the number of records.
    """
    count, distances = len(residuals), abs(residuals - np.median(residuals))
    farthest = np.argsort(-distances, kind="stable")
    # The median distance of normal scatter is 0.6745 σ.
    beyond = int(np.count_nonzero(distances > 3.5 * np.median(distances) / 0.6745))
    suspects, rest = np.split(farthest, [max(1, min(beyond, count // 5))])
    drops, residuals = drops - drops[rest].mean(), residuals - residuals[rest].mean()
    spread = drops[rest] @ drops[rest]
    per_spread = 1 / spread if spread > 1e-20 else 0
    residuals = residuals - drops * (drops[rest] @ residuals[rest]) * per_spread
    freedom = len(rest) - 2
    variances = residuals[rest] @ residuals[rest] / freedom * (1 + 1 / len(rest) + drops**2 * per_spread)
    limits = np.maximum(stdtrit(freedom, 1 - _FALSE_ALARMS / (2 * count)) * np.sqrt(variances), _NEAREST)
    return np.compress((abs(residuals) > limits)[suspects], suspects)

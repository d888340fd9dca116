"""Every way to part a group's records into those on the slope and those on the plateau.

Within one split the model is linear: y = a − b·u − D·v, where u is x on the slope and v is 1 on the
plateau. With the best a, the sum of squares is yy + 2b·yu + 2D·yv + b²·uu + 2bD·uv + D²·vv.
"""

from collections.abc import Sequence

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.learning.records import Records


class Splits:
    """An entry for each group and each unit that may be its last on the slope, with sums about the means.

    A split holds while b·`last_x` ≤ D ≤ b·`next_x`. A group's last split has no plateau.
    """

    def __init__(self, groups: Sequence[Records]) -> None:
        parts = [_sums(records) for records in groups]
        sizes = [part.shape[1] for part in parts]
        self.group: Indices = np.repeat(np.arange(len(groups)), sizes)
        self.lasts: Indices = np.cumsum(sizes) - 1
        self.firsts: Indices = self.lasts - sizes + 1
        sums = np.hstack(parts)
        self.last_x, self.next_x, self.count, self.mean_y, self.mean_u, self.mean_v = sums[:6]
        self.yy, self.yu, self.yv, self.uu, self.uv, self.vv = sums[6:]
        # With unit 1 alone on the slope, u is 0 throughout, and every slope that is steep enough fits alike.
        self.has_slope = self.uu > 0
        self._per_uu = np.divide(1, self.uu, out=np.zeros_like(self.uu), where=self.has_slope)

    def free_slope(self) -> tuple[Floats, Floats]:
        """The best slope, were it not bound to its split, is the first of these plus D times the second."""
        return -self.yu * self._per_uu, -self.uv * self._per_uu

    def slope_limits(self, depth: float) -> tuple[Floats, Floats]:
        steepest = np.divide(depth, self.last_x, out=np.full_like(self.uu, np.inf), where=self.last_x > 0)
        return depth / self.next_x, steepest

    def squares(self, slope: Floats, depth: float) -> Floats:
        by_slope = slope * (2 * self.yu + 2 * depth * self.uv + slope * self.uu)
        total: Floats = self.yy + by_slope + depth * (2 * self.yv + depth * self.vv)
        return total

    def best_slopes(self, depth: float) -> Floats:
        base, rate = self.free_slope()
        return np.clip(base + rate * depth, *self.slope_limits(depth))

    def plain_slopes(self) -> Floats:
        """Each group's best slope without a plateau."""
        return np.maximum(self.free_slope()[0][self.lasts], 0)


def _sums(records: Records) -> Floats:
    x, y, count = np.log(records.units), np.log(records.times), len(records)
    mean_y = y.mean()
    y -= mean_y
    ends = np.flatnonzero(np.diff(x, append=np.inf))
    sloped, flat = ends + 1, (count - 1 - ends) / count
    # Summed from the first unit on, or rounding would swallow the spread of a few late units.
    past = x - x[0]
    sum_past, sum_squares, sum_products, sum_y = np.cumsum([past, past**2, past * y, y], axis=1)[:, ends]
    sum_x, sum_y[-1] = sum_past + sloped * x[0], 0
    uu = sum_squares - sum_past**2 / sloped + sum_x**2 * flat / sloped
    places = x[ends], np.append(x[ends[1:]], np.inf), count, mean_y, sum_x / count, flat
    with_y = y @ y, sum_products + x[0] * sum_y, -sum_y
    without_y = uu, -sum_x * flat, sloped * flat
    return np.array(np.broadcast_arrays(*places, *with_y, *without_y), dtype=float)

"""The least sum of squares at each depth, over all slopes and heights.

A group's best curve turns flat either between two units or exactly at one. Each case is a parabola in the
depth, so the group's sum of squares is the lower envelope of parabolas, with kinks and local minima.
"""

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.learning.splits import Splits


class Envelope:
    """The parabolas that may be lowest somewhere from depth `low` to `high`.

    A column of `pieces` has a parabola's three coefficients, its vertex, and the depths between which
    it holds. The columns are in the order of their groups.
    """

    def __init__(self, pieces: Floats, group: Indices, low: float, high: float) -> None:
        self._pieces, self._group, self.low, self.high = pieces, group, low, high
        self._starts = np.flatnonzero(np.diff(group, prepend=-1))

    @classmethod
    def of(cls, splits: Splits, deepest: float) -> "Envelope":
        base, rate = splits.free_slope()
        base[splits.lasts] = splits.plain_slopes()
        start, end = _where_both_hold(
            (-base * splits.last_x, 1 - rate * splits.last_x), (base, rate - 1 / splits.next_x)
        )
        between = _parabolas(splits, base, rate, start, end)
        is_later = np.diff(splits.group, prepend=-1) == 0
        zeros = np.zeros_like(base)
        at_a_unit = _parabolas(splits, zeros, 1 / np.where(is_later, splits.last_x, 1), zeros, zeros + np.inf)
        kept = np.stack([splits.has_slope & (start <= end), is_later], axis=1).ravel()
        pieces = np.stack([between, at_a_unit], axis=2).reshape(len(between), -1)
        return cls(pieces[:, kept], splits.group.repeat(2)[kept], 0, deepest)

    def at(self, depth: float) -> float:
        return float(np.minimum.reduceat(self._values(depth), self._starts).sum())

    def floor(self) -> float:
        """No value between the ends is below this. Kinks point upwards, so only curvature can sag."""
        left, right = self.at(self.low), self.at(self.high)
        sag = np.maximum.reduceat(self._pieces[2], self._starts).sum() * (self.high - self.low) ** 2
        if sag <= abs(right - left):
            return min(left, right)
        return float(left - (sag - right + left) ** 2 / (4 * sag))

    def vertex(self, depth: float) -> float:
        """The lowest point, between the ends, of the parabola on which the total lies at `depth`."""
        lowest = np.lexsort((self._values(depth), self._group))[self._starts]
        linear, square = self._pieces[1:3, lowest].sum(axis=1)
        return float(np.clip(-linear / (2 * square), self.low, self.high)) if square > 0 else depth

    def halves(self) -> tuple["Envelope", "Envelope"]:
        middle = (self.low + self.high) / 2
        return self._narrowed(self.low, middle), self._narrowed(middle, self.high)

    def _narrowed(self, low: float, high: float) -> "Envelope":
        constant, linear, square, vertex, start, end = self._pieces
        ceiling = np.minimum.reduceat(np.maximum(self._values(low), self._values(high)), self._starts)
        best = np.minimum(np.maximum(vertex, np.maximum(start, low)), np.minimum(end, high))
        least = constant + best * (linear + best * square)
        kept = (start <= high) & (end >= low) & (least <= ceiling[self._group] + 1e-12 * (1 + abs(constant)))
        return Envelope(self._pieces[:, kept], self._group[kept], low, high)

    def _values(self, depth: float) -> Floats:
        constant, linear, square, _, start, end = self._pieces
        values = constant + depth * (linear + depth * square)
        return np.where((start <= depth) & (depth <= end), values, np.inf)


def _parabolas(splits: Splits, base: Floats, rate: Floats, start: Floats, end: Floats) -> Floats:
    """Each split's sum of squares when its slope is `base` + `rate` · D."""
    constant = splits.squares(base, 0)
    linear = 2 * (splits.yv + rate * splits.yu + base * (splits.uv + rate * splits.uu))
    square = np.maximum(splits.vv + rate * (2 * splits.uv + rate * splits.uu), 0)
    vertex = np.divide(-linear, 2 * square, out=np.where(linear < 0, np.inf, 0), where=square > 0)
    return np.array([constant, linear, square, vertex, start, end])


def _where_both_hold(*lines: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    """From and to which depth D each line's `base` + `rate` · D is at least 0."""
    start, end = np.zeros_like(lines[0][0]), np.full_like(lines[0][0], np.inf)
    for base, rate in lines:
        root = np.divide(-base, rate, out=np.where(base < 0, np.inf, 0), where=rate != 0)
        start = np.where(rate >= 0, np.maximum(start, root), start)
        end = np.where(rate < 0, np.minimum(end, root), end)
    return start, end

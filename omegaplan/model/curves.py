"""Piecewise-linear times, with the points of many curves laid end to end."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.model.job import Curve


class Curves:
    """Job j owns points `first[j]` to `last[j]`; a job without a curve has `count[j]` 0."""

    def __init__(self, curves: Sequence[Curve | None]) -> None:
        self.count: Indices = np.array([len(curve) if curve else 0 for curve in curves], dtype=np.intp)
        self.last: Indices = np.cumsum(self.count) - 1
        self.first: Indices = self.last - self.count + 1
        points = np.fromiter(chain.from_iterable(chain.from_iterable(filter(None, curves))), float)
        self.resource: Floats = points[0::2].copy()
        self.time: Floats = points[1::2].copy()

    @cached_property
    def owner(self) -> Indices:
        return np.repeat(np.arange(len(self.count)), self.count)

    @cached_property
    def saving(self) -> Floats:
        """The time that a unit of resource saves past each point; 0 past a curve's last."""
        saving = np.zeros(len(self.time))
        inner = np.flatnonzero(self.owner[1:] == self.owner[:-1])
        saving[inner] = -np.diff(self.time)[inner] / np.diff(self.resource)[inner]
        return saving

    def best(
        self, jobs: Indices, weight: Floats, price: Floats, low: Floats, high: Floats
    ) -> tuple[Floats, Floats]:
        """The resource in [low, high] that minimises weight·P(u) + price·u, and P there."""
        point, last = self.first[jobs], self.last[jobs]
        steps = [1 << bit for bit in reversed(range(int(self.count.max() - 1).bit_length()))]
        # Savings only fall along a convex curve, so bisection finds the last segment worth its price.
        for step in steps:
            ahead = np.minimum(point + step, last)
            point = np.where(weight * self.saving[ahead - 1] > price, ahead, point)
        resource = np.clip(self.resource[point], low, high)
        if (resource != self.resource[point]).any():
            point = self.first[jobs]
            for step in steps:
                ahead = np.minimum(point + step, last)
                point = np.where(self.resource[ahead] <= resource, ahead, point)
        return resource, self.time[point] - self.saving[point] * (resource - self.resource[point])

"""A job's least cost at any weight, for any choice of jobs. Python functions are not served."""

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.model.stack import Stack


class JobCosts:
    """The jobs of a lone instance. Each method takes a job for each entry of its arrays' last axis."""

    def __init__(self, stack: Stack) -> None:
        self._stack = stack
        self._base_time, self._compression = stack.given("base_time", 0)[0], stack.given("compression", 0)[0]
        self._workload, self._exponent = stack.given("workload", 0)[0], stack.given("exponent", 1)[0]
        self._previous = stack.given("previous_position", 0)[0] - 1

    def least_between(self, jobs: Indices, weight: Floats, first: Indices, last: Indices) -> Floats:
        """The cost at `weight`, with the most learning and the shortest move of positions first to last.

        It is infinite if the job may take none of them. For a single position it is the cell of Ω.
        """
        stack = self._stack
        learning = stack.repetitions[0][last] ** stack.learning_index[0][jobs]
        cost = self._least_at(jobs, weight * np.maximum(learning, stack.settings[0].truncation))
        if stack.settings[0].move_cost:
            previous = self._previous[jobs]
            cost += stack.move_cost[0][jobs] * np.abs(np.clip(previous, first, last) - previous)
        if stack.has_limits:
            earliest, latest = stack.earliest_position[0][jobs] - 1, stack.latest_position[0][jobs] - 1
            cost[..., (last < earliest) | (first > latest)] = np.inf
        return cost

    @np.errstate(all="ignore")
    def _least_at(self, jobs: Indices, weight: Floats) -> Floats:
        """The least weight·P(u) + price·u. As a least of rising lines, it rises concavely with the weight."""
        stack = self._stack
        price, low, high = stack.price[0][jobs], stack.min_resource[0][jobs], stack.max_resource[0][jobs]
        compression = self._compression[jobs]
        resource = np.where(weight * compression > price, high, low)
        time = np.maximum(self._base_time[jobs] - compression * resource, 0)
        if (is_convex := stack.is_convex[0][jobs]).any():
            workload, exponent = self._workload[jobs], self._exponent[jobs]
            # Other jobs get harmless numbers, for a power of NaN is slow.
            ratio = np.where(is_convex, weight * (exponent / (price * workload)), 1)
            wanted = np.maximum(np.fmin(workload * ratio ** (1 / (exponent + 1)), high), low)
            resource = np.where(is_convex, wanted, resource)
            time += is_convex * np.where(is_convex, workload / wanted, 1) ** exponent
        if (curves := np.flatnonzero(stack.is_curve[0][jobs])).size:
            resource[..., curves], time[..., curves] = stack.curves.best(
                jobs[curves], weight[..., curves], price[curves], low[curves], high[curves]
            )
        cost = weight * time + price * resource
        # An endless time is chosen only at weight 0, where its cost tends to 0.
        return np.where(np.isfinite(cost), cost, 0)

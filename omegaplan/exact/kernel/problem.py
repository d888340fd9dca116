"""An instance as the kernel sees it: a record for each job and each position that no pin has settled."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from omegaplan.arrays import Floats, Indices
from omegaplan.model.best_resource import learning_factor
from omegaplan.model.stack import Stack

# With W = weight·L, a job costs W·slow_time + slow_spend up to W = `light`, and W·fast_time +
# fast_spend from W = `heavy`. Between them a convex job costs W·base_time + scale·W^root. A curve
# has a line like those for each corner. From `cutoff` on, in log repetitions, L is `least_learning`.
_NUMBERS = (
    *("learning_index", "least_learning", "log_least_learning", "cutoff"),
    *("light", "slow_time", "slow_spend", "heavy", "fast_time", "fast_spend", "base_time", "scale", "root"),
    *("move_cost", "previous", "earliest", "latest"),
)
_JOB = np.dtype(
    [(field, float) for field in _NUMBERS]
    + [("first_corner", np.intp), ("corners", np.intp), ("kind", np.intp)]
)
_CORNER = np.dtype([("time", float), ("spend", float), ("until", float)])

NONE = -1
# Charges that differ by less than this share are taken as equal.
NOISE = 2.0**-45

Record = Any
Records = NDArray[np.void]


class Columns(NamedTuple):
    """Positions, from 1. A column that stands for many spans `first` to `last`; a real one has them equal."""

    weight: Floats
    log_weight: Floats
    log_repetitions: Floats
    first: Floats
    last: Floats

    def take(self, chosen: Indices) -> "Columns":
        return Columns(*(values[chosen] for values in self))


class Problem(NamedTuple):
    jobs: Records
    corners: Records
    columns: Columns

    def take(self, rows: Indices, columns: Indices) -> "Problem":
        return Problem(self.jobs.take(rows), self.corners, self.columns.take(columns))


@np.errstate(all="ignore")
def describe(stack: Stack, jobs: Indices, positions: Indices) -> Problem:
    """The problem of giving these jobs of a lone instance these positions."""
    records = np.zeros(stack.size, _JOB)
    weight, learning_index = stack.time_weight[0], stack.learning_index[0]
    truncation = stack.setting("truncation")[0]
    if np.ptp(learning_index[jobs]) == 0:
        # Learning that all jobs share is just a part of the position's weight.
        weight = weight * learning_factor(learning_index[jobs[:1]], stack.repetitions[0], truncation)
        learning_index = np.zeros(stack.size)
    _fill_learning(records, learning_index, truncation)
    _fill_times(records, stack)
    records["move_cost"], records["previous"] = stack.move_cost[0], stack.given("previous_position", 0)[0]
    earliest, latest = stack.earliest_position[0], stack.latest_position[0]
    records["earliest"] = np.where(earliest > 1, earliest, -np.inf)
    records["latest"] = np.where(latest < stack.size, latest, np.inf)
    corners = _fill_curves(records, stack) if stack.is_curve.any() else np.zeros(0, _CORNER)
    records["kind"] = np.unique(records.view(f"V{_JOB.itemsize}"), return_inverse=True)[1]

    position = np.arange(1.0, stack.size + 1)
    log_weight = np.log(np.maximum(weight, np.finfo(float).smallest_subnormal))
    columns = Columns(weight, log_weight, np.log(stack.repetitions[0]), position, position)
    return Problem(records, corners, columns).take(jobs, positions)


def _fill_learning(records: Records, learning_index: Floats, truncation: Floats) -> None:
    learns = learning_index < 0
    records["learning_index"] = learning_index
    records["least_learning"] = np.where(learns, truncation, 1)
    records["log_least_learning"] = np.log(records["least_learning"])
    records["cutoff"] = np.where(learns, np.log(truncation) / learning_index, 0)


def _fill_times(records: Records, stack: Stack) -> None:
    is_convex, price = stack.is_convex[0], stack.price[0]
    base_time, compression = stack.given("base_time", 0)[0], stack.given("compression", 0)[0]
    workload, exponent = stack.given("workload", 0)[0], stack.given("exponent", 1)[0]
    for resource, weight_field, pace in (
        (stack.min_resource[0], "light", "slow"),
        (stack.max_resource[0], "heavy", "fast"),
    ):
        extra_time = (workload / resource) ** exponent
        saving = np.where(is_convex, exponent * extra_time / resource, compression)
        records[weight_field] = np.where(saving > 0, price / saving, np.inf)
        time = np.where(is_convex, base_time + extra_time, np.maximum(base_time - compression * resource, 0))
        # An endless time is chosen only at weight 0, where its cost tends to 0.
        records[f"{pace}_time"] = np.where(np.isfinite(time), time, 0)
        records[f"{pace}_spend"] = np.where(np.isfinite(resource), price * resource, 0)
    share = exponent / (exponent + 1)
    records["base_time"], records["root"] = base_time, 1 / (exponent + 1)
    records["scale"] = np.where(is_convex, (exponent + 1) * (price / exponent) ** share * workload**share, 0)


def _fill_curves(records: Records, stack: Stack) -> Records:
    """The corners of all curves, moved within their bounds. Each is the best `until` some weight."""
    curves = stack.curves
    records["first_corner"], records["corners"] = curves.first, curves.count
    price = stack.price[0, curves.owner]
    resource = np.clip(
        curves.resource, stack.min_resource[0, curves.owner], stack.max_resource[0, curves.owner]
    )
    corners = np.zeros(len(resource), _CORNER)
    corners["time"] = curves.best(curves.owner, np.zeros_like(price), price, resource, resource)[1]
    corners["spend"] = price * resource
    corners["until"] = np.where(curves.saving > 0, price / curves.saving, np.inf)
    return corners

"""What the rest of a schedule costs at least. The proofs use it to drop a beginning that cannot win."""

from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.compiler import inlined


class Outlook(NamedTuple):
    """The rest costs the open jobs' `job_prices`, the open machine's value, and each unused one's `fresh`.

    `values` is (tables, positions, times), with times `step` apart; one position stands for all. Each
    machine has its `table`, and pays `span_prices` for its end. The largest tardiness is not included.
    """

    job_prices: Floats
    values: Floats
    table: Indices
    fresh: Floats
    span_prices: Floats
    step: float

    @property
    def rounding(self) -> float:
        """More than floating point can have added to a bound."""
        sizes = np.abs(self.job_prices).sum() + np.abs(self.fresh).sum()
        return float(1e-14 * (100 + len(self.job_prices)) * sizes)

    @property
    def bound(self) -> float:
        return float(self.job_prices.sum() + self.fresh.sum() - self.rounding)


@inlined
def machine_value(outlook: Outlook, machine: int, position: int, time: float) -> float:
    """For a machine that has ended this many jobs by this time."""
    values = outlook.values[outlook.table[machine], min(position, outlook.values.shape[1] - 1)]
    place = min(time / outlook.step, len(values) - 1.0)
    left = min(int(place), len(values) - 2)
    return float(values[left] + (place - left) * (values[left + 1] - values[left]))

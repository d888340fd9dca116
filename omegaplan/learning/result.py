"""What a fit found."""

from typing import Literal

from msgspec import Struct

Interval = tuple[float, float]


class Outlier(Struct, frozen=True, omit_defaults=True):
    """A record far from the curve, which gives `expected` for its unit."""

    row: int
    unit: float
    time: float
    expected: float
    table: str | None = None


class Forecast(Struct, frozen=True):
    """The error on the latest `count` records when they are left out, as a share of their total time."""

    count: int
    error: float
    error_without_learning: float


class FittedCurve(Struct, frozen=True, kw_only=True):
    """One group's time = `first_time` · max(r^`learning_index`, `truncation`). With too few records, None.

    `truncation` is 0 without a plateau. `plateau_unit` is the unit at which the curve meets it, if the
    group's records go that far. The sums of squares are of logarithms.
    """

    group: str | None
    count: int
    finding: Literal["learning", "no_clear_learning", "too_few_records"]
    first_time: float | None = None
    learning_index: float | None = None
    learning_curve: float | None = None
    truncation: float | None = None
    first_time_interval: Interval | None = None
    learning_index_interval: Interval | None = None
    learning_curve_interval: Interval | None = None
    truncation_interval: Interval | None = None
    plateau_unit: float | None = None
    sum_of_squares: float | None = None
    sum_of_squares_without_plateau: float | None = None
    forecast: Forecast | None = None
    outliers: tuple[Outlier, ...] = ()

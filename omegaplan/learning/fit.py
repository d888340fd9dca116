"""The one door: records go in, and a fit that prints well comes out."""

import math
from collections.abc import Sequence

import numpy as np
from msgspec import Struct

from omegaplan.errors import NotFound, UsageError, suggest
from omegaplan.learning.forecast import forecasts
from omegaplan.learning.intervals import CONFIDENCE, Intervals, intervals
from omegaplan.learning.least_squares import LeastSquares
from omegaplan.learning.outliers import outlying
from omegaplan.learning.records import FEWEST_RECORDS, Records
from omegaplan.learning.result import FittedCurve, Forecast, Outlier
from omegaplan.learning.wording import describe


class Fit(Struct, frozen=True, eq=False):
    """A curve for each group of `records`, and the `truncation` that they share, which is 0 if none.

    `by` is the column that names the groups, and `unit` is that of the times. `fit["A"]` is A's curve.
    """

    curves: tuple[FittedCurve, ...]
    truncation: float
    records: tuple[Records, ...]
    by: str | None = None
    unit: str = ""

    def __getitem__(self, group: str) -> FittedCurve:
        curves = {curve.group or "": curve for curve in self.curves}
        if group not in curves:
            remedy = suggest(str(group), curves) if self.by else "the one curve is fit.curves[0]"
            raise NotFound(f"the fit has no group {group!r}; {remedy}")
        return curves[group]

    def __repr__(self) -> str:
        lines = [line for curve in self.curves for line in describe(curve, self.unit)]
        return "\n".join([*lines, f"Ranges are {CONFIDENCE:.0%} intervals."])


def fit_curves(groups: Sequence[Records], by: str | None = None, unit: str = "") -> Fit:
    usable = [records for records in groups if records.are_enough]
    if not usable:
        most = max(map(len, groups), default=0)
        raise UsageError(
            f"too few records: {'the largest group has' if by else 'there are'} {most:,}; "
            f"a curve needs {FEWEST_RECORDS}, of at least two different units"
        )
    fit = LeastSquares(usable)
    ranges = intervals(fit)
    fitted = (
        _curve(*pair, place, fit, ranges)
        for place, pair in enumerate(zip(usable, forecasts(usable), strict=True))
    )
    curves = (
        next(fitted)
        if records.are_enough
        else FittedCurve(group=records.group, count=len(records), finding="too_few_records")
        for records in groups
    )
    return Fit(tuple(curves), math.exp(-fit.lines.depth), tuple(groups), by, unit)


def _curve(
    records: Records, forecast: Forecast | None, place: int, fit: LeastSquares, ranges: Intervals
) -> FittedCurve:
    lines = fit.lines
    # Rounded, so that steady times give a β of exactly 0.
    slope, (gentlest, steepest) = round(float(lines.slopes[place]), 12), ranges.slopes[place].tolist()
    with np.errstate(over="ignore"):
        first_time, least, most = np.exp([lines.heights[place], *ranges.heights[place]]).tolist()
    expected = np.exp(lines.heights[place] - lines.drops[place])
    return FittedCurve(
        group=records.group,
        count=len(records),
        finding="learning" if gentlest > 0 else "no_clear_learning",
        first_time=first_time,
        learning_index=0 - slope,
        learning_curve=2**-slope,
        truncation=math.exp(-lines.depth),
        first_time_interval=(least, most),
        learning_index_interval=(-steepest, 0 - gentlest),
        learning_curve_interval=(2**-steepest, 2**-gentlest),
        truncation_interval=(math.exp(-ranges.depth[1]), math.exp(-ranges.depth[0])),
        plateau_unit=math.exp(lines.depth / slope) if lines.is_level[place] else None,
        sum_of_squares=float(lines.squares[place]),
        sum_of_squares_without_plateau=float(fit.plain.squares[place]),
        forecast=forecast,
        outliers=tuple(
            Outlier(
                int(records.rows[at]),
                float(records.units[at]),
                float(records.times[at]),
                float(expected[at]),
                records.tables[at] if records.tables else None,
            )
            for at in outlying(lines.drops[place], lines.residuals[place])
        ),
    )

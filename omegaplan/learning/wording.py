"""A fitted curve as planners say it."""

import math
from collections.abc import Iterator

from omegaplan.display import printable, readable
from omegaplan.learning.records import FEWEST_RECORDS
from omegaplan.learning.result import FittedCurve, Interval

_MOST_OUTLIERS = 5


def headline(curve: FittedCurve) -> str:
    if curve.learning_curve is None:
        return f"too few records; a curve needs {FEWEST_RECORDS}, of at least two different units"
    if curve.finding == "no_clear_learning":
        return "no clear learning" if curve.learning_index else "no learning"
    percent = _percent(curve.learning_curve, 0 if curve.learning_curve < 0.985 else 1)
    named = f"{'an' if percent.startswith(('8', '11%', '18%')) else 'a'} {percent} curve"
    if not curve.truncation:
        return f"{named}, with no plateau so far"
    level = _percent(curve.truncation, 0 if 0.05 < curve.truncation < 0.985 else 1)
    if curve.plateau_unit is None:
        return f"{named}, not yet down to the plateau at {level}"
    return f"{named}, levelling off at {level} after unit {math.floor(curve.plateau_unit + 1e-6):,}"


def describe(curve: FittedCurve, unit: str) -> Iterator[str]:
    """The headline, and then a line for each fact. `unit` follows each time."""
    name = "" if curve.group is None else f"{printable(curve.group)}: "
    yield f"{name}{headline(curve)} ({curve.count:,} record{'s' * (curve.count != 1)})"
    yield from (f"  {label:<10}  {fact}" for label, fact in _facts(curve, f" {unit}".rstrip()))


def _facts(curve: FittedCurve, unit: str) -> Iterator[tuple[str, str]]:
    if curve.learning_curve is not None and curve.learning_curve_interval:
        share = _share(curve.learning_curve, curve.learning_curve_interval)
        yield "curve", f"{share}, β = {curve.learning_index:.4f}"
    if curve.first_time and curve.first_time_interval:
        low, high = map(_time, curve.first_time_interval)
        yield "first unit", f"{_time(curve.first_time)}{unit} ({low} to {high})"
    if curve.truncation and curve.truncation_interval and curve.plateau_unit:
        yield "plateau", f"{_share(curve.truncation, curve.truncation_interval)} of the first unit's time"
    elif not curve.truncation and curve.truncation_interval and curve.finding == "learning":
        yield "plateau", f"if there is one, below {_percent(curve.truncation_interval[1])}"
    if forecast := curve.forecast:
        errors = f"{_percent(forecast.error)} off, against {_percent(forecast.error_without_learning)}"
        yield "forecast", f"{errors} with no learning, on the latest {forecast.count:,} when left out"
    for outlier in curve.outliers[:_MOST_OUTLIERS]:
        times = f"took {_time(outlier.time)}{unit}, where the curve has {_time(outlier.expected)}"
        table = f"{printable(outlier.table)}, " if outlier.table else ""
        yield "outlier", f"{table}row {outlier.row}: unit {readable(outlier.unit)} {times}"
    if len(curve.outliers) > _MOST_OUTLIERS:
        yield "outliers", f"and {len(curve.outliers) - _MOST_OUTLIERS:,} more"
    elif curve.first_time and not curve.outliers:
        yield "outliers", "none"


def _share(value: float, interval: Interval) -> str:
    return f"{_percent(value)} ({_percent(interval[0])} to {_percent(interval[1])})"


def _percent(share: float, decimals: int = 1) -> str:
    return f"{share:.{decimals}%}"


def _time(value: float) -> str:
    return f"{value:,.0f}" if 999.5 <= value < 1e15 else f"{value:.3g}"

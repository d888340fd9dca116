"""Records and their fitted curves, on logarithmic scales, where a learning curve is a straight line."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from omegaplan.display import readable
from omegaplan.learning.fit import Fit
from omegaplan.learning.records import Records
from omegaplan.learning.result import FittedCurve
from omegaplan.learning.wording import headline
from results.charts.canvas import BLUE, INK, RED, evenly, label, title

_MOST_PANELS = 24
_MOST_POINTS = 1_000


def paint(figure: Figure, fit: Fit) -> None:
    """A panel for each group, or for those with the most records."""
    drawn = [place for place, curve in enumerate(fit.curves) if curve.first_time is not None]
    shown = sorted(sorted(drawn, key=lambda place: -fit.curves[place].count)[:_MOST_PANELS])
    across = 2 if len(shown) == 4 else min(len(shown), 3)
    down = math.ceil(len(shown) / across)
    figure.set_figheight(max(4.2, 1 + 2.5 * down))
    for panel, place in enumerate(shown, 1):
        _paint_group(figure.add_subplot(down, across, panel), fit.records[place], fit.curves[place])
    figure.supylabel(f"time ({fit.unit})" if fit.unit else "time", fontsize=9.5)
    remark = "records and fitted curves, with outliers in red"
    if len(shown) < len(fit.curves):
        remark += f", for the {len(shown)} largest of {len(fit.curves):,} groups"
    title(figure, f"Learning by {fit.by}" if fit.by else "Learning", remark)


def _paint_group(axes: Axes, records: Records, curve: FittedCurve) -> None:
    assert curve.first_time is not None
    assert curve.learning_index is not None
    # The first units are few, and say most about the curve, so none of them is thinned out.
    points = np.union1d(evenly(len(records), _MOST_POINTS), np.arange(min(len(records), 100)))
    axes.scatter(records.units[points], records.times[points], 12, BLUE, alpha=0.55, linewidths=0)
    outliers = curve.outliers[:_MOST_POINTS]
    axes.scatter([each.unit for each in outliers], [each.time for each in outliers], 18, RED, linewidths=0)
    first, last = records.units[[0, -1]]
    units = np.array([first, max(first, curve.plateau_unit or last), last])
    if math.isfinite(curve.first_time):  # serial numbers taken for units can put it beyond any number
        shares = np.maximum(units**curve.learning_index, curve.truncation or 0)
        axes.plot(units, curve.first_time * shares, INK)
    name = "" if curve.group is None else f"{label(curve.group, 22)}: "
    axes.set_title(name + headline(curve).replace(", ", ",\n"), loc="left", fontsize=9)
    axes.set(xscale="log", yscale="log", xlabel="unit")
    axes.grid()
    for axis in (axes.xaxis, axes.yaxis):
        _plain_ticks(axis)


def _plain_ticks(axis: Axis) -> None:
    low, high = axis.get_view_interval()
    steps = (1, 2, 5) if high / low < 300 else (1,)
    axis.set_major_locator(MaxNLocator(5) if high / low < 6 else LogLocator(subs=steps))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: readable(value)))

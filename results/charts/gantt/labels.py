"""Job ids in the bars that have room for them."""

import numpy as np
from matplotlib.axes import Axes

from omegaplan.arrays import Floats, Indices
from results.charts.canvas import label
from results.charts.gantt.axis import NumberAxis

_POINTS = 7.5
_LETTER_INCHES, _LINE_INCHES = 0.71 * _POINTS / 72, 1.1 * _POINTS / 72


def name_bars(
    axes: Axes,
    axis: NumberAxis,
    ids: list[str],
    jobs: Indices,
    bars: Floats,
    inches: float,
    bar_inches: float,
) -> None:
    """`bars` has the left edges, the right edges and the middles. An id that does not fit is left out."""
    first, last = axes.get_xlim()
    scale = inches / (last - first)
    left, right = bars[:2].clip(first, last)
    for job in jobs[(right - left)[jobs] * scale >= _LINE_INCHES].tolist():
        since, until = _widest_piece(axis, left[job], right[job])
        text, room = label(ids[job]), (until - since) * scale
        length = _LETTER_INCHES * sum(1 if letter < "\u2e80" else 1.6 for letter in text)
        for along, across, rotation in ((room, bar_inches, 0), (bar_inches, room, 90)):
            if length <= along and across >= _LINE_INCHES:
                axes.text(
                    (since + until) / 2,
                    bars[2, job],
                    text,
                    ha="center",
                    va="center",
                    rotation=rotation,
                    color="white",
                    fontsize=_POINTS,
                    fontweight="bold",
                    in_layout=False,
                )
                break


def _widest_piece(axis: NumberAxis, left: float, right: float) -> tuple[float, float]:
    inside = axis.breaks[:, (axis.breaks[1] > left) & (axis.breaks[0] < right)]
    pieces = np.hstack([left, inside.T.ravel(), right]).reshape(-1, 2)
    since, until = pieces[np.diff(pieces).argmax()].tolist()
    return since, until

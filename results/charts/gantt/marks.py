"""The bars and marks that rows and lanes share."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from omegaplan.arrays import Floats, Indices
from results.charts.canvas import BLUE, GREEN, INK, RED
from results.charts.gantt.axis import NumberAxis
from results.charts.gantt.spans import Spans

_SETUP, _BREAK, _LATE_HATCH = "#8793a5", "#e4e8ee", "#8f231b"
_THINNEST = 0.003


def bars(
    axes: Axes, middle: Floats, left: Floats, right: Floats, height: Floats | float, name: str, **style: Any
) -> None:
    """One collection for all."""
    if len(middle):
        top, bottom = middle - height / 2, middle + height / 2
        corners = np.array([(left, top), (right, top), (right, bottom), (left, bottom)]).transpose(2, 0, 1)
        style.setdefault("linewidth", 0)
        collection = PolyCollection(list(corners), label=name, **style)
        collection.set_rasterized(len(middle) > 300)
        axes.add_collection(collection, autolim=False)


def paint_work(
    axes: Axes,
    axis: NumberAxis,
    spans: Spans,
    jobs: Indices,
    middle: Floats,
    height: float,
    outline: float = 0,
) -> None:
    """`outline` keeps bars visible that are thinner than a pixel."""
    free, ready, start, end = (
        times[jobs] for times in (spans.free, spans.ready, spans.start, spans.completion)
    )

    def stretch(chosen: Any, since: Floats, until: Floats, share: float, name: str, **style: Any) -> None:
        left, right = axis.place(since[chosen], "opening"), axis.place(until[chosen], "closing")
        bars(axes, middle[chosen], left, np.maximum(left, right), share * height, name, **style)

    late, takes_time = spans.is_late[jobs], end > start
    stretch(
        takes_time & ~late, start, end, 1, "processing", facecolor=BLUE, edgecolor=BLUE, linewidth=outline
    )
    hatching = (
        {"edgecolor": RED, "linewidth": outline} if outline else {"edgecolor": _LATE_HATCH, "hatch": "////"}
    )
    stretch(takes_time & late, start, end, 1, "processing, late", facecolor=RED, **hatching)
    stretch(ready > free, free, ready, 0.6, spans.setup_name, facecolor=_SETUP)
    waits = start - ready > 1e-9 * start
    stretch(
        waits, ready, start, 0.6, "idle", facecolor="white", edgecolor=_SETUP, linewidth=0.7, linestyle=":"
    )
    for chosen, marker, colour, name in (
        (~late, "o", BLUE, "takes no time"),
        (late, "X", RED, "takes no time, late"),
    ):
        if (chosen := chosen & ~takes_time).any():
            style: dict[str, Any] = {
                "color": colour,
                "markeredgecolor": "white",
                "markersize": 7,
                "zorder": 5,
            }
            axes.plot(
                axis.place(start[chosen], "opening"),
                middle[chosen],
                marker,
                label=name,
                clip_on=False,
                **style,
            )


def keep_visible(
    axes: Axes, spans: Spans, jobs: Indices, places: Floats, middle: Floats, height: float, view: float
) -> None:
    """A stroke for each job whose bar is too thin to see. `view` is the length of time across the chart."""
    time = (spans.completion - spans.start)[jobs]
    if (thin := (time > 0) & (time < _THINNEST * view)).any():
        colours = np.where(spans.is_late[jobs][thin], RED, BLUE).tolist()
        axes.vlines(
            places[thin],
            middle[thin] - height / 2,
            middle[thin] + height / 2,
            colours,
            linewidth=1.2,
            zorder=3,
        )


def shade_breaks(axes: Axes, axis: NumberAxis) -> None:
    """Over the bars, since a job pauses there."""
    left, right = axis.breaks
    style = {"facecolor": _BREAK, "alpha": 0.88, "zorder": 2.5, "transform": axes.get_xaxis_transform()}
    bars(axes, np.full(len(left), 0.5), left, right, 1, "break (shortened)", **style)


def mark_due_dates(axes: Axes, axis: NumberAxis, due: Floats, level: Floats, late: Any, size: float) -> None:
    """A date beyond either end of the chart is an arrow at that end."""
    for is_late, colour, name in ((False, GREEN, "due date"), (True, INK, "missed due date")):
        for where, marker in ((due < 0, "<"), (due > axis.end, ">"), ((due >= 0) & (due <= axis.end), "D")):
            if (chosen := where & (late == is_late)).any():
                axes.plot(
                    due[chosen].clip(0, axis.end),
                    level[chosen],
                    marker,
                    color=colour,
                    markersize=size if marker == "D" else 1.3 * size,
                    markeredgewidth=0,
                    label=name,
                    zorder=4,
                    clip_on=False,
                    rasterized=len(due) > 300,
                )

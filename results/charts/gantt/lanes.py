"""A lane for each machine. A long schedule goes on in further strips, as a score does."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from omegaplan.arrays import Floats, Indices
from results.charts.canvas import GREEN, ORANGE, RED, evenly, is_narrow, label
from results.charts.gantt.axis import NumberAxis, axis_for
from results.charts.gantt.labels import name_bars
from results.charts.gantt.marks import bars, keep_visible, mark_due_dates, paint_work, shade_breaks
from results.charts.gantt.spans import Spans

_JOBS_PER_INCH = 2.6
_MOST_STRIPS, _MOST_LANES_IN_STRIPS, _MOST_NAMED_LANES = 10, 24, 100
_TALLEST_INCHES = 22
_MOST_TIES = 20
# A lane is 1 high: its bars lie above its middle, and the due dates on four levels below them.
_BAR_MIDDLE, _BAR_HEIGHT, _DUE_LEVELS = -0.14, 0.56, np.array([0.21, 0.28, 0.35, 0.42])


def paint(figure: Figure, spans: Spans) -> None:
    schedule = spans.schedule
    names, inches = schedule.frame.machines or ("",), figure.get_figwidth() - 1
    crowding = np.bincount(spans.machine).max() / (inches * _JOBS_PER_INCH)
    strips = max(min(math.ceil(crowding), _MOST_STRIPS, _MOST_LANES_IN_STRIPS // len(names)), 1)
    is_crowded, has_dates = crowding > 2.5 * strips, "due_date" in schedule.fields
    lane_inches = min(
        0.4 if is_crowded else 0.9 if has_dates else 0.66, _TALLEST_INCHES / (strips * len(names))
    )
    figure.set_figheight((1.9 if is_narrow(figure) else 1.2) + strips * (0.45 + len(names) * lane_inches))

    axis = axis_for(schedule, strips)
    middle, height = (
        spans.machine.astype(float) + (_BAR_MIDDLE if has_dates else 0.0),
        _BAR_HEIGHT if has_dates else 0.76,
    )
    begins, starts = axis.place(spans.free, "opening"), axis.place(spans.start, "opening")
    ends = np.maximum(starts, axis.place(spans.completion, "closing"))
    due, resource = axis.place_due_dates(schedule) if has_dates else None, schedule.column("resource")
    edges = np.linspace(0, axis.end, strips + 1)
    for axes, left, right in zip(
        figure.subplots(strips, squeeze=False)[:, 0], edges, edges[1:], strict=False
    ):
        jobs = np.flatnonzero((ends >= left) & (np.minimum(begins, starts) < right))
        lanes = np.arange(len(names), dtype=float)
        bars(axes, lanes, 0 * lanes + left, 0 * lanes + right, 0.94, "", facecolor="#f5f7fa", zorder=0)
        paint_work(axes, axis, spans, jobs, middle[jobs], height)
        if is_crowded:
            _flag_late(axes, spans, jobs, (starts + ends) / 2, middle - height / 2, left, right)
        else:
            keep_visible(axes, spans, jobs, starts[jobs], middle[jobs], height, right - left)
        if (bought := jobs[resource[jobs] > 0]).size:
            depth = height * (0.04 + 0.16 * resource[bought] / resource.max())
            bars(
                axes,
                middle[bought] + (height - depth) / 2,
                starts[bought],
                ends[bought],
                depth,
                "resource",
                facecolor=ORANGE,
            )
        seams = np.hstack([starts[jobs], ends[jobs]]), np.tile(middle[jobs], 2)
        axes.vlines(
            seams[0],
            seams[1] - height / 2,
            seams[1] + height / 2,
            "white",
            linewidth=min(0.9, 1.2 * strips / crowding),
            rasterized=len(jobs) > 300,
        )
        shade_breaks(axes, axis)
        if due is not None:
            _due_dates(axes, axis, spans, due, ends, (left, right), is_crowded)
        _frame(axes, names)
        axis.mark(axes, left, right, inches)
        name_bars(
            axes, axis, schedule.order, jobs, np.array([starts, ends, middle]), inches, height * lane_inches
        )
    axes.set_xlabel(axis.name)


def _flag_late(
    axes: Axes, spans: Spans, jobs: Indices, centres: Floats, tops: Floats, left: float, right: float
) -> None:
    """A bar this thin has no room for its hatching."""
    late = jobs[spans.is_late[jobs] & (centres[jobs] >= left) & (centres[jobs] <= right)]
    if late.size:
        axes.plot(
            centres[late],
            tops[late] - 0.08,
            "v",
            color=RED,
            markersize=3.5,
            markeredgewidth=0,
            label="late",
            rasterized=late.size > 300,
        )


def _due_dates(
    axes: Axes,
    axis: NumberAxis,
    spans: Spans,
    due: Floats,
    ends: Floats,
    view: tuple[float, float],
    is_crowded: bool,
) -> None:
    """A line ties each date to the end of its job, but for jobs on time only where they are few."""
    level = spans.machine + _DUE_LEVELS[np.array(spans.schedule.positions) % len(_DUE_LEVELS)]
    left, right = view
    shown = (due <= right) & (due.clip(0) >= left)
    mark_due_dates(axes, axis, due[shown], level[shown], spans.is_late[shown], 2 if is_crowded else 4.5)
    if is_crowded:
        return
    foot, ends_here = spans.machine + _BAR_MIDDLE + _BAR_HEIGHT / 2, (ends >= left) & (ends <= right)
    is_sparse = np.bincount(spans.machine).max() <= _MOST_TIES
    for chosen, colour, alpha in ((~spans.is_late & shown & is_sparse, GREEN, 0.45), (spans.is_late, RED, 1)):
        ties = [
            [(ends[job], foot[job]), (ends[job], level[job]), (due[job], level[job])]
            for job in np.flatnonzero(chosen & ends_here).tolist()
        ]
        axes.add_collection(
            LineCollection(ties, color=colour, alpha=alpha, linewidth=0.8, zorder=3), autolim=False
        )


def _frame(axes: Axes, names: tuple[str, ...]) -> None:
    named = evenly(len(names), _MOST_NAMED_LANES).tolist()
    axes.set_yticks(named, [label(names[lane], 16) for lane in named])
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.tick_params(left=False)
    axes.spines["left"].set_visible(False)
    axes.grid(axis="x")

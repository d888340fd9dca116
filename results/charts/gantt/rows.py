"""One machine, with a row for each job and its resource beside it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from omegaplan.arrays import Floats
from omegaplan.display import readable
from results.charts.canvas import GREEN, MOST_LABELS, ORANGE, RED, evenly, fit_rows, label
from results.charts.gantt.axis import NumberAxis, axis_for
from results.charts.gantt.marks import bars, keep_visible, mark_due_dates, paint_work, shade_breaks
from results.charts.gantt.spans import Spans

_MOST_BARS = 5_000
_HEIGHT = 0.66


def paint(figure: Figure, spans: Spans) -> None:
    schedule, axis = spans.schedule, axis_for(spans.schedule)
    shown, is_small = evenly(len(schedule), _MOST_BARS), len(schedule) <= MOST_LABELS
    rows, resource = shown.astype(float) + 1, schedule.column("resource")[shown]
    panels = [5, 1] if resource.any() else [1]
    timeline, *beside = figure.subplots(1, len(panels), sharey=True, squeeze=False, width_ratios=panels)[0]

    if "window_start" in schedule.fields:
        opens, closes = (
            axis.place(schedule.column(f"window_{end}")[shown], "closing") for end in ("start", "end")
        )
        bars(timeline, rows, opens, closes, 1, "due window", color="#c5ead8", linewidth=0.4)
    paint_work(timeline, axis, spans, shown, rows, _HEIGHT, outline=0 if is_small else 1.5)
    if is_small:
        keep_visible(timeline, spans, shown, axis.place(spans.start, "opening"), rows, _HEIGHT, axis.end)
    shade_breaks(timeline, axis)
    if "due_date" in schedule.fields:
        due = axis.place_due_dates(schedule)[shown]
        if is_small:
            mark_due_dates(timeline, axis, due, rows, spans.is_late, 5.5)
            _show_lateness(timeline, axis, spans, due)
        elif schedule.frame.due_dates_given:
            mark_due_dates(timeline, axis, due, rows, spans.is_late[shown], 1.5)
        else:
            timeline.plot(due, rows, color=GREEN, label="due date")
    timeline.set(xlabel=axis.name, ylim=(len(schedule) + 0.7, 0.3))
    axis.mark(timeline, 0, axis.end, (figure.get_figwidth() - 1) * panels[0] / sum(panels))
    timeline.grid(axis="x")
    if is_small:
        timeline.set_yticks(rows, [label(job_id) for job_id in schedule.order])
    else:
        timeline.set_ylabel("position")
    for axes in beside:
        _resources(axes, rows, resource)
    fit_rows(figure, len(schedule))


def _show_lateness(axes: Axes, axis: NumberAxis, spans: Spans, due: Floats) -> None:
    """A line from the date to the job, and the tardiness in words."""
    late, schedule = np.flatnonzero(spans.is_late), spans.schedule
    starts, ends = axis.place(spans.start, "opening"), axis.place(spans.completion, "closing")
    since = due[late].clip(0)
    axes.hlines(late + 1, since, np.maximum(starts[late], since), RED, linewidth=0.9, zorder=0.9)
    for job in late.tolist():
        words = f"{readable(schedule.column('tardiness')[job], 2)} {schedule.frame.time_unit or ''}".strip()
        axes.annotate(
            f"{words} late",
            (ends[job], job + 1),
            (5, 0),
            textcoords="offset points",
            va="center",
            color=RED,
            fontsize=8.5,
        )


def _resources(axes: Axes, rows: Floats, resource: Floats) -> None:
    if len(rows) <= MOST_LABELS:
        axes.barh(rows, resource, height=_HEIGHT, color=ORANGE)
    else:
        axes.plot(resource, rows, ".", markersize=2, color=ORANGE, rasterized=True)
    axes.set(xlabel="resource", xlim=(0, None))
    axes.tick_params(left=False)
    axes.grid(axis="x")

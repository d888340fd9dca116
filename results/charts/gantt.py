"""A schedule over time, with setups, due dates or windows, and each job's resource."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from omegaplan import Schedule
from omegaplan.arrays import Floats
from omegaplan.display import readable
from results.charts.canvas import (
    BLUE,
    GREEN,
    GREY,
    MOST_LABELS,
    ORANGE,
    RED,
    evenly,
    fit_rows,
    label,
    legend,
    title,
)

_MOST_BARS = 5_000


def paint(figure: Figure, schedule: Schedule) -> None:
    shown = evenly(len(schedule), _MOST_BARS)
    rows, values = (
        shown.astype(float) + 1,
        {field: schedule.column(field)[shown] for field in schedule.fields},
    )
    has_resource = values["resource"].any()
    grid = figure.subplots(
        1, 2 if has_resource else 1, sharey=True, squeeze=False, width_ratios=[5, 1] if has_resource else None
    )
    timeline = grid[0, 0]

    if "window_start" in values:
        _bars(timeline, rows, values["window_start"], values["window_end"], "#c5ead8", "due window", height=1)
    if values["setup"].any():
        _bars(timeline, rows, values["start"] - values["setup"], values["start"], GREY, "setup")
    late = values.get("tardiness", np.zeros(len(rows))) > 0
    for chosen, colour, name in ((~late, BLUE, "processing"), (late, RED, "processing, late")):
        if chosen.any():
            _bars(
                timeline,
                rows[chosen],
                values["start"][chosen],
                values["completion"][chosen],
                colour,
                name,
                is_dense=len(rows) > MOST_LABELS,
            )
    if "due_date" in values:
        style = {"marker": "D", "markersize": 4, "linestyle": ""} if len(rows) <= MOST_LABELS else {}
        timeline.plot(values["due_date"], rows, color=GREEN, label="due date", **style)
    timeline.autoscale_view()
    timeline.set(xlabel="time", xlim=(0, None), ylim=(len(schedule) + 0.7, 0.3))
    timeline.grid(axis="x")
    if len(schedule) <= MOST_LABELS:
        timeline.set_yticks(rows, [label(job_id) for job_id in schedule.order])
    else:
        timeline.set_ylabel("position")
    if has_resource:
        _resources(grid[0, 1], rows, values["resource"])
    fit_rows(figure, len(schedule))
    title(figure, schedule.name, f"total cost {readable(schedule.total_cost, 2)}")
    legend(figure)


def _bars(
    axes: Axes,
    rows: Floats,
    left: Floats,
    right: Floats,
    colour: str,
    name: str,
    height: float = 0.66,
    is_dense: bool = False,
) -> None:
    """One collection for all bars. Thousands of them are thinner than a pixel, so those get an outline."""
    top, bottom = rows - height / 2, rows + height / 2
    corners = np.array([(left, top), (right, top), (right, bottom), (left, bottom)]).transpose(2, 0, 1)
    bars = PolyCollection(list(corners), color=colour, linewidth=1.5 if is_dense else 0.4, label=name)
    bars.set_rasterized(len(rows) > 300)
    axes.add_collection(bars)


def _resources(axes: Axes, rows: Floats, resource: Floats) -> None:
    if len(rows) <= MOST_LABELS:
        axes.barh(rows, resource, height=0.66, color=ORANGE)
    else:
        axes.plot(resource, rows, ".", markersize=2, color=ORANGE, rasterized=True)
    axes.set(xlabel="resource", xlim=(0, None))
    axes.tick_params(left=False)
    axes.grid(axis="x")

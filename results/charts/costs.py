"""Cost over time, and the trade-off between schedule cost and resource cost."""

from collections.abc import Sequence
from datetime import tzinfo
from itertools import groupby
from typing import Any

from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from omegaplan.display import assurance
from omegaplan.errors import UsageError
from omegaplan.schedules.schedule import Costs
from results.charts.canvas import BLUE, GREEN, GREY, INK, ORANGE, label, legend, title
from results.sweeps import OUTCOME_FIELDS
from storage.records import Run

_MOST_LINES = 8
_MOST_NOTES = 40


def paint_over_time(figure: Figure, name: str, runs: Sequence[Run], zone: tzinfo) -> None:
    axes = figure.subplots()
    times: Any = [run.submitted_at for run in runs]
    for part, colour in zip(Costs._fields, (INK, BLUE, ORANGE, GREEN), strict=True):
        costs = [getattr(run, part) for run in runs]
        if part == "total_cost" or any(costs):
            style: dict[str, Any] = {"linewidth": 2.2 if part == "total_cost" else 1.2, "color": colour}
            axes.plot(
                times,
                costs,
                marker="o" if len(runs) < 60 else "",
                markersize=4,
                label=part.replace("_", " "),
                **style,
            )
    if unproved := [run for run in runs if not run.optimal]:
        bounds, totals = [run.lower_bound or 0 for run in unproved], [run.total_cost or 0 for run in unproved]
        moments: Any = [run.submitted_at for run in unproved]
        axes.vlines(
            moments, bounds, totals, GREY, linewidth=3, zorder=1, label="gap, down to the lower bound"
        )
    locator = AutoDateLocator(zone, minticks=2, maxticks=7)  # type: ignore[no-untyped-call]
    axes.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator, zone))  # type: ignore[no-untyped-call]
    axes.set(xlabel=f"submitted ({zone})", ylim=(0, None))
    axes.grid(axis="y")
    title(figure, name, _with_assurance("cost over time", [run.gap for run in runs]))
    legend(figure)


def paint_tradeoff(figure: Figure, rows: Sequence[dict[str, Any]]) -> None:
    """A line through the resource weights, for each combination of the other swept settings."""
    if "resource_weight" not in rows[0]:
        raise UsageError("this sweep does not vary the resource weight; add --set resource_weight=0.5,1,2")
    others = [field for field in rows[0] if field not in ("resource_weight", *OUTCOME_FIELDS)]
    others = [field for field in others if any(row[field] != rows[0][field] for row in rows)]
    lines: dict[str, list[dict[str, Any]]] = {}
    for row in sorted(
        (row for row in rows if row["status"] == "solved"), key=lambda row: row["resource_weight"]
    ):
        lines.setdefault(", ".join(f"{field} {row[field]}" for field in others), []).append(row)

    axes = figure.subplots()
    for index, (name, points) in enumerate(lines.items()):
        across, up = ([point[part] for point in points] for part in ("resource_cost", "schedule_cost"))
        axes.plot(across, up, "o-", markersize=4, label=label(name, 40) if len(lines) <= _MOST_LINES else "")
        if unproved := [
            (point["resource_cost"], point["schedule_cost"]) for point in points if not point["optimal"]
        ]:
            hollow: dict[str, Any] = {"markerfacecolor": "white", "markeredgecolor": INK, "zorder": 3}
            axes.plot(*zip(*unproved, strict=True), "o", markersize=5, label="not proved optimal", **hollow)
        if len(rows) <= _MOST_NOTES or (index == 0 and len(points) <= _MOST_NOTES):
            _name_weights(axes, points)
    axes.set(xlabel="resource cost", ylabel="schedule cost")
    axes.grid()
    title(
        figure,
        rows[0]["instance"] if "instance" not in others else "Sweep",
        _with_assurance("the trade-off by resource weight", [row["gap"] for row in rows]),
    )
    legend(figure)


def _with_assurance(remark: str, gaps: Sequence[float | None]) -> str:
    """A run that is not solved has no gap."""
    widest = max((gap for gap in gaps if gap is not None), default=None)
    if widest is None:
        return f"{remark}, but no run is solved"
    return f"{remark}, each {assurance(False, widest)}" if widest else f"{remark}, all optimal"


def _name_weights(axes: Axes, points: list[dict[str, Any]]) -> None:
    """Weights that lead to the same schedule share a point, and so a label."""
    for place, group in groupby(points, lambda point: (point["resource_cost"], point["schedule_cost"])):
        weights = [f"{point['resource_weight']:g}" for point in group]
        span = weights[0] if len(weights) == 1 else f"{weights[0]}–{weights[-1]}"
        axes.annotate(span, place, (5, 4), textcoords="offset points", fontsize=8)

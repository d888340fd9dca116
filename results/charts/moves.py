"""Two runs side by side, with a line for each job's move."""

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from results.charts.canvas import BLUE, GREEN, GREY, MOST_LABELS, ORANGE, RED, fit_rows, label, legend, title
from results.lookup import SolvedRun

_MOST_POINTS = 20_000


def paint(figure: Figure, first: SolvedRun, second: SolvedRun) -> None:
    before, after = (
        {job: place for place, job in enumerate(run.schedule.order, 1)} for run in (first, second)
    )
    kept = [(before[job], place) for job, place in after.items() if job in before]
    groups = [
        ([move for move in kept if move[1] == move[0]], GREY, "same position"),
        ([move for move in kept if move[1] < move[0]], BLUE, "earlier"),
        ([move for move in kept if move[1] > move[0]], ORANGE, "later"),
    ]
    removed = [place for job, place in before.items() if job not in after]
    added = [place for job, place in after.items() if job not in before]
    size, axes = max(len(before), len(after)), figure.subplots()
    names = [f"run {run.run.run}" for run in (first, second)]

    if size <= MOST_LABELS:
        for moves, colour, name in filter(lambda group: group[0], groups):
            lines = [[(0, old), (1, new)] for old, new in moves]
            axes.add_collection(LineCollection(lines, color=colour, linewidth=2, label=name))
        _label_sides(axes, before, after, names)
        ends = [([0] * len(removed), removed), ([1] * len(added), added)]
    else:
        # Thousands of lines would merge. As points, the jobs that moved leave the diagonal.
        for moves, colour, name in filter(lambda group: group[0], groups):
            old, new = zip(*moves[:: 1 + len(moves) // _MOST_POINTS], strict=True)
            axes.plot(old, new, ".", markersize=3, color=colour, label=name, rasterized=True)
        axes.set(xlabel=f"position in {names[0]}", ylabel=f"position in {names[1]}")
        axes.grid()
        ends = [(removed, [0] * len(removed)), ([0] * len(added), added)]
    for (across, down), marker, colour, name in zip(
        ends, "XP", (RED, GREEN), ("removed", "added"), strict=True
    ):
        if down:
            axes.plot(across, down, marker, color=colour, label=name, rasterized=len(down) > 300)
    fit_rows(figure, size)
    title(figure, second.run.name, f"{len(kept) - len(groups[0][0]):,} of {len(after):,} jobs moved")
    legend(figure)


def _label_sides(axes: Axes, before: dict[str, int], after: dict[str, int], names: list[str]) -> None:
    axes.set(xlim=(-0.03, 1.03), ylim=(max(len(before), len(after)) + 0.6, 0.4))
    axes.set_xticks([0, 1], names)
    right = axes.secondary_yaxis("right")
    for side, positions in ((axes, before), (right, after)):
        side.set_yticks(list(positions.values()), [label(job, 16) for job in positions])
        side.tick_params(length=0)
        side.spines[:].set_visible(False)

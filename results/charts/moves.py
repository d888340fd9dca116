"""Two runs side by side, with a line for each job's move."""

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from omegaplan import Schedule
from results.charts.canvas import (
    BLUE,
    GREEN,
    GREY,
    INK,
    MOST_LABELS,
    ORANGE,
    RED,
    fit_rows,
    label,
    legend,
    title,
)
from results.comparison import moves_between
from results.lookup import SolvedRun

_MOST_POINTS = 20_000
_COLOURS = {"same position": GREY, "earlier": BLUE, "later": ORANGE, "changed machine": INK}


def paint(figure: Figure, first: SolvedRun, second: SolvedRun) -> None:
    before, after = (_down_the_machines(run.schedule) for run in (first, second))
    moved, changed_machine = moves_between(first.schedule, second.schedule)
    kinds = {move.id: "earlier" if move.after < move.before else "later" for move in moved}
    kinds |= {change.id: "changed machine" for change in changed_machine}
    kept = [
        (kinds.get(job, "same position"), (before[job], place))
        for job, place in after.items()
        if job in before
    ]
    groups = [
        ([move for kind, move in kept if kind == name], colour, name) for name, colour in _COLOURS.items()
    ]
    removed = [place for job, place in before.items() if job not in after]
    added = [place for job, place in after.items() if job not in before]
    size, axes = max(len(before), len(after)), figure.subplots()
    names = [f"run {run.run.run}" for run in (first, second)]

    if size <= MOST_LABELS:
        for moves, colour, name in filter(lambda group: group[0], groups):
            lines = [[(0, old), (1, new)] for old, new in moves]
            axes.add_collection(LineCollection(lines, color=colour, linewidth=2, label=name))
        _label_sides(axes, (first.schedule, second.schedule), names)
        ends = [([0] * len(removed), removed), ([1] * len(added), added)]
    else:
        # Thousands of lines would merge. As points, the jobs that moved leave the diagonal.
        for moves, colour, name in filter(lambda group: group[0], groups):
            old, new = zip(*moves[:: 1 + len(moves) // _MOST_POINTS], strict=True)
            axes.plot(old, new, ".", markersize=3, color=colour, label=name, rasterized=True)
        how = ", machine by machine" if second.schedule.frame.machines[1:] else ""
        axes.set(xlabel=f"position in {names[0]}{how}", ylabel=f"position in {names[1]}{how}")
        axes.grid()
        ends = [(removed, [0] * len(removed)), ([0] * len(added), added)]
    for (across, down), marker, colour, name in zip(
        ends, "XP", (RED, GREEN), ("removed", "added"), strict=True
    ):
        if down:
            axes.plot(across, down, marker, color=colour, label=name, rasterized=len(down) > 300)
    fit_rows(figure, size)
    title(figure, second.run.name, f"{len(kinds):,} of {len(after):,} jobs moved")
    legend(figure)


def _down_the_machines(schedule: Schedule) -> dict[str, int]:
    """Each job's place from 1, with one machine's jobs after another's."""
    order, machines = schedule.order, schedule.texts.get("machine")
    if machines:
        rank: dict[str | None, int] = {name: place for place, name in enumerate(schedule.frame.machines)}
        order = [job for _, job in sorted(zip(machines, order, strict=True), key=lambda pair: rank[pair[0]])]
    return {job: place for place, job in enumerate(order, 1)}


def _label_sides(axes: Axes, schedules: tuple[Schedule, Schedule], names: list[str]) -> None:
    axes.set(xlim=(-0.03, 1.03), ylim=(max(map(len, schedules)) + 0.6, 0.4))
    axes.set_xticks([0, 1], names)
    for side, schedule in zip((axes, axes.secondary_yaxis("right")), schedules, strict=True):
        texts = {
            job.id: label(job.id, 16) + (f" on {label(job.machine, 10)}" if job.machine else "")
            for job in schedule.jobs
        }
        places = _down_the_machines(schedule)
        side.set_yticks(list(places.values()), [texts[job] for job in places])
        side.tick_params(length=0)
        side.spines[:].set_visible(False)

"""Ω as a heat map, with the cells that the schedule chose."""

import matplotlib
import numpy as np
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from results.charts.canvas import MOST_LABELS, RED, evenly, fit_rows, label, legend, title
from results.lookup import SolvedRun
from results.omega_view import OmegaView

_MOST_CELLS_ACROSS = 250


def paint(figure: Figure, solved: SolvedRun, view: OmegaView) -> None:
    ids, size = solved.instance.table.job_ids(), len(solved.instance)
    index_of = {job_id: index for index, job_id in enumerate(ids)}
    running_order = np.array([index_of[job_id] for job_id in solved.schedule.order])
    shown = evenly(size, _MOST_CELLS_ACROSS)
    # In input order, thousands of rows would be noise. In running order, the chosen cells form the diagonal.
    is_small = size <= MOST_LABELS
    cells = np.ma.masked_invalid(
        view.sample((shown if is_small else running_order[shown]).tolist(), shown.tolist())
    )

    axes = figure.subplots()
    positive = cells.compressed()[cells.compressed() > 0]
    is_wide = positive.size and positive.max() > 50 * positive.min()
    if is_wide:
        cells = np.ma.maximum(cells, positive.min())
    image = axes.imshow(
        cells,
        cmap=matplotlib.colormaps["GnBu"].with_extremes(bad="#d5d9e0"),
        norm=LogNorm() if is_wide else Normalize(),
        extent=(0.5, size + 0.5, size + 0.5, 0.5),
        aspect="auto",
        interpolation="nearest",
    )
    bar = figure.colorbar(
        image, label="cost" + (" (grey: forbidden)" if np.ma.is_masked(cells) else ""), format="%g"
    )
    bar.minorticks_off()
    if is_small:
        axes.scatter(np.arange(1, size + 1), running_order + 1, color=RED, edgecolors="white", label="chosen")
        axes.set_yticks(shown + 1, [label(job_id) for job_id in ids])
    else:
        axes.plot([1, size], [1, size], color=RED, label="chosen")
        axes.set_ylabel("job, in running order")
    axes.set_xlabel("position")
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    fit_rows(figure, size)
    title(figure, solved.run.name, "Ω, each job's cost in each position")
    legend(figure)

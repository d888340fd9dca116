"""The performance page's chart."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

FILE = Path(__file__).parents[1] / "docs" / "images" / "large.png"


def draw(families: dict[str, dict[str, Any]], jobs: int) -> None:
    figure = Figure(figsize=(8, 3.6), layout="constrained")
    axes = figure.subplots()
    rows = range(len(families))
    ours, theirs = ([one[key] for one in families.values()] for key in ("seconds", "peer seconds"))
    axes.hlines(rows, ours, theirs, color="#d0d5dd", zorder=1)
    axes.scatter(ours, rows, color="#1f6feb", label="omegaplan")
    axes.scatter(theirs, rows, color="#667085", marker="s", label="NumPy Ω and the fastest peer")
    for row, one in enumerate(families.values()):
        middle = (one["seconds"] * one["peer seconds"]) ** 0.5
        axes.text(middle, row - 0.1, f"{one['times as fast']:.0f}× {one['peer']}", ha="center", fontsize=9)
    axes.set(xscale="log", xlabel=f"Seconds for {jobs:,} jobs", ylim=(len(families) - 0.5, -0.7))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set_yticks(rows, list(families))
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    figure.savefig(FILE, dpi=110)

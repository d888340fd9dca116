"""The look that all charts share."""

import io
import logging
import re
import threading
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from omegaplan.arrays import Indices
from omegaplan.display import listing, printable
from omegaplan.errors import UsageError
from results.charts.fonts import fonts_for

BLUE, ORANGE, GREEN, RED, GREY, INK = "#2f6fde", "#e08a1e", "#1f9d66", "#d1453b", "#b4bcc8", "#1d2733"
MOST_LABELS = 50

_STYLE: Any = {
    "text.parse_math": False,  # a job may be called $1 or $x$
    "svg.fonttype": "none",
    "font.size": 9.5,
    "font.sans-serif": ["DejaVu Sans", "Helvetica", "Arial"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e8ebf0",
    "hatch.linewidth": 0.6,
    "legend.frameon": False,
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor"), INK),
    **dict.fromkeys(("xtick.color", "ytick.color"), GREY),
}
# Matplotlib's settings and font cache belong to the whole process.
_one_at_a_time = threading.Lock()
_MISSING = r"Glyph (\d+) .*missing"
_log = logging.getLogger("omegaplan.results")


def check_form(form: str) -> None:
    if form not in ("png", "svg"):
        raise UsageError(f"a chart cannot be written as {form or 'that'}; use .png or .svg")


def draw(paint: Callable[[Figure], None], form: str, narrow: bool) -> bytes:
    with _one_at_a_time:
        image, missing = _draw(paint, form, narrow, [])
        if form == "svg":  # it keeps its text, which the viewer sets in its own fonts
            return image
        if missing and (fonts := fonts_for(missing)):
            image, missing = _draw(paint, form, narrow, fonts)
    if missing:
        _log.warning(
            "no installed font has %s, so the chart shows boxes for them; write it as .svg, "
            "or install a font that has them, such as Noto Sans CJK",
            listing(sorted(missing), 5),
        )
    return image


def _draw(
    paint: Callable[[Figure], None], form: str, narrow: bool, fonts: list[str]
) -> tuple[bytes, set[str]]:
    """The image, and the letters that no font had."""
    image = io.BytesIO()
    style = _STYLE | {"font.family": ["sans-serif", *fonts]}
    with matplotlib.rc_context(style), warnings.catch_warnings(record=True) as heard:
        warnings.filterwarnings("always", _MISSING)
        figure = Figure(figsize=(4.8 if narrow else 11, 4.2), layout="constrained")
        paint(figure)
        figure.savefig(image, format=form, dpi=130)
    matches = (re.match(_MISSING, str(warning.message)) for warning in heard)
    return image.getvalue(), {chr(int(match[1])) for match in matches if match}


def title(figure: Figure, subject: str, remark: str) -> None:
    separator = "\n" if is_narrow(figure) else ": "
    figure.suptitle(
        f"{label(subject, 45)}{separator}{remark}", x=0.01, ha="left", fontweight="bold", fontsize=10.5
    )


def legend(figure: Figure, most_across: int = 5) -> None:
    """Each name once, by the last thing drawn under it."""
    entries = {
        name: handle
        for axes in figure.axes
        for handle, name in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if entries:
        across = 2 if is_narrow(figure) else most_across
        figure.legend(
            entries.values(),
            entries,
            loc="outside lower center",
            ncols=across,
            columnspacing=1.4,
            handlelength=1.5,
            handletextpad=0.5,
        )


def is_narrow(figure: Figure) -> bool:
    return figure.get_figwidth() < 6


def fit_rows(figure: Figure, rows: int) -> None:
    figure.set_figheight(1.7 + 0.24 * max(rows, 4) if rows <= MOST_LABELS else 5.5)


def label(text: str, longest: int = 20) -> str:
    text = printable(text)
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def evenly(count: int, most: int) -> Indices:
    """Up to `most` indices, spread from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)

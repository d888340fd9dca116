"""A chart of a fit, as PNG or SVG."""

from pathlib import Path
from typing import TYPE_CHECKING

from omegaplan.errors import UsageError
from results.files import form_of
from storage.files import replacing

if TYPE_CHECKING:
    from omegaplan.learning.fit import Fit


def plot_fit(path: str | Path, fit: "Fit") -> None:
    """Draw the records and the curves of `producer.fit` into a .png or .svg file."""
    from results.charts import canvas, learning

    if (form := form_of(Path(path))) not in ("png", "svg"):
        raise UsageError(f"a chart cannot be written as {form or 'that'}; use .png or .svg")
    image = canvas.draw(lambda figure: learning.paint(figure, fit), form, narrow=False)
    with replacing(Path(path)) as stream:
        stream.write(image)

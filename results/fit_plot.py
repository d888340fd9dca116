"""A chart of a fit, as PNG or SVG."""

from pathlib import Path
from typing import TYPE_CHECKING

from results.files import form_of, replacing

if TYPE_CHECKING:
    from omegaplan.learning.fit import Fit


def plot_fit(path: str | Path, fit: "Fit") -> None:
    """Draw the records and the curves of `producer.fit` into a .png or .svg file."""
    from results.charts import canvas, learning

    canvas.check_form(form := form_of(Path(path)))
    image = canvas.draw(lambda figure: learning.paint(figure, fit), form, narrow=False)
    with replacing(Path(path)) as stream:
        stream.write(image)

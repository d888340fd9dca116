"""The command that fits learning curves to a shop's records."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cli.output import note, print_json, say
from cli.read_options import with_table_options

if TYPE_CHECKING:
    from producer.reading import ReadOptions


@with_table_options
def fit(
    records: Annotated[
        str, typer.Argument(metavar="RECORDS", help="How long each unit took: CSV or Excel, a folder, or -.")
    ],
    by: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Fit a curve for each value in this column.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Save the fit as .json, for --learning."),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the records and curves as .png or .svg.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print a line of JSON for each group.")] = False,
    *,
    options: "ReadOptions",
) -> None:
    """Fit learning curves to records of past work.

    The fields for --column are time, planned, start, end, unit and date.

    Example: omegaplan fit records.csv --by line -o fit.json
    """
    from producer.fitting import fitter

    if plot is not None and plot.suffix.lower() not in (".png", ".svg"):
        raise typer.BadParameter("give a name that ends in .png or .svg", param_hint="--plot")
    found = fitter.fit(records, by, output=output, options=options)
    if as_json:
        for curve in found.curves:
            print_json(curve)
    else:
        for line in str(found).split("\n"):
            say(line)
    if plot is not None:
        from results.fit_plot import plot_fit

        plot_fit(plot, found)
    if output is not None:
        note(f"Saved {output}. To use it: omegaplan solve JOBS --learning {output}")

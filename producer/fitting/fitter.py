"""From a file of records to a fit."""

from pathlib import Path

from omegaplan.errors import UsageError
from omegaplan.learning.fit import Fit, fit_curves
from producer.entries import log
from producer.fitting.groups import read_groups
from producer.fitting.saved import save_fit
from producer.reading.context import Context
from producer.reading.options import DEFAULT_OPTIONS, ReadOptions


def fit(
    records: str | Path,
    by: str | None = None,
    *,
    output: str | Path | None = None,
    options: ReadOptions | None = None,
) -> Fit:
    """Fit a learning curve to the records in a file or folder, or one for each value in the column `by`.

    `output` saves the fit as JSON, for `ReadOptions(learning=...)`.
    """
    if output is not None and Path(output).suffix.lower() != ".json":
        raise UsageError(f"{output}: a fit is saved as JSON; give a name that ends in .json")
    groups = read_groups(
        records, by, Context(options or DEFAULT_OPTIONS, lambda note: log.warning("%s", note))
    )
    try:
        found = fit_curves(*groups)
    except UsageError as error:
        raise UsageError(f"{'standard input' if records == '-' else records}: {error}") from None
    if output is not None:
        save_fit(found, Path(output))
    return found

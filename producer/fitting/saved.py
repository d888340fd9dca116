"""A fit as a JSON file."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import msgspec
from msgspec import Meta, Struct

from omegaplan.errors import UsageError
from producer.reading.paths import explained
from storage.files import replacing

if TYPE_CHECKING:
    from omegaplan.learning.fit import Fit

_MOST_BYTES = 1 << 26


class SavedCurve(Struct):
    """`learning_index` is None for a group that had too few records."""

    group: str | None
    learning_index: Annotated[float, Meta(le=0)] | None
    finding: str = "learning"


class SavedFit(Struct):
    """What it takes to apply a fit. The file holds the rest of each curve for people to read."""

    fit_format: Literal[1]
    by: str | None
    truncation: Annotated[float, Meta(ge=0, le=1)]
    curves: Annotated[list[SavedCurve], Meta(min_length=1)]


def save_fit(fit: "Fit", path: Path) -> None:
    fields = {"fit_format": 1, "by": fit.by, "unit": fit.unit, "truncation": fit.truncation}
    with replacing(path) as stream:
        stream.write(msgspec.json.format(msgspec.json.encode(fields | {"curves": fit.curves})) + b"\n")


def load_fit(path: Path) -> SavedFit:
    with explained(f"--learning {path}"), path.open("rb") as stream:
        content = stream.read(_MOST_BYTES)
    try:
        return msgspec.json.decode(content.decode("utf-8-sig"), type=SavedFit)
    except (ValueError, RecursionError, msgspec.MsgspecError) as error:
        raise UsageError(
            f"--learning {path}: it is not a saved fit ({error}); "
            "make one with omegaplan fit RECORDS -o fit.json"
        ) from None

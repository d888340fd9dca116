"""The files that results are written to."""

from pathlib import Path

from storage.files import replacing

__all__ = ["form_of", "replacing"]


def form_of(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")

"""The cells of a sheet, whether it came from delimited text or from a workbook."""

from msgspec import Struct

from omegaplan.errors import UsageError
from producer.reading.limits import MAX_CELLS


class Formatted(Struct, frozen=True, gc=False):
    """A workbook's number that shows as something else, such as 80%, 007, or 30 min with its `unit`."""

    text: str
    value: float
    unit: str = ""


class Unusable(Struct, frozen=True, gc=False):
    """A workbook's cell that must not pass for a number. A date can still be an id; an error cannot."""

    text: str
    problem: str
    is_error: bool = True


Cell = str | float | Formatted | Unusable


class Sheet(Struct, eq=False):
    """The rows that hold anything, and their numbers from 1. An empty cell is "", and text is trimmed."""

    label: str
    name: str = ""
    rows: list[list[Cell]] = []
    numbers: list[int] = []
    delimiter: str | None = None
    format: str = "workbook"

    def check_size(self) -> None:
        """One far-away cell makes every row that wide."""
        width = max(map(len, self.rows), default=0)
        if width * len(self.rows) > MAX_CELLS:
            corner = f"{column_letters(width - 1)}{self.numbers[-1]}"
            raise too_many_cells(f"{self.label}, which reaches to {corner}")


def too_many_cells(label: str) -> UsageError:
    return UsageError(
        f"{label}: it is over the limit of {MAX_CELLS:,} cells; delete stray cells, or split it"
    )


def text_of(cell: Cell) -> str:
    """The cell as a spreadsheet shows it, so that the id 12 is not 12.0."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() and abs(cell) < 1e21 else f"{cell:.15g}"
    return cell.text


def trimmed(text: str) -> str:
    """Without the spaces, and the invisible characters, that exports leave at the ends."""
    return text.strip().strip("\0\u200b\u200e\u200f\u2060\ufeff").strip()


def column_letters(index: int) -> str:
    """A for 0, and AA for 26."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)

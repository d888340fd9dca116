"""One worksheet of an .xlsx file, read cell by cell so that empty space costs nothing."""

import re
from functools import lru_cache, reduce

from msgspec import Struct

from producer.reading.cells import Cell, Sheet, Unusable, too_many_cells, trimmed
from producer.reading.limits import MAX_CELLS
from producer.reading.workbooks.merges import Merge
from producer.reading.workbooks.number_formats import Format, date_cell
from producer.reading.workbooks.package import Attributes

_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2})_")
_UNCALCULATED = Unusable(
    "=…", "is a formula with no saved result; open the workbook in a spreadsheet, recalculate, and save it"
)


class Shared(Struct):
    """What all sheets refer to. `is_stale` marks a workbook whose writer left formulas to be worked out."""

    strings: list[str]
    formats: list[Format]
    is_stale: bool
    cells_left: int = MAX_CELLS


class RichText:
    """Joins the runs of each string, leaving out their phonetic guides."""

    def __init__(self) -> None:
        self.strings: list[str] = []
        self._runs: list[str] = []

    def leave(self, tag: str, text: str) -> None:
        if tag == "t":
            self._runs.append(text)
        elif tag == "rPh" and self._runs:
            self._runs.pop()
        elif tag in ("si", "is"):
            self.strings.append(_unescaped("".join(self._runs)))
            self._runs.clear()


class Worksheet:
    """Listens to the sheet's XML, and fills `sheet`."""

    def __init__(self, sheet: Sheet, shared: Shared) -> None:
        self.merges: list[Merge] = []
        self.hidden_rows: list[int] = []
        self._sheet, self._shared, self._inline = sheet, shared, RichText()
        self._row: list[Cell] = []
        self._number, self._column, self._is_hidden = 0, -1, False
        self._cell: Attributes = {}
        self._value: str | None = None
        self._is_formula = False

    def enter(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._cell, self._value, self._is_formula = attributes, None, False
            reference = attributes.get("r")
            self._column = _column(reference.rstrip("0123456789")) if reference else self._column + 1
        elif tag == "row":
            self._row, self._column = [], -1
            self._number = int(attributes.get("r", self._number + 1))
            self._is_hidden = attributes.get("hidden") in ("1", "true")
        elif tag == "mergeCell":
            corners = re.findall(r"([A-Z]+)\$?(\d+)", attributes["ref"])
            (left, top), (right, bottom) = corners[0], corners[-1]
            self.merges.append(Merge(int(top), _column(left), int(bottom), _column(right)))

    def leave(self, tag: str, text: str) -> None:
        if tag == "v":
            self._value = text
        elif tag == "c":
            if (cell := self._read_cell()) != "":
                self._place(cell)
        elif tag == "f":
            self._is_formula = True
        elif tag != "row":
            self._inline.leave(tag, text)
        elif self._row:
            self._sheet.rows.append(self._row)
            self._sheet.numbers.append(self._number)
            self.hidden_rows += [self._number] * self._is_hidden

    def _read_cell(self) -> Cell:
        kind, value = self._cell.get("t", "n"), self._value
        if self._inline.strings:
            return self._inline.strings.pop()
        if self._is_formula:
            is_placeholder = self._shared.is_stale and value == "0"
            if is_placeholder or value is None or (not value and kind != "str"):
                return _UNCALCULATED
        if not value:
            return ""
        if kind == "n":
            return self._shared.formats[int(self._cell.get("s", 0))](float(value))
        if kind == "s":
            return self._shared.strings[abs(int(value))]
        if kind == "e":
            return Unusable(value, "is a formula's error; correct the formula")
        if kind == "b":
            return "FALSE" if value == "0" else "TRUE"
        return date_cell(value) if kind == "d" else _unescaped(value)

    def _place(self, cell: Cell) -> None:
        gap = self._column - len(self._row)
        if gap < 0:
            self._row[self._column] = cell
            return
        self._shared.cells_left -= gap + 1
        if self._shared.cells_left < 0:
            raise too_many_cells(self._sheet.label)
        self._row += [""] * gap
        self._row.append(cell)


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"there is no column {letters[:10]!r}")
    return reduce(lambda number, letter: number * 26 + ord(letter) - ord("A") + 1, letters, 0) - 1


def _unescaped(text: str) -> str:
    return trimmed(_ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text) if "_x" in text else text)

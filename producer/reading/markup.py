"""Tables in HTML or in Excel's XML of 2003, which ERP systems often save as .xls."""

import re
from html.parser import HTMLParser

from producer.reading.cells import Cell, Sheet, Unusable, too_many_cells, trimmed
from producer.reading.limits import MAX_CELLS
from producer.reading.source import Source
from producer.reading.workbooks.merges import Merge, spread
from producer.reading.workbooks.number_formats import date_cell
from producer.reading.workbooks.workbook import choose_sheets

_MARKUP = re.compile(r"\s*<(\?xml|!doctype|!--|(html|head|body|meta|style|title|table)[\s>/])", re.IGNORECASE)
_TABLE_IN_MARKUP = re.compile(r"\s*<[a-z].*?<table[\s>]", re.IGNORECASE | re.DOTALL)
_WIDEST = 16_384


def is_markup(text: str) -> bool:
    return bool(_MARKUP.match(text) or _TABLE_IN_MARKUP.match(text))


def read_markup(text: str, source: Source) -> list[Sheet]:
    parser = _Tables(source.label)
    parser.feed(text)
    parser.close()
    grids = {grid.name: grid for grid in parser.grids if grid.finish()}
    if not grids:
        raise source.refusal(
            "it is a web page or XML with no table; open it in a spreadsheet, and save it as .xlsx or .csv"
        )
    sheets = choose_sheets(source, dict.fromkeys(grids, True))
    for sheet in sheets:
        grid = grids[sheet.name]
        sheet.rows, sheet.numbers, sheet.format = grid.rows, grid.numbers, "HTML or XML table"
        sheet.label = sheet.label if len(grids) > 1 else source.label
        spread(sheet, grid.merges)
    return sheets


class _Grid:
    """One table as it is filled. Closing tags are optional in HTML, so each cell ends the one before."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.rows: list[list[Cell]] = []
        self.numbers: list[int] = []
        self.merges: list[Merge] = []
        self.pieces: list[str] | None = None
        self.kind = ""
        self._row: list[Cell] = []
        self._number = self._column = self._width = 0
        self._covered_until: dict[int, int] = {}

    def open_row(self, number: int) -> None:
        self.finish()
        self._number, self._column = max(number, self._number + 1), 0

    def open_cell(self, column: int, width: int, height: int) -> int:
        """Returns how many places the cell takes up."""
        self.close_cell()
        self._number, start = self._number or 1, self._column
        self._column = max(self._column, column - 1)
        while self._covered_until.get(self._column, 0) >= self._number:
            self._column += 1
        if width > 1 or height > 1:
            merge = Merge(self._number, self._column, self._number + height - 1, self._column + width - 1)
            self.merges.append(merge)
            self._covered_until |= dict.fromkeys(range(merge.left, merge.right + 1), merge.bottom)
        self.pieces, self.kind, self._width = [], "", width
        return self._column - start + width

    def close_cell(self) -> None:
        if self.pieces is not None:
            if text := trimmed(" ".join("".join(self.pieces).split())):
                self._row += [*[""] * (self._column - len(self._row)), _typed(text, self.kind)]
            self._column += self._width
            self.pieces = None

    def finish(self) -> bool:
        """Ends the open row, and says whether the table holds anything."""
        self.close_cell()
        if self._row:
            self.rows.append(self._row)
            self.numbers.append(self._number)
            self._row = []
        return bool(self.rows)


class _Tables(HTMLParser):
    def __init__(self, label: str) -> None:
        super().__init__()
        self.grids: list[_Grid] = []
        self._open: list[_Grid] = []
        self._label, self._name, self._cells_left, self._is_hidden = label, "", MAX_CELLS, False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, given = tag.rpartition(":")[2], {name.rpartition(":")[2]: value or "" for name, value in attrs}

        def count(name: str) -> int:
            return int(given[name]) if re.fullmatch(r"[0-9]{1,7}", given.get(name, "")) else 0

        if tag in ("script", "style", "comment"):
            self._is_hidden = True
        elif tag == "worksheet":
            self._name = given.get("name", "")
        elif tag == "table":
            self._open.append(_Grid(self._name or f"Table {len(self.grids) + 1}"))
            self.grids.append(self._open[-1])
            self._name = ""
        elif not self._open:
            return
        elif tag in ("tr", "row"):
            self._open[-1].open_row(count("index"))
        elif tag in ("td", "th", "cell"):
            width = min(count("colspan") or count("mergeacross") + 1, _WIDEST)
            height = count("rowspan") or count("mergedown") + 1
            self._cells_left -= self._open[-1].open_cell(count("index"), width, height)
            if self._cells_left < 0:
                raise too_many_cells(self._label)
        elif tag == "data":
            self._open[-1].kind = given.get("type", "")
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("script", "style", "comment"):
            self._is_hidden = False
        elif self._open and tag == "table":
            self._open.pop().finish()
        elif self._open and tag in ("td", "th", "cell"):
            self._open[-1].close_cell()

    def handle_data(self, data: str) -> None:
        if self._open and not self._is_hidden and (pieces := self._open[-1].pieces) is not None:
            pieces.append(data)

    def unknown_decl(self, data: str) -> None:
        if data.startswith("CDATA["):
            self.handle_data(data.removeprefix("CDATA["))


def _typed(text: str, kind: str) -> Cell:
    if kind == "Number" and re.fullmatch(r"-?\d+(\.\d*)?([eE][-+]?\d+)?", text):
        return float(text)
    if kind == "Error":
        return Unusable(text, "is a formula's error; correct the formula")
    return date_cell(text.removesuffix(".000")) if kind == "DateTime" else text

"""A sheet of changeover times: a grid with a row for each family left, or a list of from, to and time."""

import re
from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from omegaplan.errors import UsageError
from producer.reading.cells import Cell, Sheet, text_of
from producer.reading.context import Context
from producer.reading.options import ReadOptions
from producer.reading.paths import explained
from producer.reading.source import Source
from producer.reading.table_files import sheets_of
from producer.reading.tables.fields import FieldReader
from producer.reading.tables.headers import Header, name_and_unit
from producer.reading.tables.layout import table_under
from producer.reading.tables.order_vocabulary import SHOP_SHEETS
from producer.reading.tables.table import Column, Table
from producer.reading.tables.units import time_unit
from producer.reading.tables.vocabulary import key_of

_FROM = re.compile(r"(?i)\b(from|von|de|desde)\b|从")
_TO = re.compile(r"(?i)\b(to|nach|zu|à|vers|a|hasta|para)\b|到")
_LIST_HEADERS = (
    re.compile(r"(?i)(from|von|de|desde|从)([ _]fam\w+)?"),
    re.compile(r"(?i)(to|nach|zu|à|vers|a|hasta|para|到)([ _]fam\w+)?"),
)


def changeover_sheet(path: Path, context: Context) -> Sheet:
    """Of a workbook, the sheet that is named for changeovers, or else the first."""
    with explained(str(path)), path.open("rb") as stream:
        source = Source(stream, path, Context(ReadOptions(encoding=context.options.encoding), context.note))
        sheets = [sheet for sheet in sheets_of(source) if sheet.rows]
    if not sheets:
        raise source.emptiness()
    return next(
        (sheet for sheet in sheets if SHOP_SHEETS.get(key_of(sheet.name)) == "changeovers"), sheets[0]
    )


def read_changeovers(sheet: Sheet, reader: FieldReader, context: Context) -> dict[str, dict[str, float]]:
    sheet.check_size()
    widths = [len(row) - row.count("") for row in sheet.rows]
    position = next((at for at, width in enumerate(widths) if width > 1), 0)
    table, above = table_under(sheet, position, False, Header, context, has_own_header=True)
    if len(table.columns) < 2 or not table.numbers:
        raise UsageError(
            f"{sheet.label}: it has no changeover times; write the families along the first row and down "
            "the first column, each row being the family that a machine leaves"
        )
    if listed := _list_columns(table):
        left, right, times = listed
        unit = name_and_unit(times.header.text)[1]
        return _collect(table, left, [(right.cells, times)], unit, reader)
    left, *others = table.columns
    titles = [left.header.text, *(text_of(cell) for row in above.rows for cell in row)]
    unit = next(filter(time_unit, (name_and_unit(title)[1] for title in titles)), "")
    found = _collect(table, left, [([c.header.text] * len(table.numbers), c) for c in others], unit, reader)
    source, target = _FROM.search(left.header.text), _TO.search(left.header.text)
    return _turned(found) if source and target and target.start() < source.start() else found


def _collect(
    table: Table, left: Column, parts: list[tuple[Sequence[Cell], Column]], unit: str, reader: FieldReader
) -> dict[str, dict[str, float]]:
    found: dict[str, dict[str, float]] = {}
    for targets, column in parts:
        # A cross marks the diagonal, where nothing changes.
        cells = [
            "" if cell in ("x", "X") and a == b else cell
            for a, b, cell in zip(left.cells, targets, column.cells, strict=True)
        ]
        timed = replace(column, header=Header(column.header.text, unit=unit), cells=cells)
        for row, time in enumerate(reader.whole_column(table, timed, "setup_time")):
            source, target = (reader.family(text_of(cells[row])) for cells in (left.cells, targets))
            if time is None:
                continue
            if not (source and target):
                raise table.refusal(
                    "the time lacks a family; name it in the row and the column", [row], column
                )
            if found.setdefault(source, {}).setdefault(target, time) != time:
                raise table.refusal(f"{source} to {target} is given twice; keep one", [row], column)
    return found


def _list_columns(table: Table) -> tuple[Column, Column, Column] | None:
    """From, to and the time, in any order. The time is the first other column after them, or else before."""
    columns = table.columns
    left, right = (
        next((place for place, column in enumerate(columns) if header.fullmatch(column.header.text)), None)
        for header in _LIST_HEADERS
    )
    if left is None or right is None or len(columns) < 3:
        return None
    if any(_is_family(columns[place], columns[0]) for place in (left, right) if place):
        return None
    others = [place for place in range(len(columns)) if place not in (left, right)]
    times = next((place for place in others if place > max(left, right)), others[-1])
    return columns[left], columns[right], columns[times]


def _is_family(column: Column, first: Column) -> bool:
    """Whether a header such as A or DE names a grid's family. Figures under it may be families or times."""
    sources, cells = ({text_of(cell).casefold() for cell in each.cells} for each in (first, column))
    if any(re.match(r"[^\W\d]", cell) for cell in cells - {"x"}):
        return False
    header = column.header.text.casefold()
    return header in sources or (header == "a" and not sources & cells)


def _turned(found: dict[str, dict[str, float]]) -> dict[str, dict[str, float]]:
    turned: dict[str, dict[str, float]] = {}
    for target, times in found.items():
        for source, time in times.items():
            turned.setdefault(source, {})[target] = time
    return turned

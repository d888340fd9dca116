"""Any table, such as a shop's production records, read as job lists are: its header, and its cells."""

import re
import sys
from collections.abc import Callable, Sequence
from datetime import date
from io import BufferedIOBase
from itertools import zip_longest
from pathlib import Path
from typing import TypeVar, cast

from msgspec.structs import replace

from omegaplan.model.scalars import shorten
from producer.reading.cells import Cell, Sheet, text_of
from producer.reading.context import Context
from producer.reading.limits import MAX_TITLE_ROWS
from producer.reading.options import DEFAULT_OPTIONS
from producer.reading.paths import explained, files_at
from producer.reading.source import Source
from producer.reading.table_files import sheets_of
from producer.reading.tables.asides import drop_asides, drop_totals
from producer.reading.tables.dates import NO_DATE, Dates
from producer.reading.tables.headers import Header, name_and_unit
from producer.reading.tables.layout import table_under
from producer.reading.tables.numbers import Notation, Unclear, Unreadable, looks_numeric
from producer.reading.tables.table import Column, Table
from producer.reading.tables.times import Times
from producer.reading.tables.values import NOTHING, ValueReader

Meaning = Callable[[str], str | None]
_Value = TypeVar("_Value")


class Records:
    """One table. Each parser gives a value a row, None for an empty cell, and refuses a bad cell by place."""

    def __init__(self, table: Table, sheet: Sheet, context: Context) -> None:
        self.table, self.sheet, self._context = table, sheet, context
        self._dates = Dates(context.options.date_order, (cell for row in sheet.rows for cell in row))
        figures = (cell for column in table.columns for cell in column.cells if looks_numeric(cell))
        self._notation = Notation(context.options.decimal, sheet.delimiter, figures)

    def texts(self, column: Column) -> list[str | None]:
        return [text_of(cell) or None for cell in column.cells]

    def numbers(self, column: Column) -> list[float | None]:
        times = Times("", (), self._notation, DEFAULT_OPTIONS)
        return self._parsed(column, ValueReader(replace(column.header, field=None), self._notation, times))

    def times(self, column: Column, unit: str | None = None) -> tuple[list[float | None], str | None]:
        """The times in one unit, and that unit if it is known. `unit` does what --time-unit does."""
        options = replace(self._context.options, time_unit=unit) if unit else self._context.options
        times = Times(column.header.unit, column.cells, self._notation, options)
        reader = ValueReader(replace(column.header, field="base_time"), self._notation, times)
        return self._parsed(column, reader), times.unit

    def dates(self, column: Column) -> list[date | None]:
        """A cell with a time of day gives a `datetime`, which has a zone only if the cell names one."""
        return self._parsed(column, self._date)

    def _date(self, cell: Cell) -> date | None:
        if (moment := self._dates(cell)) is None and cell not in NOTHING:
            raise Unreadable(NO_DATE)
        return moment

    def _parsed(self, column: Column, parse: Callable[[Cell], _Value]) -> list[_Value]:
        values = []
        for row, cell in enumerate(column.cells):
            try:
                values.append(parse(cell))
            except (Unreadable, Unclear) as error:
                raise self.table.refusal(f"{shorten(text_of(cell))} {error}", [row], column) from None
        for inference in self._notation.inferences.values():
            self._context.note(f"{self.table.label}: {inference}; --decimal says otherwise")
        if self._dates.inference:
            self._context.note(f"{self.table.label}: {self._dates.inference}; --date-order says otherwise")
        return values


def read_records(path: str | Path, meaning: Meaning, context: Context) -> list[Records]:
    """The tables of a file, a folder or "-": one for each sheet that has a header and rows.

    `meaning` gives the field for a header, with or without its unit, or None. The row with most fields is
    the header, and a column whose field is `base_time` helps to tell a total from a record.
    """
    if str(path) == "-":
        return _tables(Source(cast(BufferedIOBase, sys.stdin.buffer), None, context), meaning)
    found = []
    for file in files_at(Path(path), context):
        with explained(str(file)), file.open("rb") as stream:
            found += _tables(Source(stream, file, context), meaning)
    return found


def _tables(source: Source, meaning: Meaning) -> list[Records]:
    def recognise(text: str) -> Header:
        name, unit = name_and_unit(text)
        return Header(text, meaning(text) or meaning(name), unit=unit)

    context, found = source.context, []
    is_transposed = context.options.layout == "columns"
    for sheet in filter(lambda sheet: sheet.rows, sheets_of(source)):
        sheet.check_size()
        top = sheet.rows[: MAX_TITLE_ROWS + 1]
        lines = list(zip_longest(*top, fillvalue="")) if is_transposed else top
        position = -1 if context.options.header else _header_among(lines, recognise)
        table, _ = table_under(sheet, position, is_transposed, recognise, context)
        drop_asides(table, context)
        drop_totals(table, context)
        if table.numbers:
            found.append(Records(table, sheet, context))
    if not found:
        raise source.refusal("it has no rows under a header; give a header, and at least one row")
    return found


def _header_among(lines: Sequence[Sequence[Cell]], recognise: Callable[[str], Header]) -> int:
    """The line that names the most fields; in a tie, the widest line of words that has figures below it."""

    def merit(position: int) -> tuple[int, bool, int]:
        cells = [cell for cell in lines[position] if cell != ""]
        names = [cell for cell in cells if isinstance(cell, str) and not re.match(r"\d", cell)]
        below = (text_of(cell) for line in lines[position + 1 : position + 3] for cell in line)
        heads_figures = len(names) == len(cells) and any(re.match(r"\d", text) for text in below)
        return len({recognise(name).field for name in names} - {None}), heads_figures, len(names)

    return max(range(min(len(lines), MAX_TITLE_ROWS + 1)), key=merit)

"""Comma, semicolon, tab, bar or space separated text, as a sheet."""

import csv
import re
from collections.abc import Iterable, Iterator
from statistics import median_low

from msgspec.structs import replace

from omegaplan.errors import UsageError
from producer.reading import limits
from producer.reading.cells import Cell, Sheet, too_many_cells, trimmed
from producer.reading.options import ReadOptions
from producer.reading.source import Source
from producer.reading.spaced import is_spaced, parted
from producer.reading.tables.header_line import best_header
from producer.reading.tables.headers import Recogniser
from producer.reading.tables.vocabulary import FIELDS

# A lone column goes to the first, so that its decimal commas part nothing.
_DELIMITERS = "\t;|,"
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t ]*$', re.IGNORECASE)
_INVISIBLE = re.compile("[\0\u200b\u200e\u200f\u2060\ufeff]")
_SAMPLE_WIDTH = 4_000


def read_delimited(text: str, source: Source) -> Sheet:
    # Counted first, since a list of lines takes many times the memory of their text.
    if text.count("\n") > limits.MAX_CELLS:
        raise too_many_cells(source.label)
    lines = text.split("\n")
    if (longest := max(map(len, lines))) > limits.MAX_TABLE_LINE_BYTES:
        problem = f"its length is {limits.over(limits.MAX_TABLE_LINE_BYTES)}; write one job a line"
        raise source.refusal(problem, list(map(len, lines)).index(longest) + 1)
    csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_TABLE_LINE_BYTES))

    options = source.context.options
    if declared := _DECLARATION.match(lines[0]):
        lines[0] = ""
    delimiter = options.delimiter or (declared[1] if declared else _likeliest(lines, _recogniser(options)))
    if delimiter == '"':
        raise source.refusal("a quote cannot part cells; correct the line, or give --delimiter", 1)
    if text.count(delimiter) > limits.MAX_CELLS:
        raise too_many_cells(source.label)
    sheet = Sheet(source.label, delimiter=delimiter, format="delimited text")
    if delimiter == " ":
        lines, delimiter = parted(lines)
    _fill(sheet, lines, delimiter, needs_care='"' in text or bool(_INVISIBLE.search(text)))
    return sheet


def _recogniser(options: ReadOptions) -> Recogniser:
    """A table of records has fields that no job has."""
    columns = {field: header for field, header in options.columns.items() if field in FIELDS}
    return Recogniser(replace(options, columns=columns))


def _likeliest(lines: list[str], recogniser: Recogniser) -> str:
    """The delimiter that brings out the best header, and failing that the widest rows."""
    filled = (line[:_SAMPLE_WIDTH] for line in lines if line.strip(' \t,;|"'))
    sample = [line for line, _ in zip(filled, range(limits.MAX_TITLE_ROWS + 1), strict=False)]

    def merit(delimiter: str) -> tuple[bool, int, int]:
        rows: list[list[Cell]] = [list(map(trimmed, row)) for row in _records(sample, delimiter, False)]
        header = best_header(rows, recogniser)
        if header is None or recogniser.options.header:
            return False, 0, median_low([len(row) for row in rows] or [0])
        return (
            header.has_time,
            header.words,
            max(map(len, rows)) if header.is_column else len(rows[header.position]),
        )

    best = max(_DELIMITERS, key=merit)
    if merit(best)[2] > 1:
        return best
    spaced, delimiter = parted(sample)
    header = best_header([list(row) for row in _records(spaced, delimiter, False)], recogniser)
    start = header.position if header and not (header.is_column or recogniser.options.header) else 0
    return " " if is_spaced(sample[start:], not recogniser.options.header) else best


def _records(lines: Iterable[str], delimiter: str, strict: bool) -> Iterator[list[str]]:
    gap = re.compile(f'(?<=[^"{re.escape(delimiter)} ]") +(?={re.escape(delimiter)}|$)')
    # A space after a closing quote is harmless, but strict reading would take it for a broken quote.
    closed = ((gap.sub("", line) if '" ' in line else line) + "\n" for line in lines)
    return csv.reader(closed, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _fill(sheet: Sheet, lines: list[str], delimiter: str, needs_care: bool) -> None:
    number = 0
    try:
        for number, record in enumerate(_records(lines, delimiter, True), 1):
            if needs_care:
                row: list[Cell] = [_unwrapped(trimmed(cell)) for cell in record]
                if _swallows_rows(record, delimiter):
                    raise _broken_quote(sheet, number)
            else:
                row = list(map(str.strip, record))
            if any(row):
                sheet.rows.append(row)
                sheet.numbers.append(number)
    except csv.Error:
        raise _broken_quote(sheet, number + 1) from None


def _unwrapped(cell: str) -> str:
    """Exports write ="007" to keep a spreadsheet from dropping the zeros."""
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2 else cell


def _swallows_rows(record: list[str], delimiter: str) -> bool:
    """Two stray quotes in a column, such as ditto marks, make one cell of the rows between them."""
    for column, cell in enumerate(record):
        if "\n" in cell:
            first, *_, last = [line.split(delimiter) for line in cell.split("\n")]
            lines_up = len(last) == column + 1 and len(first) == len(record) - column
            if lines_up and any(re.fullmatch(r"\s*[\d.,]+\s*", part) for part in (*first[1:], *last[:-1])):
                return True
    return False


def _broken_quote(sheet: Sheet, number: int) -> UsageError:
    remedy = 'remove it, or write it as "" inside a quoted cell'
    return UsageError(f"{sheet.label}, row {number}: a quote is not closed where its cell ends; {remedy}")

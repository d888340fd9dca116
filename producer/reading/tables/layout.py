"""Cut a sheet into the table under its header and the titles above, or say why it has no job list."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise, zip_longest

from omegaplan.errors import UsageError
from producer.reading.cells import Cell, Sheet, column_letters, text_of
from producer.reading.context import Context
from producer.reading.limits import MAX_TITLE_ROWS
from producer.reading.tables.header_line import MOST_SEARCHED, Candidate, best_header
from producer.reading.tables.headers import Header, Recogniser, nearest_field, slip
from producer.reading.tables.numbers import looks_numeric
from producer.reading.tables.preamble import preamble_length
from producer.reading.tables.table import Column, Table
from producer.reading.tables.vocabulary import TIME_FIELDS, key_of
from producer.reading.wording import listing

_NOTHING = Candidate(False, 0, False, False, 0)


class NoJobList(UsageError):
    """A sheet in which no column holds times. In a workbook, another sheet may have the jobs."""


def find_table(sheet: Sheet, context: Context) -> tuple[Table, Sheet]:
    """The job list, and the rows above its header."""
    sheet.check_size()
    options, recogniser = context.options, Recogniser(context.options)
    if options.header:
        best = Candidate(True, 0, True, options.layout == "columns", -1)
    elif not (best := best_header(sheet.rows, recogniser) or _NOTHING).has_time:
        defaults = options.overrides.get("defaults") or ()
        if not (best.words and isinstance(defaults, dict) and defaults.keys() & TIME_FIELDS):
            raise _no_job_list(sheet, best, options.columns.get("base_time"))
    return table_under(sheet, best.position, best.is_column, recogniser, context)


def table_under(
    sheet: Sheet,
    position: int,
    is_column: bool,
    recognise: Callable[[str], Header],
    context: Context,
    has_own_header: bool = False,
) -> tuple[Table, Sheet]:
    """The table whose header is the line at `position`, which is -1 with --header, and the rows above."""
    header = () if has_own_header else context.options.header
    lines: Sequence[Sequence[Cell]] = sheet.rows
    numbers, start = sheet.numbers, position + 1
    if header and not is_column:
        starts_with_id = recognise(header[0].strip()).field == "id"
        if start := preamble_length(sheet, len(header), starts_with_id):
            rows = f"row{'s' * (start > 1)} {listing(numbers[:start])}"
            context.note(f"{sheet.label}: skipped {rows}, as a title, a header or the count of the jobs")
    if is_column:
        lines = list(zip_longest(*sheet.rows, fillvalue=""))
        numbers = list(range(1, len(lines) + 1))
    names = [name.strip() for name in header] or list(map(text_of, lines[position]))
    if not is_column and sheet.delimiter:
        _check_widths(sheet, len(names), start)
    columns = [
        Column(
            recognise(name) if name else Header(""),
            str(sheet.numbers[index]) if is_column else column_letters(index),
            cells or [""] * (len(lines) - start),
        )
        for index, (name, cells) in enumerate(zip_longest(names, zip_longest(*lines[start:], fillvalue="")))
        if name or (cells and cells.count("") < len(cells))
        if not is_column or index < len(sheet.numbers)
    ]
    titles = 0 if is_column else max(position, 0)
    above = Sheet(sheet.label, sheet.name, sheet.rows[:titles], sheet.numbers[:titles])
    return Table(sheet.label, columns, numbers[start:], is_column), above


def _no_job_list(sheet: Sheet, best: Candidate, chosen: str | None) -> UsageError:
    top = sheet.rows[: MAX_TITLE_ROWS + 1]
    line = max(top[:5], key=lambda row: len(row) - row.count(""), default=[])
    if best.words and best.is_column:
        line = [row[best.position] for row in top if len(row) > best.position]
    elif best.words:
        line = top[best.position]
    names = [text_of(cell) for cell in line[:MOST_SEARCHED] if cell != ""]
    if not best.words and any(map(looks_numeric, names)):
        return NoJobList(
            f"{sheet.label}: there is no header; add a first row that names the columns, such as "
            "job,base_time, or name them in order with --header job,base_time"
        )
    if chosen:
        headers = listing([*map(repr, names)])
        return NoJobList(
            f"{sheet.label}: --column names {chosen!r}, but the headers are {headers}; give one of them"
        )
    for name in names:
        field = "base_time" if sorted(key_of(name)) == sorted("time") else nearest_field(name)
        if field in TIME_FIELDS:
            return UsageError(f"{sheet.label}: {slip(name, field)}")
    return NoJobList(
        f"{sheet.label}: no header names the jobs' times among {listing([*map(repr, names)])}; "
        "call that column base_time, or give --column base_time=HEADER"
    )


def _check_widths(sheet: Sheet, width: int, start: int) -> None:
    """A row longer than the header has a delimiter too many, and its values have slipped sideways."""
    rows = sheet.rows[start:]
    if max(map(len, rows), default=0) <= width:
        return
    [(usual, _)] = Counter(map(len, rows)).most_common(1)
    for number, row in zip(sheet.numbers[start:], rows, strict=True):
        if any(row[width:]) or (len(row) > max(width, usual) and _has_split_number(row, sheet.delimiter)):
            raise UsageError(
                f"{sheet.label}, row {number}: it has {len(row)} cells but the header has {width}; "
                f"name every column, and put quotes around any value with {sheet.delimiter!r} in it"
            )


def _has_split_number(row: Sequence[Cell], delimiter: str | None) -> bool:
    pairs = (f"{left},{right}" for left, right in pairwise(row))
    return delimiter == "," and any(re.fullmatch(r"-?\d+,\d+", pair) for pair in pairs)

"""Settings that stand apart from the jobs: on a sheet of their own, or above the header."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from msgspec import Struct

from omegaplan.errors import UsageError, suggest
from producer.reading.cells import Cell, Sheet, column_letters, text_of
from producer.reading.options import DEFAULT_OPTIONS
from producer.reading.tables.headers import Header, Recogniser
from producer.reading.tables.numbers import looks_numeric
from producer.reading.tables.vocabulary import (
    FIELDS,
    LOOSE,
    SETTING_COLUMNS,
    SETTINGS_SHEETS,
    TIME_FIELDS,
    key_of,
)

_recognise = Recogniser(DEFAULT_OPTIONS)
_Placed = tuple[Cell, str]


class Setting(Struct):
    """A job field here is a default. Only weights have several cells. No `instance` means all of them."""

    header: Header
    cells: list[Cell]
    place: str
    instance: str | None = None


def is_settings_sheet(sheet: Sheet) -> bool:
    """Whether it is called so, or names settings in its first column or row, and no times anywhere."""
    if key_of(sheet.name) in SETTINGS_SHEETS:
        return True
    rows = [[cell for cell in row[:30] if cell != ""] for row in sheet.rows[:30]]
    if any(_recognise(text_of(cell)).field in TIME_FIELDS for row in rows for cell in row):
        return False
    rows = [row for row in rows if len(row) > 1]
    for names in ([row[0] for row in rows], *rows[:1]):
        fields = [_header(name).field for name in names]
        if any(field in SETTING_COLUMNS for field in fields) and 2 * fields.count(None) <= len(fields):
            return True
    return False


def sheet_settings(sheet: Sheet) -> Iterator[Setting]:
    """Names stand down a column or along a row, with their values beside or beneath them."""
    sheet.check_size()
    margin = min((next(i for i, cell in enumerate(row) if cell != "") for row in sheet.rows), default=0)
    lines: list[Sequence[_Placed]] = [
        [(cell, f"{sheet.label}, row {number}, column {column_letters(i)}") for i, cell in enumerate(row)][
            margin:
        ]
        for number, row in zip(sheet.numbers, sheet.rows, strict=True)
    ]
    for index, line in enumerate(lines):
        names = [cell for cell, _ in line if cell != ""]
        if len(names) > 1 and all(_header(name).field for name in names[:2]):
            lines = list(zip_longest(*lines[index:], fillvalue=("", sheet.label)))
            break
    instances: list[str] = []
    for (name, place), *values in lines:
        header = _header(name)
        if not values or all(cell == "" for cell, _ in values) or key_of(text_of(values[0][0])) == "value":
            continue
        if header.field == "instance" or key_of(header.text) in SETTINGS_SHEETS:
            instances = [text_of(cell) for cell, _ in values]
        elif header.field is None:
            remedy = suggest(header.text, ("name", *SETTING_COLUMNS)) if header.text else "name it"
            raise UsageError(f"{place}: {header.text[:60]!r} is not a setting; {remedy}")
        elif any(instances):
            for instance, (cell, where) in zip_longest(instances[: len(values)], values):
                if cell != "":
                    yield Setting(header, [cell], where, instance or None)
        else:
            yield from _setting(header, values)


def title_settings(above: Sheet) -> Iterator[Setting]:
    """Rows such as "truncation;0.65" or "objective: makespan" among the titles."""
    for number, row in zip(above.numbers, above.rows, strict=True):
        cells = [cell for cell in row if cell != ""]
        if len(cells) == 1 and (pair := re.fullmatch(r"([^:=]+)[:=]\s*(\S.*)", text_of(cells[0]))):
            cells = [pair[1], pair[2]]
        header = _header(cells[0])
        is_setting = header.field not in (None, "name", "instance", *TIME_FIELDS)
        if (
            is_setting
            and len(cells) > 1
            and (header.field == "objective" or re.search(r"\d", text_of(cells[1])))
        ):
            yield from _setting(header, [(cell, f"{above.label}, row {number}") for cell in cells[1:]])


def _setting(header: Header, values: Sequence[_Placed]) -> Iterator[Setting]:
    """Text further along is an explanation; a number further along would be lost."""
    (first, place), *further = values
    numbers = [cell for cell, _ in further if looks_numeric(cell)]
    if numbers and header.field != "weights":
        raise UsageError(
            f"{place}: {header.field} has several values; keep one, or head each with its instance's name "
            "in a row called instance"
        )
    if first != "" or numbers:
        yield Setting(header, [first, *numbers], place)


def _header(name: Cell) -> Header:
    text = text_of(name).lstrip("# ")
    if key_of(text) in ("name", "weight"):
        return Header(text, "name" if key_of(text) == "name" else "weights")
    header = _recognise(re.sub(r"(?i)^defaults?[\s._:]+", "", text))
    return header if header.field in FIELDS and header.field != "id" and header.rank < LOOSE else Header(text)

"""Settings that stand apart from the jobs: their names, and the cells that go with each."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from msgspec import Struct
from msgspec.structs import replace

from omegaplan.errors import UsageError, suggest
from producer.reading.cells import Cell, Sheet, column_letters, text_of
from producer.reading.options import DEFAULT_OPTIONS
from producer.reading.overrides import ORDER_SETTINGS
from producer.reading.tables.headers import Header, Recogniser, name_and_unit, nearest_field
from producer.reading.tables.numbers import looks_numeric
from producer.reading.tables.order_settings import is_calendar_entry
from producer.reading.tables.order_vocabulary import ORDER_SETTING_NAMES
from producer.reading.tables.vocabulary import (
    LOOSE,
    SETTING_COLUMNS,
    key_of,
)

Placed = tuple[Cell, str]

_recognise = Recogniser(DEFAULT_OPTIONS)
_LISTS = ("shifts", "holidays", "machines")
_PAIR = re.compile(r"([^:=]+)[:=]\s*(\S.*)")


class Setting(Struct):
    """A job field here is a default. Only lists have several cells. No `instance` means all of them."""

    header: Header
    cells: list[Cell]
    place: str
    instance: str | None = None


def merged(settings: list[Setting]) -> list[Setting]:
    """One setting for each field and instance. Shifts and holidays add up, and the others must agree."""
    seen: dict[object, Setting] = {}
    for setting in settings:
        field = setting.header.field
        first = seen.setdefault((field, setting.instance), replace(setting, cells=[*setting.cells]))
        if field in ("shifts", "holidays"):
            first.cells += [cell for cell in setting.cells if cell not in first.cells]
        elif first.cells != setting.cells:
            raise UsageError(f"{setting.place}: {field} is also set at {first.place}; keep one")
    return list(seen.values())


def setting_header(name: Cell) -> Header:
    text = text_of(name).lstrip("# ")
    if key_of(text) in ("name", "weight"):
        return Header(text, "name" if key_of(text) == "name" else "weights")
    bare, unit = name_and_unit(text)
    if field := ORDER_SETTING_NAMES.get(key_of(text)) or ORDER_SETTING_NAMES.get(key_of(bare)):
        return Header(text, field, unit=unit)
    header = _recognise(re.sub(r"(?i)^defaults?[\s._:]+", "", text))
    return header if header.field != "id" and header.rank < LOOSE else Header(text)


def setting_of(header: Header, values: Sequence[Placed]) -> Iterator[Setting]:
    """Text further along is an explanation; a number further along would be lost."""
    if not values:
        return
    (first, place), *further = values
    if header.field in _LISTS and not looks_numeric(first):
        is_entry = _is_name if header.field == "machines" else is_calendar_entry
        if cells := [first] * (first != "") + [cell for cell, _ in further if cell != "" and is_entry(cell)]:
            yield Setting(header, cells, place)
        return
    numbers = [cell for cell, _ in further if looks_numeric(cell)]
    if numbers and header.field != "weights":
        if first == "" and len(numbers) == 1:
            raise UsageError(f"{place}: the value of {header.field} stands further along; move it here")
        raise UsageError(
            f"{place}: {header.field} has several values; keep one, or head each with its instance's name "
            "in a row called instance"
        )
    if first != "" or numbers:
        yield Setting(header, [first, *numbers], place)


def unknown_setting(name: str, place: str) -> UsageError:
    remedy = suggest(name, ("name", *SETTING_COLUMNS, *ORDER_SETTINGS, "time_unit")) if name else "name it"
    return UsageError(f"{place}: {name[:60]!r} is not a setting; {remedy}")


def unpaired(cell: Cell) -> list[Cell]:
    """The name and the value in "truncation: 0.5". Any other cell stays whole."""
    pair = _PAIR.fullmatch(cell) if isinstance(cell, str) else None
    if pair and (setting_header(pair[1]).field or nearest_field(pair[1]) in SETTING_COLUMNS):
        return [pair[1].strip(), pair[2]]
    return [cell]


def runs(line: Sequence[Placed]) -> list[Sequence[Placed]]:
    """A line may hold several settings, so it is cut before each name."""
    names = [
        index
        for index, (cell, _) in enumerate(line)
        if index and setting_header(cell).field not in (None, "name")
    ]
    return [line[start:end] for start, end in pairwise([0, *names, len(line)])]


def placed_rows(sheet: Sheet) -> list[list[Placed]]:
    return [
        [
            (part, f"{sheet.label}, row {number}, column {column_letters(index)}")
            for index, cell in enumerate(row)
            for part in unpaired(cell)
        ]
        for number, row in zip(sheet.numbers, sheet.rows, strict=True)
    ]


def filled(line: Sequence[Placed]) -> list[Placed]:
    return [(cell, place) for cell, place in line if cell != ""]


def _is_name(cell: Cell) -> bool:
    return text_of(cell).count(" ") < 2 and not text_of(cell).endswith(".")

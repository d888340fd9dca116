"""Settings among the titles above a header, such as "truncation;0.65" or "objective: makespan"."""

import re
from collections.abc import Iterator, Sequence

from producer.reading.cells import Cell, Sheet, text_of
from producer.reading.clock import START_WORDS
from producer.reading.context import Context
from producer.reading.tables.date_spellings import readings
from producer.reading.tables.headers import Header, nearest_field
from producer.reading.tables.numbers import looks_numeric
from producer.reading.tables.order_vocabulary import ORDER_SETTING_NAMES
from producer.reading.tables.settings import (
    Placed,
    Setting,
    filled,
    placed_rows,
    runs,
    setting_header,
    setting_of,
    unknown_setting,
)
from producer.reading.tables.vocabulary import SETTING_COLUMNS, TIME_FIELDS

_FOR_ORDERS = frozenset(ORDER_SETTING_NAMES.values())


def title_settings(above: Sheet, context: Context) -> Iterator[Setting]:
    for (name, place), *values in _named_runs(placed_rows(above)):
        header, first = setting_header(name), values[0][0] if values else ""
        if header.field in _FOR_ORDERS:
            if _is_order_value(header, first):
                yield from setting_of(
                    header, values if header.field in ("shifts", "holidays") else values[:1]
                )
        elif _is_setting(name):
            if values and (header.field == "objective" or re.search(r"\d", text_of(first))):
                yield from setting_of(header, values)
            else:
                context.note(f"{place}: skipped {header.text!r}, as a title with no value beside it")
        elif not header.field and looks_numeric(first) and nearest_field(header.text) in SETTING_COLUMNS:
            raise unknown_setting(header.text, place)


def _named_runs(rows: list[list[Placed]]) -> Iterator[Sequence[Placed]]:
    """Each name and its values, which stand beside it, or beneath a row of nothing but names."""
    for row, below in zip(rows, [*rows[1:], []], strict=False):
        has_values_below = not any(_is_setting(cell) for cell, _ in below)
        if has_values_below and all(_is_setting(cell) for cell, _ in filled(row)):
            yield from (filled([name, *below[at : at + 1]]) for at, name in enumerate(row) if name[0] != "")
        else:
            yield from runs(filled(row))


def _is_setting(name: Cell) -> bool:
    """In a title, "name" is its author's and "time" is when it was printed."""
    return setting_header(name).field not in (None, "name", "instance", *TIME_FIELDS, *_FOR_ORDERS)


def _is_order_value(header: Header, value: Cell) -> bool:
    """A report's title may say "Shift: early" or "Machine: all"."""
    text = text_of(value)
    if header.field == "start":
        return bool(readings(text) or START_WORDS.fullmatch(text))
    if header.field == "machines":
        return header.text.casefold().endswith(("s", "n", "count")) and text.casefold() not in ("", "all")
    if header.field == "shifts":
        return ":" in text
    return bool(text) and (
        header.field in ("timezone", "holidays", "time_unit") or any(map(str.isdigit, text))
    )

"""Dates whose time of day stands in a column of its own, as with Due date and Due time."""

import re

from producer.reading.cells import Cell, text_of
from producer.reading.context import Context
from producer.reading.tables.date_column import numbered_day
from producer.reading.tables.date_spellings import readings, time_of_day
from producer.reading.tables.order_vocabulary import ORDER_NAMES
from producer.reading.tables.table import Column, Table
from producer.reading.tables.vocabulary import key_of

_DATE_WORD = re.compile("^(date|fecha|data)|(date|datum|termin|day|日期)$")
_TIME_WORD = re.compile("^(time|heure|hora)|(timeofday|time|uhrzeit|zeit|hour|时间)$")
_MIDNIGHT = re.compile(r"[ T]0?0:00(:00)?$")


def holds_times_of_day(column: Column) -> bool:
    """A unit in the header makes 8:30 a duration."""
    cells = {*column.cells} - {""}
    return bool(cells) and not column.header.unit and all(time_of_day(text_of(cell)) for cell in cells)


def join_times_of_day(table: Table, context: Context) -> None:
    """A day with no time beside it stays a day."""
    for days in filter(None, map(table.column, ("due_date", "release_date"))):
        times = next((column for column in table.columns if _goes_with(table, column, days)), None)
        if times and any(readings(_day(cell)) for cell in days.cells):
            days.cells = [_joined(day, time) for day, time in zip(days.cells, times.cells, strict=True)]
            table.columns.remove(times)
            context.note(f"{table.label}: {times.header.text} is the time of day of {days.header.text}")


def _goes_with(table: Table, column: Column, days: Column) -> bool:
    """Its header is that of the days but for one word, or it is their next column and says only Time."""
    if column.header.field or column.header.is_carried:
        return False
    key = key_of(column.header.text)
    subject, is_time = _TIME_WORD.subn("", key)
    if subject:
        is_named = subject == _DATE_WORD.sub("", key_of(days.header.text))
        is_named = is_named or ORDER_NAMES.get(key, ("",))[0] == days.header.field
    else:
        is_named = table.columns.index(column) == table.columns.index(days) + 1
    return bool(is_time) and is_named and holds_times_of_day(column)


def _joined(day: Cell, time: Cell) -> Cell:
    if time == "":
        return day
    return f"{_day(day)} {text_of(time)}".strip()


def _day(cell: Cell) -> str:
    """Beside a time of day, 46378 and 20261222 can only be days."""
    return _MIDNIGHT.sub("", str(numbered_day(text_of(cell)) or text_of(cell)))

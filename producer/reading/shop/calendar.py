"""A sheet of start, time zone, shifts and holidays. Each value goes by the name left of it or above."""

from collections.abc import Iterator

from omegaplan.errors import UsageError
from producer.reading.cells import Cell, Sheet, text_of
from producer.reading.tables.date_spellings import time_of_day
from producer.reading.tables.headers import Header
from producer.reading.tables.order_settings import is_calendar_entry
from producer.reading.tables.order_vocabulary import ORDER_SETTING_NAMES
from producer.reading.tables.settings import Placed, Setting, filled, placed_rows
from producer.reading.tables.vocabulary import key_of, keyed

_FIELDS = ("start", "timezone", "shifts", "holidays")
_TIMETABLE = keyed(
    {
        "days": "days, day, weekdays, day of week, tage, tag, wochentage, jours, días, 星期",
        "opens": "from, start, start time, opens, work from, von, beginn, de, début, desde, inicio, 开始",
        "closes": "to, end, end time, until, closes, work to, bis, ende, à, fin, hasta, fim, até, 结束",
        "holidays": "date, datum, fecha, data, 日期",
    },
    0,
    0,
)


def calendar_settings(sheet: Sheet) -> Iterator[Setting]:
    sheet.check_size()
    heads: dict[int, str] = {}
    rows = placed_rows(sheet)
    for row in rows:
        names = {at: name for at, (cell, _) in enumerate(row) if (name := _name(cell))}
        parts = {at: part[0] for at, (cell, _) in enumerate(row) if (part := _TIMETABLE.get(_key(cell)))}
        if {"opens", "closes"} <= {*parts.values()}:
            heads = {at: name for at, name in names.items() if name != "shifts"} | parts
        elif "holidays" in parts.values() and sheet.name and "shifts" not in names.values():
            heads = {at: part for at, part in parts.items() if part == "holidays"}
        elif len(names) == len(filled(row)):
            heads = names
        elif names:
            first = min(names)
            heads = {at: names[first] for at, (cell, _) in enumerate(row) if at > first and cell != ""}
            heads = dict([*heads.items()][:1])
            yield from _beside(row, names)
        else:
            yield from _below(row, heads, ORDER_SETTING_NAMES.get(key_of(sheet.name)))


def _beside(row: list[Placed], names: dict[int, str]) -> Iterator[Setting]:
    """Further along, a sentence is an explanation, and only a date or a shift one more value."""
    for at, end in zip(names, [*[*names][1:], len(row)], strict=True):
        for index, (cell, place) in enumerate(filled(row[at + 1 : end])):
            if index == 0 or (names[at] in ("shifts", "holidays") and is_calendar_entry(cell)):
                yield Setting(Header(names[at], names[at]), [cell], place)


def _below(row: list[Placed], heads: dict[int, str], sheet_field: str | None) -> Iterator[Setting]:
    times = {heads[at]: placed for at, placed in enumerate(row) if at in heads and placed[0] != ""}
    if "opens" in times or "closes" in times:
        opens, closes = (_clock(times.get(end, ("", ""))[0]) for end in ("opens", "closes"))
        days, place = times.get("days", ("", filled(row)[0][1]))
        yield Setting(Header("shifts", "shifts"), [f"{text_of(days)} {opens}-{closes}".strip()], place)
    for at, (cell, place) in enumerate(row):
        field = heads.get(at) or (sheet_field if is_calendar_entry(cell) else None)
        if cell != "" and field in _FIELDS:
            yield Setting(Header(field, field), [cell], place)
        elif not field and is_calendar_entry(cell):
            raise UsageError(
                f"{place}: {text_of(cell)[:60]!r} stands under no name; head it start, shifts or holidays"
            )


def _name(cell: Cell) -> str | None:
    field = ORDER_SETTING_NAMES.get(_key(cell))
    return field if field in _FIELDS else None


def _key(cell: Cell) -> str:
    return key_of(text_of(cell))


def _clock(cell: Cell) -> str:
    """06:00 for 6:00:00, for 6 AM and for a plain 6."""
    if isinstance(cell, float) and 0 <= cell <= 24:
        return "{:02}:{:02}".format(*divmod(round(cell * 60), 60))
    if moment := time_of_day(text := text_of(cell)):
        return f"{moment:%H:%M}"
    return ":".join(part.zfill(2) for part in text.split(":")[:2])

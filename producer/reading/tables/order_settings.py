"""The values of an order list's settings: its start, calendar, machines and changeovers."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, time, timedelta
from typing import Any

from producer.reading.cells import Cell, text_of
from producer.reading.clock import START_WORDS
from producer.reading.machine_names import split_machines
from producer.reading.tables.date_spellings import readings
from producer.reading.tables.dates import NO_DATE, Dates, iso
from producer.reading.tables.numbers import Unreadable

_SHIFT = re.compile(r"(\S{0,30} )?\d\d?:\d\d ?[-–] ?\d\d?:\d\d")
_REGION = re.compile(r"[A-Za-z]{2,3}(-[A-Za-z0-9]{1,4})?")
_SPAN = re.compile(r"\s*\.\.\s*| [-–] | (?:to|bis) ")
_LONGEST_CLOSURE = 366


def is_calendar_entry(cell: Cell) -> bool:
    text = text_of(cell)
    return bool(_SHIFT.fullmatch(text) or readings(text) or re.fullmatch("[A-Z]{2}-[A-Z0-9]{1,3}", text))


def start_of(cell: Cell, dates: Dates) -> str:
    """ISO text, or a word such as tomorrow, which is kept until the file is read."""
    if START_WORDS.fullmatch(text := text_of(cell)):
        return text.casefold()
    if moment := dates(cell):
        return iso(moment)
    raise Unreadable("is not a start; write it like 2026-12-21 06:00, or as now, today or tomorrow")


def shifts_of(cell: Cell) -> list[str]:
    """Hours that name no days stay with the days before them."""
    shifts = re.split(r"[;\n][;\s]*(?=[^\d;\s]|$)", text_of(cell).replace("–", "-"))
    return [re.sub(r"\s*\n\s*", "; ", shift.strip()) for shift in shifts if shift.strip()]


def holidays_of(cell: Cell, dates: Dates) -> list[str]:
    """Dates, spans such as 2026-12-24..2027-01-01, and codes of countries or regions."""
    if day := dates(cell):
        return [iso(day)[:10]]
    parts = re.split(r"\s*(?:[;\n]|,(?! ?\d{4} *(?:[,;\n]|$)))\s*", text_of(cell))
    return [holiday for part in parts if part for holiday in _holidays(part, dates)]


def machines_in(cells: Sequence[Cell]) -> Any:
    """A count, names, or JSON."""
    text = ";".join(map(text_of, cells))
    if re.fullmatch(r"[-+]?[\d.]+", text):
        with suppress(ValueError):
            return int(text) if text.isdigit() else float(text)
    if text.startswith(("{", "[")):
        given = json_in(text)
        return (
            [{"name": each} if isinstance(each, str) else each for each in given]
            if isinstance(given, list)
            else given
        )
    if isinstance(names := split_machines(text), dict):
        return [{"name": name, "speed": speed} for name, speed in names.items()]
    return [{"name": name} for name in names]


def json_in(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise Unreadable("is broken JSON; correct it") from None


def _holidays(text: str, dates: Dates) -> list[str]:
    if _REGION.fullmatch(text):
        return [text.upper()]
    ends = [dates(end) for end in _SPAN.split(text, maxsplit=1)]
    days = [datetime.combine(end, time()) for end in ends if end]
    if len(days) < len(ends):
        raise Unreadable(
            f"{NO_DATE.removesuffix(' or 2026-12-28 14:00')}, or give a code such as DE or DE-BY"
        )
    if not 0 <= (length := (days[-1] - days[0]).days) <= _LONGEST_CLOSURE:
        raise Unreadable("runs backwards, or for more than a year; correct it")
    return [iso((days[0] + timedelta(days=day)).date()) for day in range(length + 1)]

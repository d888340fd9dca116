"""A workbook stores 80%, 1:30, a date and 007 as plain numbers. Only the format tells them apart."""

import math
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

from producer.reading.cells import Cell, Formatted, Unusable, text_of
from producer.reading.tables.units import time_unit

Format = Callable[[float], Cell]

# The formats that a file names by number alone, as far as they change what a number means.
BUILT_IN = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((*range(14, 20), 22, *range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd"),
    **dict.fromkeys((20, 32, 34), "h:mm"),
    **dict.fromkeys((21, 33, 35, 45, 46, 47), "h:mm:ss"),
}
_LITERAL = re.compile(r'"[^"]*"|\\.|[_*].|\[(?!h+\]|m+\]|s+\])[^\]]*\]|general|e[+-]')


def format_of(code: str, epoch: datetime) -> Format:
    """What turns a number with this format code into a cell."""
    pattern = _LITERAL.sub("", code[:255].lower()).partition(";")[0]
    if re.search("[yd]|mmm|a/p|am/pm", pattern):
        return partial(_date, epoch)
    if re.search("[hms]", pattern) and not re.search("[#?]|(?<![.0])0", pattern):
        return partial(duration, "s" in pattern)
    if "%" in pattern:
        return _percentage
    if re.fullmatch("00+", code):
        return partial(_padded, len(code))
    shown = re.sub(r'[#0?.,"\\]|_.|(?i:general)', "", code[:255].partition(";")[0]).strip()
    if time_unit(shown):
        return partial(_with_unit, shown)
    return float


def duration(shows_seconds: bool, days: float) -> Cell:
    """As the text that it was typed as, so that it is read just like a duration in a .csv."""
    if not 0 <= days < 1e9:
        return Unusable(text_of(days), "is formatted as a time but is none; format it as a number")
    minutes, microseconds = divmod(round(days * 86_400e6), 60_000_000)
    clock = f"{minutes // 60}:{minutes % 60:02}"
    if not (shows_seconds or microseconds):
        return clock
    return f"{clock}:{microseconds / 1e6:09.6f}".rstrip("0").rstrip(".")


def date_cell(text: str) -> Unusable:
    shown = text.replace("T", " ").removesuffix(" 00:00:00")
    return Unusable(
        shown, "is a date or a time of day; format the cell as a number, and type it again", False
    )


def _date(epoch: datetime, days: float) -> Cell:
    try:
        moment = epoch + timedelta(seconds=round(days * 86_400))
    except (OverflowError, ValueError):
        return date_cell(text_of(days))
    return date_cell(str(moment.time() if 0 <= days < 1 else moment))


def _percentage(share: float) -> Cell:
    return Formatted(f"{share * 100:.13g}%", share) if math.isfinite(share) else share


def _with_unit(unit: str, number: float) -> Cell:
    return Formatted(f"{text_of(number)} {unit}", number, unit)


def _padded(width: int, number: float) -> Cell:
    return Formatted(text_of(number).zfill(width), number) if number.is_integer() else number

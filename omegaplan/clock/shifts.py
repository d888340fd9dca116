"""Shifts as people write them: "Mon-Fri 06:00-14:00", "Sat,Sun 22:00-06:00" or "08:00-12:00,13:00-17:00"."""

import re
from typing import NamedTuple

from omegaplan.errors import InvalidInstance

DAY_MINUTES = 24 * 60
_ONE_PM = 13 * 60
_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_HOURS = re.compile(r"(\d{1,2})(?::(\d\d))?-(\d{1,2})(?::(\d\d))?", re.ASCII)


class Shift(NamedTuple):
    """Minutes by the wall clock, from the start of the `weekday` (Monday is 0) on which it opens."""

    weekday: int
    opens: int
    closes: int


def parse_shifts(written: str) -> list[Shift]:
    words = re.findall(r"[^\s,;]+", re.sub(r"\s*[-–—]\s*", "-", written.casefold()))
    shifts: list[Shift] = []
    days: list[int] = []
    has_hours = False
    for word in words:
        if hours := _HOURS.fullmatch(word):
            span = _span(hours, written)
            if _may_mean_afternoon(hours, span, shifts[-1] if has_hours else None):
                raise _refusal(written, f"{word} may mean the afternoon (5 pm is 17:00, and 5 am is 05:00)")
            shifts += [Shift(day, *span) for day in days or range(7)]
        else:
            days = [*([] if has_hours else days), *_days(word, written)]
        has_hours = hours is not None
    if not has_hours:
        raise _refusal(written, "it names no hours")
    return shifts


def _span(hours: re.Match[str], written: str) -> tuple[int, int]:
    open_hour, open_minute, close_hour, close_minute = (int(part or 0) for part in hours.groups())
    opens, closes = 60 * open_hour + open_minute, 60 * close_hour + close_minute
    if max(open_minute, close_minute) > 59 or opens >= DAY_MINUTES or closes > DAY_MINUTES:
        raise _refusal(written, f"{hours[0]} is not a time of day")
    if opens == closes:
        raise _refusal(written, "it has no working time (a whole day is 00:00-24:00)")
    return opens, closes if closes > opens else closes + DAY_MINUTES


def _may_mean_afternoon(hours: re.Match[str], span: tuple[int, int], before: Shift | None) -> bool:
    """An hour of one digit that follows a morning, as in 9-5 or 8-12,1-5."""
    opens, closes = span
    ends_next_day = opens < _ONE_PM and closes >= DAY_MINUTES + 60
    goes_back = before is not None and 60 <= opens < before.opens and before.closes <= _ONE_PM
    return (ends_next_day and len(hours[3]) == 1) or (goes_back and len(hours[1]) == 1)


def _days(word: str, written: str) -> list[int]:
    if word == "daily":
        return list(range(7))
    ends = []
    for name in word.split("-", 1):
        matches = [day for day, full in enumerate(_DAYS) if full.startswith(name.rstrip(".:"))]
        if len(matches) != 1:
            raise _refusal(written, f"{name[:20]!r} is neither a day nor hours")
        ends += matches
    return [(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)]


def _refusal(written: str, problem: str) -> InvalidInstance:
    return InvalidInstance(
        f"{written[:60]!r} is not a shift, as {problem}; write it like Mon-Fri 06:00-14:00", "shifts"
    )

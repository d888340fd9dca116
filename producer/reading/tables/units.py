"""Units of time, as they are written in headers and cells."""

import re

SECONDS = {"s": 1, "min": 60, "h": 3600}
CURRENCIES = ("€", "$", "£", "EUR", "USD")
_SPELLINGS = {
    "s": "s sec secs second seconds sek",
    "min": "m min mins minute minutes minuten mm:ss m:ss",
    "h": "h hr hrs hour hours std stunden h:mm hh:mm h:mm:ss hh:mm:ss",
    "d": "d day days tage",
    "wk": "wk wks week weeks",
}
TIME_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}


def time_unit(written: str) -> str | None:
    """The unit of time in "hours", "in min." or "h per unit"."""
    head = re.split(r"/| per ", written.casefold().removeprefix("in "))[0]
    return TIME_UNITS.get(head.strip(" ."))


def is_percent(written: str) -> bool:
    return written.casefold().removeprefix("in ").strip() in ("%", "percent", "pct")

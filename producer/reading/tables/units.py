"""Units of time, as they are written in headers and cells."""

import re

SECONDS = {"s": 1, "min": 60, "h": 3600}
CURRENCIES = ("€", "$", "£", "EUR", "USD")
_SPELLINGS = {
    "s": "s sec secs second seconds sek sekunden secondes segundos 秒",
    "min": "m min mins minute minutes minuten minutos minuto 分钟 分鐘 分 mm:ss m:ss",
    "h": "h hr hrs hour hours std stunde stunden heure heures hora horas "
    "小时 小時 h:mm hh:mm h:mm:ss hh:mm:ss",
    "d": "d day days tage jour jours día días dia dias 天",
    "wk": "wk wks week weeks",
}
TIME_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}


def time_unit(written: str) -> str | None:
    """The unit of time in "hours", "in min." or "h per unit"."""
    head = re.split(r"/| (?:per|pro|je|par|por) ", re.sub("^(in|en|em) ", "", written.casefold()))[0]
    return TIME_UNITS.get(head.strip(" ."))


def is_percent(written: str) -> bool:
    return written.casefold().removeprefix("in ").strip() in ("%", "percent", "pct")

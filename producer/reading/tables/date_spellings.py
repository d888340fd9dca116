"""What a written date can mean: 2026-12-28, 28.12.2026 12:00, Dec 28, 2026 3 PM or 2026年12月28日."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime, time

_MONTH_NAMES = (
    "january januar janner janvier enero janeiro",
    "february februar fevrier febrero fevereiro",
    "march marz maerz mrz mars marzo marco",
    "april avril abril",
    "may mai mayo maio",
    "june juni juin junio junho",
    "july juli juillet julio julho",
    "august aout agosto",
    "september septembre septiembre setiembre setembro",
    "october oktober octobre octubre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro",
)
_MONTHS = {
    spelling: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for spelling in (name, name[:3], name[:4])
    if spelling != "jui"
}
_WEEKDAY = re.compile(
    r"^(mon?|tue?|wed?|thu?|fri?|sat?|sun?|di|mi|do|so|lun|mar|mer|mie|jeu|jue|ven|vie|dim|seg|ter|qua|qui|sex)"
    r"[a-z-]*\.?,? +|\(?(星期|周).\)?"
)
_TIME = re.compile(
    r"(?:,? +(?:at |um |a |as |a las |- )?|t|(?<=日))(?P<before>上午|下午)? ?(?P<hour>\d\d?)"
    r"(?:[:h时](?P<minute>\d\d)分?(?::(?P<second>\d\d)(?:[.,]\d+)?)?|h|(?= ?(?:[ap]\.? ?m|uhr)))"
    r" ?(?P<half>[ap])?(?:(?<=[ap])\.? ?m\.?|uhr|h)?"
    r" ?(?P<zone>z|utc|gmt)?(?P<offset>[+-]\d\d(?::?\d\d)?)?$"
)
_FILLER = re.compile(r"(?<=\d)(st|nd|rd|th|er|o)\b|\b(of|de|del)\b")
_PARTS = re.compile(r"(\d{1,4}|[a-z]+)[-/.,年 ]+(\d\d?|[a-z]+)[-/.,月' ]+(\d{1,4})[.日]?")
_LONGEST = 60
ANY_ORDER = ""


def readings(text: str) -> dict[str, date]:
    """The date, or the date and time, for each order that makes sense of the text: dmy, mdy or ymd.

    A spelling that needs no order, such as ISO's, is under `ANY_ORDER`. Other text has no reading.
    """
    if len(text) > _LONGEST:
        return {}
    if text[4:5] == "-" == text[7:8]:
        with suppress(ValueError):
            return {ANY_ORDER: (date if len(text) == 10 else datetime).fromisoformat(text)}
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).casefold().lstrip("'")
    plain = " ".join(re.sub("[−‐‑‒–—]", "-", plain).split())
    clock = _TIME.search(plain)
    day = _FILLER.sub(" ", plain[: clock.start()] if clock else plain).strip()
    days = _days(day) or _days(_WEEKDAY.sub("", day).strip())
    if not clock:
        return days
    try:
        return {order: datetime.combine(each, _time(clock)) for order, each in days.items()}
    except ValueError:
        return {}


def time_of_day(text: str) -> time | None:
    """A time with no date, such as 14:30 or 2:30 PM."""
    moment = readings(f"2000-01-01 at {text}").get(ANY_ORDER)
    return moment.timetz() if isinstance(moment, datetime) else None


def _days(text: str) -> dict[str, date]:
    text = re.sub(r"^(\d\d?)([a-z]{3})(\d\d|\d{4})$", r"\1 \2 \3", text)
    if not (parts := _PARTS.fullmatch(text)):
        return {}
    first, second, third = parts.groups()
    if first.isalpha():
        orders = {ANY_ORDER: (third, first, second)}
    elif len(first) == 4:
        orders = {ANY_ORDER: (first, second, third)}
    elif second.isalpha():
        orders = {ANY_ORDER: (third, second, first)}
    else:
        orders = {"dmy": (third, second, first), "mdy": (third, first, second), "ymd": (first, second, third)}
    days = {}
    for order, (year, month, day) in orders.items():
        if len(year) in (2, 4):
            with suppress(ValueError):
                days[order] = date(
                    int(year) + 2000 * (len(year) == 2), _MONTHS.get(month) or int(month), int(day)
                )
    return days


def _time(clock: re.Match[str]) -> time:
    hour, half = int(clock["hour"]), clock["half"] or {"上午": "a", "下午": "p"}.get(clock["before"])
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half == "p")
    offset = clock["offset"] or ("Z" if clock["zone"] else "")
    return time.fromisoformat(f"{hour:02}:{clock['minute'] or '00'}:{clock['second'] or '00'}{offset}")

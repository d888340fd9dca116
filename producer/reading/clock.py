"""Pin an instance's start to a moment and a zone, so that its run means the same wherever it is opened."""

import re
from collections.abc import Mapping
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from omegaplan.errors import InvalidInstance, UsageError
from omegaplan.model.document import Document
from producer.reading.context import Context

START_WORDS = re.compile(r"(?i)now|(today|tomorrow)(?:[ T]+(?:at )?([01]?\d|2[0-3]):([0-5]\d))?")
NO_UNIT = "the times name no unit, so they are taken as hours; --time-unit says otherwise"


class Starts:
    """Every instance of one reading gets the same "now"."""

    def __init__(self, context: Context) -> None:
        self._now, self._note = context.options.now or datetime.now().astimezone(), context.note
        self._default_start = context.default_start

    def settle(self, document: Document) -> str | None:
        """Returns the word, if the start was one."""
        if document.start is None and self._default_start and _needs_start(document):
            document.start = self._default_start
            if document.time_unit is None:
                self._note(f"{document.name}: {NO_UNIT}")
        calendar = document.calendar or {}
        if document.start is None and calendar:
            self._note("with no start, the calendar does nothing; give --start")
        if not isinstance(document.start, str) or not isinstance(calendar, Mapping):
            return None
        if document.time_unit == "d" and calendar.get("shifts"):
            self._note("the times are in days, and each is taken as 24 working hours; for shifts, give hours")
        if not (name := calendar.get("timezone")):
            name = self._now.tzinfo.key if isinstance(self._now.tzinfo, ZoneInfo) else local_zone()
            document.calendar = {**calendar, "timezone": name}
            if calendar.get("shifts") and _is_elsewhere(document.start, name):
                self._note(f"the start's offset is not that of {name}, where the shifts lie; give --timezone")
        if not (word := START_WORDS.fullmatch(document.start)):
            return None
        try:
            now = self._now.astimezone(ZoneInfo(name))
        except (LookupError, OSError, TypeError, ValueError):
            now = self._now  # the model names the zone that it does not know
        document.start = _moment(word, now)
        return word[0].casefold()


def take_unit(document: Document, unit: str) -> tuple[InvalidInstance, ...]:
    """A table's times were converted as they were read. Those of JSON are taken as they are."""
    if document.time_unit not in (None, unit):
        problem = f"the times are in {document.time_unit}, and JSON is not converted; leave out --time-unit"
        return (InvalidInstance(problem, "time_unit"),)
    document.time_unit = unit
    return ()


def _needs_start(document: Document) -> bool:
    jobs = [*document.jobs, document.defaults] if document.defaults else document.jobs
    machines = document.machines if isinstance(document.machines, list) else ()
    return (
        bool(document.calendar)
        or any(isinstance(job.due_date, str) or isinstance(job.release_date, str) for job in jobs)
        or any(isinstance(each, dict) and isinstance(each.get("available_from"), str) for each in machines)
    )


def _is_elsewhere(start: str, zone: str) -> bool:
    try:
        moment = datetime.fromisoformat(start)
        return moment.utcoffset() not in (None, moment.astimezone(ZoneInfo(zone)).utcoffset())
    except (LookupError, OverflowError, ValueError):  # a word, or a fault that the model reports
        return False


def _moment(word: re.Match[str], now: datetime) -> str:
    if not word[1]:
        return now.isoformat(timespec="minutes")  # with its offset, as one hour a year comes twice
    day = now.date() + timedelta(days=word[1].casefold() == "tomorrow")
    return f"{day}T{word[2] or 0:0>2}:{word[3] or '00'}"


def local_zone() -> str:
    from tzlocal import get_localzone_name

    try:
        return get_localzone_name() or "UTC"
    except (LookupError, ValueError):
        raise UsageError("this machine's time zone is unclear; give --timezone") from None

"""Check `start`, `time_unit` and `calendar`, and turn an instance's dates into working time."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from zoneinfo import ZoneInfo, available_timezones

from msgspec import to_builtins

from omegaplan.clock.calendar import UNIT_SECONDS, Calendar
from omegaplan.clock.clock import Clock
from omegaplan.clock.days_off import DaysOff
from omegaplan.clock.shifts import parse_shifts
from omegaplan.errors import InvalidInstance, suggest
from omegaplan.model.job_table import JobTable
from omegaplan.model.scalars import known_fields, shorten, text

_YEARS = range(1900, 2201)


def parse_start(given: object) -> str:
    written = given.isoformat() if isinstance(given, date) else given
    try:
        if isinstance(written, str) and datetime.fromisoformat(written).year in _YEARS:
            return written
    except ValueError:
        pass
    problem = (
        f"{shorten(given)} is not a date from {_YEARS[0]} to {_YEARS[-1]}; write it like 2026-12-21T06:00"
    )
    raise InvalidInstance(problem, "start")


def parse_time_unit(given: object) -> str:
    if not isinstance(given, str) or given not in UNIT_SECONDS:
        raise InvalidInstance(f"{shorten(given)} is not a unit; use s, min, h or d", "time_unit")
    return given


def parse_calendar(given: object) -> Calendar | None:
    given = to_builtins(given) if isinstance(given, Calendar) else given
    fields = known_fields(given, Calendar.__struct_fields__, "a calendar")
    calendar = Calendar(
        _zone(fields["timezone"]) if "timezone" in fields else None,
        _texts(fields.get("shifts", ()), "shifts"),
        _texts(fields.get("holidays", ()), "holidays"),
    )
    for shifts in calendar.shifts:
        parse_shifts(shifts)
    DaysOff(calendar.holidays)
    return None if calendar == Calendar() else calendar


def working_time(clock: Clock | None, written: str, field: str) -> float:
    if clock is None:
        is_date = re.match(r"\d{4}-\d\d-\d\d", written)
        problem = (
            f"{written[:60]} is a date, and the schedule has no start; add --start, or the field start"
            if is_date
            else f"{shorten(written)} is not a number; write it without quotes, or give a date and --start"
        )
        raise InvalidInstance(problem, field)
    try:
        return clock.working_time(written, is_due=field == "due_date")
    except InvalidInstance as error:
        raise InvalidInstance(error.problem, field) from None


def resolve_dates(table: JobTable, clock: Clock | None, most_faults: int) -> list[InvalidInstance]:
    """Fill in the number of each date that is given as text, and give the faults."""
    faults: list[InvalidInstance] = []
    for field, dates in (table.dates or {}).items():
        row, known = table.values[table.fields.index(field)], dict[str, float]()
        for job, written in enumerate(dates):
            if written is None or len(faults) >= (most_faults if clock else 1):
                continue
            try:
                if written not in known:
                    known[written] = working_time(clock, written, field)
                row[job] = known[written]
            except InvalidInstance as error:
                faults.append(InvalidInstance(error.problem, field, table.job_id(job), (job,)))
    return faults


def _zone(given: object) -> str:
    name = text(given, "timezone")
    try:
        ZoneInfo(name)
    except (KeyError, OSError, ValueError):
        zones = {zone.lower(): zone for zone in available_timezones()}
        nearest = re.fullmatch(r"did you mean (.*)\?", suggest(name, zones))
        remedy = f"did you mean {zones[nearest[1]]}?" if nearest else "give one such as Europe/Berlin"
        raise InvalidInstance(f"{shorten(name)} is not a time zone; {remedy}", "timezone") from None
    return name


def _texts(given: object, field: str) -> tuple[str, ...]:
    if isinstance(given, Mapping):
        raise InvalidInstance(f"{shorten(given)} is not a list; give a list of texts", field)
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return tuple(item.isoformat()[:10] if isinstance(item, date) else text(item, field) for item in items)

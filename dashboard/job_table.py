"""A page of a schedule's jobs, filtered and sorted here, so that it works at any size and without scripts."""

import re
from typing import Annotated, Any, NamedTuple
from urllib.parse import urlencode

import numpy as np
from fastapi import Depends, Query

from omegaplan import Schedule, ScheduledJob, UsageError
from omegaplan.errors import suggest

JOBS_PER_PAGE = 200
_ATTRIBUTE = "attribute:"
_NUMBER = re.compile(r"-?[0-9][0-9.,]{0,14}")
_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?")


class TableQuery(NamedTuple):
    """`sort` is a column's key, with a minus before it for the largest first."""

    find: str = ""
    machine: str = ""
    late: bool = False
    sort: str = ""
    start: int = 0

    def link(self, **changes: Any) -> str:
        """The query string of another view, from its first row unless `start` says otherwise."""
        query = self._asdict() | {"start": 0} | changes
        return "?" + urlencode({name: value for name, value in query.items() if value})


class Heading(NamedTuple):
    key: str
    is_attribute: bool
    name: str


class JobPage(NamedTuple):
    query: TableQuery
    headings: list[Heading]
    jobs: list[ScheduledJob]
    matches: int
    step: int = JOBS_PER_PAGE


def _table_query(
    find: str = "",
    machine: str = "",
    late: bool = False,
    sort: str = "",
    start: Annotated[int, Query(ge=0, le=10**9)] = 0,
) -> TableQuery:
    return TableQuery(find, machine, late, sort, start)


TableParameters = Annotated[TableQuery, Depends(_table_query)]


def job_table(schedule: Schedule, query: TableQuery) -> JobPage:
    names = {name: None for attributes in schedule.attributes or () for name in attributes or ()}
    headings = [Heading(field, False, field) for field in schedule.shown_fields]
    headings += [Heading(_ATTRIBUTE + name, True, name) for name in names]
    places = _matching(schedule, query)
    if key := query.sort.removeprefix("-"):
        if key not in (keys := [heading.key for heading in headings]):
            raise UsageError(f"the table has no column {key}; {suggest(key, keys)}")
        places = _sorted(places, _column(schedule, key), query.sort.startswith("-"))
    shown = places[query.start : query.start + JOBS_PER_PAGE]
    jobs = [job for place in shown for job in schedule.jobs_between(place, place + 1)]
    return JobPage(query, headings, jobs, len(places))


def _matching(schedule: Schedule, query: TableQuery) -> list[int]:
    keep = np.ones(len(schedule), bool)
    if query.late:
        keep &= "tardiness" in schedule.fields and schedule.column("tardiness") > 0
    if query.machine and "machine" in schedule.texts:
        keep &= [machine == query.machine for machine in schedule.texts["machine"]]
    if words := query.find.strip().casefold():
        jobs = zip(schedule.order, schedule.attributes or [None] * len(schedule), strict=True)
        keep &= [
            any(words in str(text).casefold() for text in (job, *(attributes or {}).values()))
            for job, attributes in jobs
        ]
    return np.flatnonzero(keep).tolist()


def _column(schedule: Schedule, key: str) -> list[Any]:
    if key.startswith(_ATTRIBUTE):
        name = key.removeprefix(_ATTRIBUTE)
        return _as_numbers([(each or {}).get(name) for each in schedule.attributes or ()])
    if key in ("id", "position"):
        return schedule.order if key == "id" else list(schedule.positions)
    if key == "machine":
        return schedule.texts[key]
    numbers = schedule.column(key.removesuffix("_at"))
    return list(np.where(np.isnan(numbers), np.array(None), numbers).tolist())


def _as_numbers(cells: list[Any]) -> list[Any]:
    """A table's carried cells are text, in which 7.25 would follow 7.5. A comma may also group thousands."""
    texts = [cell for cell in cells if isinstance(cell, str) and _NUMBER.fullmatch(cell)]
    is_grouped = all(_GROUPED.fullmatch(text) for text in texts if "," in text)
    numbers = {text: text.replace(",", "") if is_grouped else _with_decimal_point(text) for text in texts}
    readable = {text: float(number) for text, number in numbers.items() if number.count(".") < 2}
    return [readable.get(cell, cell) if isinstance(cell, str) else cell for cell in cells]


def _with_decimal_point(text: str) -> str:
    return text.replace(".", "").replace(",", ".")


def _sorted(places: list[int], column: list[Any], is_falling: bool) -> list[int]:
    """Empty cells come last either way."""
    filled = [place for place in places if column[place] is not None]
    filled.sort(key=lambda place: _natural(column[place]), reverse=is_falling)
    return filled + [place for place in places if column[place] is None]


def _natural(value: Any) -> tuple[Any, ...]:
    """Numbers before text, and J2 before J10."""
    if isinstance(value, int | float):
        return (0, value)
    parts = re.split(r"([0-9]{1,18})", str(value).casefold())
    return (1, *(int(part) if place % 2 else part for place, part in enumerate(parts)))

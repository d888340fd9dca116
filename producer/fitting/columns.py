"""Which column of a table of records holds what."""

import re

from omegaplan.errors import UsageError, suggest
from producer.reading.cells import text_of
from producer.reading.options import ReadOptions
from producer.reading.tables.headers import name_and_unit
from producer.reading.tables.table import Column, Table
from producer.reading.tables.units import time_unit
from producer.reading.tables.vocabulary import key_of
from producer.reading.wording import listing

FIELDS = ("time", "planned", "start", "end", "unit", "date")

_TIME = "(time|duration|hour|hr|minute|min|second|sec|day|zeit|dauer|stunden)s?"
_WORK = "(labou?r|man|work|process(ing)?|cycle|run|build|assembly|production|machining|job|task|unit)?"
_WHEN = "(at|on|date|time|datetime|timestamp)?"
_PLANNED = "planned|plan|standard|std|estimated?|est|target|norm(al)?|nominal|budget(ed)?|quoted|base|soll"
# Of the columns that could be a field, the one that matches the earliest pattern is.
_PATTERNS = [
    (field, re.compile(pattern))
    for field, pattern in (
        ("time", f"(actual|measured|observed|booked|elapsed|ist){_WORK}({_TIME})?"),
        ("time", f"{_TIME}(taken|spent|worked|booked|actual)"),
        ("time", f"{_WORK}{_TIME}(perunit)?|bearbeitungszeit"),
        ("planned", f"(?!(plan|base|std)$)({_PLANNED}){_WORK}({_TIME})?|{_TIME}({_PLANNED})|vorgabe(zeit)?"),
        ("planned", "plan"),
        ("start", f"(actual)?(start(ed)?|begin|began|beginn){_WHEN}"),
        ("end", f"(actual)?(end(ed|e)?|finish(ed)?|completed|completion|stop(ped)?|done){_WHEN}"),
        ("unit", "unit(no|nr|number|index)?|cumulative(unit)?|repetition"),
        ("unit", "(sequence|seq|cycle|trial|attempt)(no|nr|number)?"),
        ("date", "(production|build|work)?(date|datetime|timestamp|datum)|when|built"),
    )
]
# In the plural these are an amount, and in the singular a place in the order.
_EXACTLY = {"units": None, "day": ("date", len(_PATTERNS))}
_CHOSEN = -1


class Meanings:
    """Headers' fields, by the options first. The column that `by` names is the `group`."""

    def __init__(self, by: str | None, options: ReadOptions) -> None:
        self._named = {"group": by} if by is not None else {}
        for field, header in options.columns.items():
            if field not in FIELDS:
                raise UsageError(f"--column: records have no field {field!r}; {suggest(field, FIELDS)}")
            self._named[field] = header
        self._chosen = {_spelling(header): field for field, header in self._named.items()}
        if len(self._chosen) < len(self._named):
            raise UsageError("--by and --column give one header two meanings; keep one of them")
        self._ignored = set(map(_spelling, options.attributes))

    def for_reader(self, header: str) -> str | None:
        """The reader knows a total by the column that it calls `base_time`."""
        field = (self._claim(header) or (None,))[0]
        return "base_time" if field == "time" else field

    def columns(self, table: Table) -> dict[str, Column]:
        claims: dict[str, list[tuple[int, Column]]] = {}
        for column in table.columns:
            claim = self._claim(column.header.text)
            if claim and (claim[1] == _CHOSEN or _could_be(claim[0], column, table)):
                claims.setdefault(claim[0], []).append((claim[1], column))
        found = {field: _best(field, rivals, table) for field, rivals in claims.items()}
        if "planned" in found and not has_times(found) and key_of(found["planned"].header.text) == "basetime":
            found["time"] = found.pop("planned")
        return found

    def check(self, table: Table, found: dict[str, Column]) -> None:
        headers = listing([repr(column.header.text) for column in table.columns])
        for field, header in self._named.items():
            if field not in found:
                option = "--by" if field == "group" else "--column"
                raise table.refusal(
                    f"{option} names {header!r}, but the headers are {headers}; give one of them"
                )
        if not has_times(found):
            raise table.refusal(
                f"no header names the time taken, or a start and an end, among {headers}; "
                "call that column time, or give --column time=HEADER"
            )

    def _claim(self, header: str) -> tuple[str, int] | None:
        spellings = (header, name_and_unit(header)[0])
        for spelling in map(_spelling, spellings):
            if spelling in self._chosen:
                return self._chosen[spelling], _CHOSEN
            if spelling in self._ignored:
                return None
        if _spelling(header) in _EXACTLY:
            return _EXACTLY[_spelling(header)]
        for key in map(key_of, spellings):
            for rank, (field, pattern) in enumerate(_PATTERNS):
                if pattern.fullmatch(key):
                    is_overruled = field == "time" and {"start", "end"} <= self._named.keys()
                    return None if is_overruled else (field, rank)
        return None


def has_times(found: dict[str, Column]) -> bool:
    return "time" in found or ("start" in found and "end" in found)


def _spelling(header: str) -> str:
    return re.sub(r"[\s_]", "", header.casefold())


def _could_be(field: str, column: Column, table: Table) -> bool:
    """Each field takes figures: a "unit" of pcs or a "done" of yes is something else."""
    if any(re.search(r"\d", text_of(cell)) for cell in column.cells):
        return True
    if field == "unit" and len({time_unit(text_of(cell)) for cell in column.cells} - {None}) > 1:
        problem = "the times are in several units; write each unit in its time's cell, as in 90 min"
        raise table.refusal(problem, column=column)
    return False


def _best(field: str, rivals: list[tuple[int, Column]], table: Table) -> Column:
    (rank, best), *others = sorted(rivals, key=lambda rival: rival[0])
    if others and others[0][0] == rank:
        raise table.refusal(
            f"{best.header.text!r} and {others[0][1].header.text!r} could both be the {field}; rename one"
            + (f", or choose with --column {field}={best.header.text!r}" if rank != _CHOSEN else "")
        )
    return best

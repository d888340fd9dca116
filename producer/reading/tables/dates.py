"""How one file writes its dates: whether the day or the month comes first."""

import re
from collections.abc import Iterable
from datetime import date, datetime
from functools import cached_property

from producer.reading.cells import Cell, Unusable, text_of
from producer.reading.tables.date_spellings import ANY_ORDER, readings
from producer.reading.tables.numbers import Unclear, Unreadable

NO_DATE = "is not a date; write it with its year, like 2026-12-28 or 2026-12-28 14:00"
_WITNESS = re.compile(
    r"\b\d\d?([-/.]) ?\d\d?\1 ?(\d\d|\d{4})\b|(?i:\b((dd|tt|jj)[-/.]mm|mm[-/.]dd)[-/.](yy|jj|aa)+\b)"
)


class Dates:
    """`cells` are searched only if some date could be read two ways. `inference` says what they settled."""

    def __init__(self, order: str | None, cells: Iterable[Cell] = ()) -> None:
        self._order, self._cells = order, cells
        self._known: dict[str, date | None] = {}
        self.inference: str | None = None
        self.numbered_day: str | None = None

    def __call__(self, cell: Cell) -> date | None:
        """A `date`, a `datetime` if the cell has a time, or None if it is not of that kind."""
        if isinstance(cell, Unusable) and cell.is_error:
            raise Unreadable(cell.problem)
        if (text := text_of(cell)) not in self._known:
            self._known[text] = self._read(text)
        return self._known[text]

    def _read(self, text: str) -> date | None:
        found = readings(text)
        if not found or ANY_ORDER in found:
            return found.get(ANY_ORDER)
        if self._order:
            if self._order not in found:
                raise Unreadable(f"is not a date with --date-order {self._order}; correct it")
            return found[self._order]
        # Few people write a year of two digits first, so that takes the option.
        if found.pop("ymd", None) and found:
            self.inference = self.inference or "in dates such as " + f"{text}, the year is taken to be last"
        if len(set(found.values())) < 2:
            return next(iter(found.values()), None)
        if len(self._evidence) == 1:
            [(order, witness)] = self._evidence.items()
            if order == "mdy" or "." not in text:
                self.inference = (
                    self.inference or f"{text} is read as {_spelled(found[order])}, to agree with {witness}"
                )
            return found[order]
        raise Unclear(
            f"could be {_spelled(found['dmy'])} or {_spelled(found['mdy'])}; "
            "give --date-order dmy for the first, or --date-order mdy for the second"
        )

    @cached_property
    def _evidence(self) -> dict[str, str]:
        """For each order, a date that only this order can explain, or a header's dd/mm/yyyy."""
        evidence: dict[str, str] = {}
        found = (_WITNESS.search(cell) for cell in self._cells if isinstance(cell, str))
        for text in dict.fromkeys(match[0] for match in found if match):
            if text[0].isalpha():
                evidence.setdefault("mdy" if text[0] in "mM" else "dmy", text)
            elif len(orders := readings(text).keys() & {"dmy", "mdy"}) == 1:
                evidence.setdefault(orders.pop(), text)
        return evidence


def iso(moment: date) -> str:
    if isinstance(moment, datetime):
        return moment.isoformat(timespec="seconds" if moment.second else "minutes")
    return moment.isoformat()


def _spelled(day: date) -> str:
    return f"{day.day} {day:%B %Y}"

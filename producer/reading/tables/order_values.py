"""The value of a cell in one of an order list's columns."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from producer.reading.cells import Cell, Unusable, text_of
from producer.reading.machine_names import split_machines
from producer.reading.options import ReadOptions
from producer.reading.tables.date_column import DateColumn
from producer.reading.tables.dates import NO_DATE, Dates, iso
from producer.reading.tables.headers import Header
from producer.reading.tables.numbers import Notation, Unclear, Unreadable, looks_numeric
from producer.reading.tables.priorities import Priorities
from producer.reading.tables.times import Times, has_unit
from producer.reading.tables.units import time_unit
from producer.reading.tables.values import NOTHING, ValueReader
from producer.reading.tables.vocabulary import key_of
from producer.reading.wording import listing

_ANY_MACHINE = ("", "any", "all", "alle", "beliebig", "toute", "cualquiera", "toda", "qualquer", "任意")
_PIECES = re.compile(r"(?i)(?<=\d) ?(x|pcs?|pieces?|ea|each|units?|stk|stück|st|pzas?|uds?|un|件|个)\.?$")


class Conventions(Struct):
    """How a file writes things, and what is known beside the cells. Names are under their lower case."""

    notation: Notation
    dates: Dates
    options: ReadOptions
    has_start: bool = False
    machines: dict[str, str] = {}
    families: dict[str, str] = {}

    def family(self, name: str) -> str:
        """The first spelling, since Steel after steel needs no changeover."""
        return self.families.setdefault(unicodedata.normalize("NFKC", name).casefold(), name)


class OrderReader:
    """Reads the cells under one header. Afterwards, `reading` says how they were taken."""

    def __init__(self, header: Header, cells: Sequence[Cell], conventions: Conventions, times: Times) -> None:
        self._header, self._cells, self._conventions, self._times = header, cells, conventions, times
        self._as_time = ValueReader(replace(header, field="base_time"), conventions.notation, times)
        self._as_number = ValueReader(replace(header, field=None), conventions.notation, times)
        self._priorities = Priorities(
            cells if header.field in ("priority", "weight") else (), conventions.options
        )
        self._kinds: dict[str, None] = {}
        self._date_column = DateColumn(header, cells, conventions.dates, conventions.has_start)
        readers: dict[str | None, Callable[[Cell], Any]] = {
            "due_date": self._moment,
            "release_date": self._moment,
            "setup_time": self._duration,
            "weight": self._weight,
            "priority": self._priorities,
            "quantity": self._quantity,
            "machines": self._machines,
            "previous_machine": lambda cell: self._machine(text_of(cell)),
            "family": lambda cell: conventions.family(text_of(cell)),
        }
        self._read = readers[header.field]

    def __call__(self, cell: Cell) -> Any:
        if isinstance(cell, Unusable) and cell.is_error:
            raise Unreadable(cell.problem)
        return None if cell in NOTHING else self._read(cell)

    @property
    def reading(self) -> str:
        if self._header.field == "machines":
            return listing([*self._conventions.machines.values()])
        weights = sorted(self._priorities.seen.items(), key=lambda pair: pair[1])[:8]
        return ", ".join(
            f"{name} {weight:g}" if name[-1].isalpha() else f"{name} as {weight:g}"
            for name, weight in weights
        ) or " and ".join(self._kinds)

    def _moment(self, cell: Cell) -> float | str:
        """ISO text for a date, or else working time since the start."""
        text = text_of(cell)
        if moment := self._date_column(cell):
            self._kinds["dates"] = None
            return iso(moment)
        if self._date_column.expects_dates and re.fullmatch(r"\d\d?:\d\d(:\d\d)?", text):
            raise Unreadable(
                "is a time with no day; write it like 2026-12-28 14:00, or put (h) in the header"
            )
        try:
            value = self._duration(cell)
        except Unreadable:
            if (looks_numeric(cell) and text.count(".") < 2) or re.fullmatch(r"[\d.,]+ ?[^\W\d]{1,2}", text):
                raise
            raise Unreadable(NO_DATE) from None
        self._kinds["working time since the start"] = None
        return value

    def _duration(self, cell: Cell) -> float:
        value: float = self._as_time(cell)
        if self._times.unit is None and (time_unit(self._header.unit) or has_unit(cell)):
            raise Unclear("has a unit, but the jobs' times have none; give theirs with --time-unit")
        return value

    def _weight(self, cell: Cell) -> Any:
        is_word = isinstance(cell, str) and any(map(str.isalpha, cell)) and not looks_numeric(cell)
        is_rank = self._conventions.options.priority_one and "prio" in key_of(self._header.text)
        return self._priorities(cell) if is_word or is_rank else self._as_number(cell)

    def _quantity(self, cell: Cell) -> Any:
        if (quantity := self._as_number(_PIECES.sub("", cell) if isinstance(cell, str) else cell)) < 0:
            raise Unreadable("is negative; give 0 or more")
        return quantity

    def _machines(self, cell: Cell) -> list[str] | dict[str, float] | None:
        text = text_of(cell)
        if text.casefold() in self._conventions.machines:
            return [self._machine(text)]
        if key_of(text) in _ANY_MACHINE:
            return None
        if key_of(text) in ("na", "tbd") or isinstance(cell, Unusable) or re.fullmatch(r"\d+\.\d+", text):
            raise Unreadable(
                "names no machine; list them as text like L1, L2, or leave the cell empty for any"
            )
        names = split_machines(text)
        if isinstance(names, dict):
            return {self._machine(name): factor for name, factor in names.items()}
        return list(dict.fromkeys(map(self._machine, names)))

    def _machine(self, name: str) -> str:
        """One spelling for l1 and L1. Among machines called M1 and M2, a 2 is M2."""
        known = self._conventions.machines
        if name.isdigit() and name not in known and f"m{name}" in known:
            return known[f"m{name}"]
        return known.setdefault(name.casefold(), name)

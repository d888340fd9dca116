"""A column of due or release dates, in which the other cells help to tell what one means."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property

from producer.reading.cells import Cell, text_of
from producer.reading.tables.dates import Dates
from producer.reading.tables.headers import Header
from producer.reading.tables.numbers import Unclear, Unreadable, looks_numeric
from producer.reading.tables.units import time_unit

_SERIALS_OF_THIS_CENTURY = range(36_526, 73_051)


class DateColumn:
    def __init__(self, header: Header, cells: Sequence[Cell], dates: Dates, has_start: bool) -> None:
        self._header, self._cells, self._dates = header, cells, dates
        self.expects_dates = has_start and not time_unit(header.unit)

    def __call__(self, cell: Cell) -> date | None:
        moment = self._as_written(cell)
        if not isinstance(moment, datetime):
            return moment
        if self._has_only_days:
            return moment.date()
        is_utc = self._header.unit.upper() in ("UTC", "GMT")
        return moment.replace(tzinfo=UTC) if is_utc and not moment.tzinfo else moment

    def _as_written(self, cell: Cell) -> date | None:
        moment = self._dates(cell)
        if not moment and self._has_numbered_days and (moment := numbered_day(text_of(cell))):
            self._dates.numbered_day = (
                self._dates.numbered_day or f"{text_of(cell)} is read as the date {moment}"
            )
        return moment

    @cached_property
    def _has_numbered_days(self) -> bool:
        """Beside 480, a 43200 is minutes too."""
        figures = (text_of(cell) for cell in self._cells if looks_numeric(cell))
        return self.expects_dates and all(numbered_day(text) or text.count(".") > 1 for text in figures)

    @cached_property
    def _has_only_days(self) -> bool:
        """Exports give plain days the time 00:00, and a job due on a day has until its end."""
        for cell in self._cells:
            with suppress(Unreadable, Unclear):
                if isinstance(moment := self._as_written(cell), datetime) and moment.time() != time():
                    return False
        return True


def numbered_day(text: str) -> date | None:
    """20261228, or a spreadsheet's count of days in a cell that has lost its format."""
    if re.fullmatch(r"20\d{6}", text):
        with suppress(ValueError):
            return date.fromisoformat(text)
    if not re.fullmatch(r"\d{5}([.,]\d+)?", text) or int(text[:5]) not in _SERIALS_OF_THIS_CENTURY:
        return None
    minutes = round(float(text.replace(",", ".")) * 24 * 60)
    moment = datetime.fromisoformat("1899-12-30") + timedelta(minutes=minutes)
    return moment if moment.time() != time() else moment.date()

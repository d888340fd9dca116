"""Times written as 1.5, 1:30, 90 min or 1h 30m, brought to one unit for the whole table."""

import re
from collections.abc import Iterable
from functools import cached_property

from producer.reading.cells import Cell, Formatted, text_of
from producer.reading.options import ReadOptions
from producer.reading.tables.numbers import Notation, Unclear, Unreadable, plain_form
from producer.reading.tables.units import SECONDS, TIME_UNITS, time_unit

_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?(?:[.,](\d+))? ?([a-z]*)")
_PART = re.compile(r"(\d[\d.,]{0,40}) ?([a-zí\u4e00-\u9fff]+)\.? ?")
_HOURS_AND_MINUTES = re.compile(r"\d+ ?h ?[0-5]\d")
_HAS_UNIT = re.compile(r"\d ?(:\d|[a-df-zA-DF-Z秒分小天])")


class Times:
    """`written` is the unit in the header of the table's times, and `cells` are those times."""

    def __init__(self, written: str, cells: Iterable[Cell], notation: Notation, options: ReadOptions) -> None:
        self._notation, self._options = notation, options
        self._stated = options.time_unit or time_unit(written)
        self._clock = options.clock or ("m:ss" if written.casefold() in ("m:ss", "mm:ss") else None)
        self._with_units = [text_of(cell) for cell in cells if has_unit(cell)]
        self.has_converted = False

    @cached_property
    def unit(self) -> str | None:
        """The unit of the schedule: the one that is stated, or that all cells name, or else hours."""
        if self._stated or not self._cell_units:
            return self._stated
        if self._cell_units == {"clock"}:
            return "min" if self._clock == "m:ss" else "h"
        return (
            next(iter(self._cell_units & {*SECONDS, "d", "wk"}), "h") if len(self._cell_units) == 1 else "h"
        )

    def plain(self, value: float, written: str) -> float:
        """A bare number, from a column whose header gives the unit `written`."""
        unit = time_unit(written) if written else None
        if unit and ":" in written and not value.is_integer():
            raise Unreadable(
                f"stands under {written} but has no colon; write it like 1:30, or head it ({unit})"
            )
        if unit is None and self._stated is None and self.unit and value:
            raise Unclear(
                f"has no unit, but stands beside {self._with_units[0]!r}; "
                "put the unit in the header, as in duration (min), or give --time-unit"
            )
        return self._converted(value, unit) if unit else value

    def spelled(self, text: str, written: str) -> float | None:
        """A time that brings its own unit, or None if the text is not of that kind."""
        if not (parts := self._parts(text)):
            return None
        if parts[0][1] == "clock":
            first, second = ("h", "min") if self._clock_for(written) == "h:mm" else ("min", "s")
            parts = [(parts[0][0], first), (parts[1][0], second)]
        values = [(self._notation.amount(digits)[0], unit) for digits, unit in parts]
        if len(values) > 1 and all(unit in SECONDS for _, unit in values):
            values = [(sum(value * SECONDS[unit] for value, unit in values), "s")]
        return sum(self._converted(value, unit) for value, unit in values)

    @cached_property
    def _cell_units(self) -> set[str]:
        kinds = [self._parts(text) for text in self._with_units]
        return {"several" if len(parts) > 2 else unit for parts in kinds for _, unit in parts}

    def _parts(self, text: str) -> list[tuple[str, str]]:
        """Digits and their units. Both halves of a bare 1:30 have the unit "clock"."""
        text = plain_form(text[:100]).casefold()
        if clock := _CLOCK.fullmatch(text):
            *numbers, fraction, suffix = clock.groups("")
            numbers = [number for number in numbers if number]
            if fraction:  # padded, so that it cannot pass for a group of thousands
                numbers[-1] += f"{self._notation.chosen_mark or '.'}{fraction:0<4}"
            units = {"": ["clock"] * 2, "h": ["h", "min"], "min": ["min", "s"]}.get(
                TIME_UNITS.get(suffix, suffix)
            )
            if len(numbers) == 3 and units:
                units = ["h", "min", "s"]
            return list(zip(numbers, units, strict=True)) if units else []
        if _HOURS_AND_MINUTES.fullmatch(text):
            text += "min"
        parts = _PART.findall(text)
        if _PART.sub("", text) or not all(unit in TIME_UNITS for _, unit in parts):
            return []
        return [(digits, TIME_UNITS[unit]) for digits, unit in parts]

    def _clock_for(self, written: str) -> str:
        if self._clock:
            return self._clock
        unit = time_unit(written) or self._stated
        # In text, 45:30 beside 1:02:10 may be minutes. A workbook has already taken it for hours.
        is_mixed = self._notation.delimiter and unit is None and self._cell_units - {"clock", "h"}
        if is_mixed or unit in ("min", "s"):
            raise Unclear(
                "could be hours and minutes, or minutes and seconds; give --clock h:mm or --clock m:ss"
            )
        return "h:mm"

    def _converted(self, value: float, unit: str) -> float:
        if self.unit in (None, unit):
            return value
        if unit not in SECONDS or self.unit not in SECONDS:
            raise Unreadable(
                f"is in {unit} but the schedule is in {self.unit}, and a working day has no fixed length; "
                "give all times in one unit"
            )
        self.has_converted = True
        return value * SECONDS[unit] / SECONDS[self.unit]


def has_unit(cell: Cell) -> bool:
    return bool(
        _HAS_UNIT.search(cell) if isinstance(cell, str) else isinstance(cell, Formatted) and cell.unit
    )

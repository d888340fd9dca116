"""Read a table's columns, and the settings that go with it, into values."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from omegaplan.errors import UsageError
from omegaplan.model.scalars import shorten
from producer.reading.cells import Cell, text_of
from producer.reading.tables.headers import Header
from producer.reading.tables.numbers import Unclear, Unreadable
from producer.reading.tables.order_settings import holidays_of, json_in, machines_in, shifts_of, start_of
from producer.reading.tables.order_values import Conventions, OrderReader
from producer.reading.tables.settings import Setting
from producer.reading.tables.table import Column, Table
from producer.reading.tables.times import Times
from producer.reading.tables.units import time_unit
from producer.reading.tables.values import ValueReader
from producer.reading.tables.vocabulary import ORDER_COLUMNS, RESOURCE_MODELS

_RESOURCE_BOUNDS = ("min_resource", "max_resource")


class Values(Struct):
    """A value for each cell. One that could not be read is None, and has a problem under its index."""

    values: list[Any]
    problems: dict[int, str]


class FieldReader:
    def __init__(self, table: Table, conventions: Conventions) -> None:
        self._table, self._conventions = table, conventions
        self.has_start, self.family = conventions.has_start, conventions.family
        timed = [column for column in map(table.column, ("base_time", "curve", "compression")) if column]
        written = next((column.header.unit for column in timed if time_unit(column.header.unit)), "")
        cells = [cell for column in timed if column.header.field != "curve" for cell in column.cells]
        self.times = Times(written, cells, conventions.notation, conventions.options)
        self._check_units(time_unit(written))

    def column(self, column: Column, table: Table | None = None) -> Values:
        reader = self._reader(column.header, column.cells)
        try:
            values = _read(reader, column.cells)
        except Unclear as error:
            problem, job = error.args
            raise (table or self._table).refusal(problem, [job], column) from None
        column.reading = reader.reading if isinstance(reader, OrderReader) else ""
        return values

    def whole_column(self, table: Table, column: Column, field: str) -> list[Any]:
        """A column of another table, read as `field` is. A bad cell there spoils every instance."""
        read = self.column(replace(column, header=replace(column.header, field=field)), table)
        for row, problem in read.problems.items():
            raise table.refusal(problem, [row], column)
        return read.values

    def setting(self, setting: Setting) -> Values:
        header, cells, dates = setting.header, setting.cells, self._conventions.dates
        readers: dict[str | None, Callable[[Cell], Any]] = {
            "start": lambda cell: start_of(cell, dates),
            "timezone": text_of,
            "shifts": shifts_of,
            "holidays": lambda cell: holidays_of(cell, dates),
            "machines": lambda _: machines_in(setting.cells),
        }
        if header.field == "weights" and len(cells) == 1:
            cells = listed(cells[0])
        elif header.field == "changeovers" and text_of(cells[0]).startswith("{"):
            readers["changeovers"] = lambda cell: json_in(text_of(cell))
        elif header.field == "changeovers":
            header = replace(header, field="setup_time")
        try:
            return _read(readers.get(header.field) or self._reader(header, cells), cells)
        except Unclear as error:
            raise UsageError(f"{setting.place}: {error.args[0]}") from None

    def _reader(self, header: Header, cells: Sequence[Cell]) -> Callable[[Cell], Any]:
        if header.field in ORDER_COLUMNS:
            return OrderReader(header, cells, self._conventions, self.times)
        return ValueReader(header, self._conventions.notation, self.times)

    def _check_units(self, written: str | None) -> None:
        """Refuse the mixes of units that no factor can mend."""
        table, unit = self._table, self.times.unit
        for column in filter(None, map(table.column, RESOURCE_MODELS)):
            if written not in (None, unit) and not time_unit(column.header.unit):
                problem = f"its times could be in {written} or in {unit}; leave out --time-unit"
                raise table.refusal(f"{problem}, or put the unit in its header", column=column)
        workload = table.column("workload")
        if workload and unit and time_unit(workload.header.unit) not in (None, unit):
            problem = f"it is in {workload.header.unit} but times are in {unit}; give both in the same unit"
            raise table.refusal(problem, column=workload)
        low, high = map(table.column, _RESOURCE_BOUNDS)
        if low and high and low.header.unit and high.header.unit:
            first, second = (time_unit(c.header.unit) or c.header.unit.casefold() for c in (low, high))
            if first != second and not {first, second} & {"umin", "umax", "u_min", "u_max"}:
                problem = f"it is in {second} but min_resource is in {first}; give both in the same unit"
                raise table.refusal(problem, column=high)


def listed(cell: Cell) -> list[Cell]:
    """The numbers of a list in one cell. Commas part them only if nothing else does."""
    if not isinstance(cell, str):
        return [cell]
    text = cell.strip("[]() ")
    between = r"\s*[;|\n]\s*" if re.search(r"[;|\n]", text) else r",?\s+" if " " in text else ","
    return [part for part in re.split(between, text) if part]


def _read(reader: Callable[[Cell], Any], cells: Sequence[Cell]) -> Values:
    read = Values([], {})
    for index, cell in enumerate(cells):
        try:
            read.values.append(reader(cell))
        except Unreadable as error:
            read.values.append(None)
            read.problems[index] = f"{shorten(text_of(cell))} {error}"
        except Unclear as error:
            raise Unclear(f"{shorten(text_of(cell))} {error}", index) from None
    return read

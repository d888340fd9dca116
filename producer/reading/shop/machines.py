"""A sheet with a row for each machine."""

from collections.abc import Callable
from typing import Any

from omegaplan.errors import UsageError
from producer.reading.cells import Sheet, text_of
from producer.reading.context import Context
from producer.reading.tables.fields import FieldReader
from producer.reading.tables.headers import Header, name_and_unit
from producer.reading.tables.layout import table_under
from producer.reading.tables.order_vocabulary import ORDER_NAMES
from producer.reading.tables.table import Column, Table
from producer.reading.tables.vocabulary import key_of, keyed
from producer.reading.wording import listing

_NAMES = keyed(
    {
        "name": "id, code, name, workstation name, bezeichnung, nom, nombre, nome, 名称",
        "speed": "speed, relative speed, speed factor, efficiency, time efficiency, geschwindigkeit, "
        "vitesse, velocidad, velocidade, 速度, 效率",
        "experience": "experience, erfahrung, expérience, experiencia, 经验",
        "available_from": "available from, available, free from, free at, ready, verfügbar ab, frei ab, "
        "disponible à partir de, disponible desde, disponível a partir de, 可用时间",
        "family": "set up for, current family, current setup, gerüstet für",
    },
    0,
    1,
)
# Each is read as the job field of its kind is.
_READ_AS = {
    "speed": "schedule_weight",
    "experience": "experience",
    "available_from": "release_date",
    "family": "family",
}


def machine_table(sheet: Sheet, context: Context) -> Table:
    sheet.check_size()
    counts = [sum(bool(_recognise(text_of(cell)).field) for cell in row) for row in sheet.rows[:20]]
    table, _ = table_under(sheet, counts.index(max(counts)), False, _recognise, context, has_own_header=True)
    if not (table.column("name") and table.numbers):
        raise UsageError(
            f"{sheet.label}: it lists no machines under a header; write a first row such as machine,speed"
        )
    return table


def machine_names(table: Table) -> list[str]:
    """A sheet may have a code and a name for each machine. The first of those columns counts."""
    column = next(column for column in table.columns if column.header.field == "name")
    if "" in column.cells:
        raise table.refusal("the machine has no name; fill in the cell", [column.cells.index("")], column)
    return list(map(text_of, column.cells))


def read_machines(table: Table, reader: FieldReader, note: Callable[[str], None]) -> list[dict[str, Any]]:
    machines: list[dict[str, Any]] = [{"name": name} for name in machine_names(table)]
    used = [table.column("name")]
    for field, kind in _READ_AS.items():
        if column := table.column(field):
            used.append(column)
            for machine, value in zip(machines, _values(table, column, kind, reader), strict=True):
                machine.update({} if value is None else {field: value})
    if others := [
        c.header.text or table.column_place(c) for c in table.columns if c not in used and not c.is_empty
    ]:
        note(f"{table.label}: skipped {listing(others)}; a machine has a name, {listing([*_READ_AS])}")
    return machines


def _values(table: Table, column: Column, kind: str, reader: FieldReader) -> list[Any]:
    values = reader.whole_column(table, column, kind)
    is_efficiency = "efficiency" in column.header.text.casefold() or "效率" in column.header.text
    if is_efficiency and all(value is None or value >= 10 for value in values):
        return [value and value / 100 for value in values]  # ERP systems give 100 for the usual speed
    return values


def _recognise(text: str) -> Header:
    name, unit = name_and_unit(text)
    field = (_NAMES.get(key_of(name)) or ORDER_NAMES.get(key_of(name)) or ("",))[0]
    field = "name" if field == "machines" else field
    return Header(text, field if field in ("name", *_READ_AS) else None, unit=unit)

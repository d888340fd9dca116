"""How a table was understood, for `omegaplan check`."""

from producer.reading.cells import Sheet, text_of
from producer.reading.context import ColumnDescription, Description, Row
from producer.reading.source import Source
from producer.reading.tables.settings import Setting
from producer.reading.tables.table import Column, Table
from producer.reading.wording import listing

_DELIMITER_NAMES = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "space"}
_FIRST_ROWS = 10
_MEANINGS = {
    None: "attribute",
    "learning_rate": "learning_curve, or learning_index if negative",
    "priority": "weight",
    "quantity": "quantity, which multiplies base_time",
}


def facts_of(
    source: Source, sheet: Sheet, table: Table, time_unit: str | None, settings: list[Setting]
) -> dict[str, str]:
    facts = {"format": sheet.format}
    if sheet.delimiter:
        facts["encoding"] = source.encoding or "utf-8"
        facts["delimiter"] = _DELIMITER_NAMES.get(sheet.delimiter, repr(sheet.delimiter))
    ends = dict.fromkeys(table.job_places([job]) for job in (0, len(table.numbers) - 1))
    facts["jobs"] = " to ".join(ends)
    if time_unit:
        facts["time unit"] = time_unit
    for setting in settings:
        name = f"{setting.header.field}{f' of {setting.instance}' if setting.instance else ''}"
        facts[name] = listing([text_of(cell) for cell in setting.cells])
    return facts


def describe_table(table: Table, facts: dict[str, str]) -> Description:
    columns = [
        ColumnDescription(
            table.column_place(column),
            column.header.text,
            _meaning(column),
            column.place,
            column.header.field,
            column.offer,
        )
        for column in table.columns
    ]
    rows = [shown_row(table, job) for job in range(min(_FIRST_ROWS, len(table.numbers)))]
    return Description(table.label, facts, columns, rows)


def shown_row(table: Table, job: int) -> Row:
    return Row(table.numbers[job], [text_of(column.cells[job]) for column in table.columns])


def _meaning(column: Column) -> str:
    if column.offer == "quantity":
        return "attribute; a quantity with --per-unit"
    if column.offer:
        return f"attribute; {_MEANINGS.get(column.offer, column.offer)} with --orders"
    field = column.header.field
    return f"{_MEANINGS.get(field, field)}{column.reading and f': {column.reading}'}"

"""How a table was understood, for `omegaplan check`."""

from producer.reading.cells import Sheet, text_of
from producer.reading.context import ColumnDescription, Description
from producer.reading.source import Source
from producer.reading.tables.headers import Header
from producer.reading.tables.settings import Setting
from producer.reading.tables.table import Table
from producer.reading.wording import listing

_DELIMITER_NAMES = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "space"}


def describe(
    source: Source, sheet: Sheet, table: Table, time_unit: str | None, settings: list[Setting]
) -> Description:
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
    columns = [
        ColumnDescription(table.column_place(column), column.header.text, _meaning(column.header))
        for column in table.columns
    ]
    return Description(table.label, facts, columns)


def _meaning(header: Header) -> str:
    if header.field == "learning_rate":
        return "learning_curve, or learning_index if negative"
    return header.field or "attribute"

"""Settings typed below or beside the jobs, where they would pass for a job or an attribute."""

from producer.reading.cells import Cell, text_of
from producer.reading.options import flag
from producer.reading.tables.numbers import looks_numeric
from producer.reading.tables.settings import unpaired
from producer.reading.tables.table import Column, Table
from producer.reading.tables.vocabulary import CHOSEN, SETTING_COLUMNS, key_of

# Only their own names, since jobs may well be called δ and ε.
_SETTINGS = {key_of(field): field for field in SETTING_COLUMNS if field != "weights"}
_JOBS_SEARCHED_AT_EACH_END = 30


def refuse_stray_settings(table: Table) -> None:
    for column, following in zip(table.columns, [*table.columns[1:], None], strict=True):
        if not column.header.is_carried:
            _check_header(table, column, following)
            _check_cells(table, column, following)


def _check_header(table: Table, column: Column, following: Column | None) -> None:
    name, *value = unpaired(column.header.text)
    if (field := _field(name)) and column.is_empty:
        beside = following.header.text if following and not following.header.field else ""
        if value or looks_numeric(beside) or (beside and field == "objective"):
            raise table.refusal(_problem(table, field), column=column)


def _check_cells(table: Table, column: Column, following: Column | None) -> None:
    header, jobs = column.header, range(len(table.numbers))
    if header.field is None:
        escape = f"--attribute {header.text!r} to carry it along" if header.text else ""
    elif header.field in ("id", "instance") and header.rank != CHOSEN:
        escape = f"--column {header.field}={header.text!r} if it is a name"
    else:
        return
    for job in sorted({*jobs[:_JOBS_SEARCHED_AT_EACH_END], *jobs[-_JOBS_SEARCHED_AT_EACH_END:]}):
        name, *value = unpaired(column.cells[job])
        if (field := _field(name)) and (value or (following and following.cells[job] != "")):
            raise table.refusal(_problem(table, field) + (escape and f", or {escape}"), [job], column)


def _field(name: Cell) -> str | None:
    return _SETTINGS.get(key_of(text_of(name)))


def _problem(table: Table, field: str) -> str:
    home = "give it a row of its own" if table.is_transposed else "move it above the header"
    return f"the setting {field} stands among the jobs; {home}, or remove it and give {flag(field)}"

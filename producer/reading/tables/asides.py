"""Rows among the jobs that are no jobs: units, totals, remarks, rules, and the header once more."""

import re
from collections import defaultdict

from msgspec.structs import replace

from producer.reading.cells import text_of
from producer.reading.context import Context
from producer.reading.tables.numbers import looks_numeric
from producer.reading.tables.order_vocabulary import MASS
from producer.reading.tables.table import Column, Table
from producer.reading.tables.totals import total_rows
from producer.reading.tables.units import CURRENCIES, time_unit
from producer.reading.tables.vocabulary import TIME_FIELDS

_RULE = re.compile(r"[-=_*~`:+\s]*")


def drop_asides(table: Table, context: Context) -> None:
    times = [column for column in table.columns if column.header.field in TIME_FIELDS]
    skipped: dict[str, list[int]] = defaultdict(list)
    for job in range(len(table.numbers)):
        # A row with a time is a job or a total, and most rows are settled by this one look.
        if any(looks_numeric(column.cells[job]) for column in times):
            continue
        if kind := _aside_kind(table, job, times):
            skipped[kind].append(job)
    _drop(table, skipped, context)


def drop_totals(table: Table, context: Context) -> None:
    _drop(table, {"a total": total_rows(table, context)}, context)


def _drop(table: Table, skipped: dict[str, list[int]], context: Context) -> None:
    for kind, jobs in skipped.items():
        if jobs and kind != "nothing":
            context.note(f"{table.label}: skipped {table.job_places(jobs)}, as {kind}")
    table.drop({job for jobs in skipped.values() for job in jobs})


def _aside_kind(table: Table, job: int, times: list[Column]) -> str | None:
    filled = [(column, text_of(column.cells[job])) for column in table.columns if column.cells[job] != ""]
    if all(_RULE.fullmatch(text) for _, text in filled):
        return "nothing"
    if not any(column.header.text for column, _ in filled):
        return "standing under no header"
    if times and all(text_of(column.cells[job]) == column.header.text for column in times):
        return "the header again"
    if job == 0 and any(_is_unit(column, text) for column, text in filled):
        return _take_units(filled)
    if job == 0 and table.columns[0].cells[0] == "" and all(_is_measure(text) for _, text in filled):
        return _take_units(filled)
    column, first = filled[0]
    if first.startswith("# ") and column is table.columns[0]:
        return "a remark"
    stands_apart = job > 0 and table.numbers[job] > table.numbers[job - 1] + 1
    is_last = job == len(table.numbers) - 1
    if len(filled) == 1 and is_last and stands_apart and times and (":" in first or first.count(" ") >= 2):
        return "a remark"
    return None


def _is_unit(column: Column, text: str) -> bool:
    if column.header.field in TIME_FIELDS:
        return bool(time_unit(text) or re.fullmatch(r"[(\[]\D*[)\]]", text))
    return column.header.field not in (None, "id", "instance") and text.strip("()[]") in ("%", *CURRENCIES)


def _is_measure(text: str) -> bool:
    unit = text.strip("()[]")
    return bool(
        time_unit(unit) or MASS.fullmatch(unit) or unit.casefold() in ("pcs", "pieces", "units", "stk")
    )


def _take_units(filled: list[tuple[Column, str]]) -> str | None:
    if any(looks_numeric(text) for _, text in filled):
        return None
    for column, text in filled:
        if not (column.header.unit or _RULE.fullmatch(text)):
            column.header = replace(column.header, unit=text.strip("()[]"))
    return "the columns' units"

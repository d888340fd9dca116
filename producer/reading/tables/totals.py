"""Tell a total from a job, which may be called Total too."""

import math
import re
from collections.abc import Sequence

from producer.reading.cells import Cell
from producer.reading.context import Context
from producer.reading.tables.numbers import rough_values
from producer.reading.tables.table import Column, Table

_WORD = (
    r"(grand |sub-? ?)?"
    r"(totals?|totale|totaal|sum|summ[ae]|(ins)?gesamt(summe)?|somme|suma|razem|итого|合计|合計|σ|∑)"
)
_LABEL = re.compile(rf"(?i)({_WORD}( (time|hours|minutes|duration))?|average|avg|mean)( ?\(.*\))?[ :.]*")
_MENTION = re.compile(rf"(?i)\b{_WORD}\b|^(all|all jobs|all tasks|overall)[ :]*$")
_STATISTIC = re.compile(r"(?i)(count|median|min(imum)?|max(imum)?|(number of )?jobs)[ :.]*")
_ROUNDING = 1e-3


def total_rows(table: Table, context: Context) -> list[int]:
    """The closing rows that are labelled as totals, and any other that both looks and adds up like one."""
    count, end = len(table.numbers), _summary_start(table)
    ids, times = table.column("id"), table.column("base_time") or table.column("workload")
    watched = filter(None, dict.fromkeys([ids, table.column("instance"), *table.columns[:1]]))
    suspects = {
        job for column in watched for job, cell in enumerate(column.cells[:end]) if _has(_MENTION, cell)
    }
    if ids and end and ids.cells[end - 1] == "" and ids.cells[:end].count("") == 1:
        suspects.add(end - 1)
    inner = _adding_up(table, times, suspects) if times and suspects else []
    if times and 0 in suspects and _is_labelled(table, 0) and _is_sum(times.cells[0], times.cells[1:end]):
        inner.append(0)
    if kept := [job for job in sorted(suspects - {*inner}) if _is_labelled(table, job)]:
        context.note(f"{table.label}: kept {table.job_places(kept)}, which does not add up as a total would")
    # It takes three jobs above, since 1, 2 and 3 are no surprise.
    if times and end == count > 3 and not inner and _is_sum(times.cells[-1], times.cells[:-1]):
        last = table.job_places([count - 1])
        context.note(
            f"{table.label}: kept {last}, though it equals the sum of the rest; delete it if a total"
        )
    return [*inner, *range(end, count)]


def _summary_start(table: Table) -> int:
    """Where the closing totals begin. A job may be called Max, so statistics count only below a total."""
    start = len(table.numbers)
    for job in range(start - 1, 0, -1):
        if _is_labelled(table, job):
            start = job
        elif not _is_labelled(table, job, _STATISTIC):
            break
    return start


def _has(pattern: re.Pattern[str], cell: Cell) -> bool:
    return isinstance(cell, str) and bool(pattern.search(cell))


def _is_labelled(table: Table, job: int, label: re.Pattern[str] = _LABEL) -> bool:
    """A job with an id of its own may have a customer called Total."""
    ids = table.column("id")
    if ids and ids.cells[job] != "":
        columns = [ids]
    else:
        columns = [column for column in table.columns if ids or column.header.field]
    return any(isinstance(cell := column.cells[job], str) and label.fullmatch(cell) for column in columns)


def _adding_up(table: Table, times: Column, suspects: set[int]) -> list[int]:
    """The suspects that equal the sum of all jobs above, or of those since the last total."""
    totals: list[int] = []
    whole = part = (0.0, 0.0)  # under each decimal mark
    for job, cell in enumerate(times.cells[: max(suspects) + 1]):
        point, comma = rough_values(cell)
        # To equal one job above is no surprise, so it then takes the plain label.
        if job in suspects and (job - (totals[-1] if totals else -1) > 2 or _is_labelled(table, job)):
            pairs = zip((point, comma) * 2, (*whole, *part), strict=True)
            if any(value and math.isclose(value, total, rel_tol=_ROUNDING) for value, total in pairs):
                totals.append(job)
                part = 0.0, 0.0
                continue
        whole, part = (whole[0] + point, whole[1] + comma), (part[0] + point, part[1] + comma)
    return totals


def _is_sum(cell: Cell, others: Sequence[Cell]) -> bool:
    value, total = max(rough_values(cell)), 0.0
    for other in others:
        if (total := total + max(rough_values(other))) > 2 * value:
            return False  # which spares a long list from being added up
    return value > 0 and math.isclose(value, total, rel_tol=_ROUNDING)

"""Which column names the jobs, and what they are called when none does."""

import re
from collections import Counter
from collections.abc import Sequence

from omegaplan.model.job import Job
from producer.reading.cells import text_of
from producer.reading.context import Context
from producer.reading.overrides import asks_for_orders
from producer.reading.tables.headers import Header, is_spelled
from producer.reading.tables.table import Column, Table
from producer.reading.tables.vocabulary import FALLBACK, KINDS_OF_JOB, LOOSE, key_of

_ORDER_HEADER = re.compile("order|auftrag")
_KINDS_OF_JOB = frozenset(map(key_of, KINDS_OF_JOB.split(", ")))
_NUMBERED = re.compile(r"J\d+")


def settle_ids(table: Table, context: Context) -> None:
    """A "part" or a "product" that repeats is no id, and a first column with no header is one.

    An "order" that repeats may be a slip, and to lose all ids over it would undo a replan.
    """
    is_order_list = _is_order_list(table, context)
    for column in table.columns:
        if column.header.field == "id" and column.header.rank > FALLBACK and not is_order_list:
            column.header = Header(column.header.text)
    instance, first = table.column("instance"), table.columns[0]
    labels = instance.cells if instance else [""] * len(table.numbers)
    is_named = any(column.header.field == "id" and column.header.rank < FALLBACK for column in table.columns)
    if not (first.header.text or is_named):
        first.header = Header("", "id", LOOSE)
    repeating_orders = []
    for column in table.columns:
        if column.header.field == "id" and column.header.rank >= LOOSE:
            counts = Counter(zip(labels, column.cells, strict=True))
            if len(counts) < len(labels):
                is_order = column.header.rank < FALLBACK and _ORDER_HEADER.search(key_of(column.header.text))
                column.header = Header(column.header.text)
                [((_, cell), _)] = counts.most_common(1)
                if is_order and text_of(cell):
                    repeating_orders.append((column, text_of(cell)))
    if repeating_orders and not table.column("id"):
        column, order = repeating_orders[0]
        raise table.refusal(
            f"{column.header.text!r} would name the jobs, but {order!r} repeats; correct that, add a column "
            f"of job ids, {repeat_remedy(table, column)}",
            column=column,
        )
    if is_order_list:
        _prefer_order_numbers(table)


def _is_order_list(table: Table, context: Context) -> bool:
    """Elsewhere a Reference stays an attribute, since stored runs and plans know those jobs by their row."""
    times = table.column("base_time")
    return asks_for_orders(context.options) or bool(times and times.header.rank >= FALLBACK)


def _prefer_order_numbers(table: Table) -> None:
    claims = [column for column in table.columns if column.header.field == "id"]
    if any(FALLBACK <= column.header.rank <= FALLBACK + 1 for column in claims):
        for column in claims:
            if column.header.rank >= LOOSE and key_of(column.header.text) in _KINDS_OF_JOB:
                column.header = Header(column.header.text)


def join_ids(table: Table, chosen: str) -> None:
    """With --column id=Order+Step, the cells SO-1 and 20 make the id SO-1/20."""
    parts = [
        next((column for column in table.columns if is_spelled(column.header.text, name)), None)
        for name in chosen.split("+")
    ]
    if len(parts) > 1 and all(parts):
        columns = list(filter(None, parts))
        rows = zip(*(column.cells for column in columns), strict=True)
        cells = ["/".join(text_of(cell) for cell in row if cell != "") for row in rows]
        table.columns.append(Column(Header(chosen, "id"), columns[0].place, cells))


def repeat_remedy(table: Table, column: Column) -> str:
    """What else to do about an id that repeats than to correct it."""
    others = [other for other in table.columns if other.header.text and not other.header.field]
    apart = (o for o in others if len(set(zip(column.cells, o.cells, strict=True))) == len(column.cells))
    joined = f"{column.header.text}+{next((other.header.text for other in apart), 'HEADER')}"
    return (
        f"join two columns with --column id={joined!r}, "
        f"or give --attribute {column.header.text!r} to have the jobs numbered"
    )


def name_by_place(table: Table, jobs: Sequence[Job], rows: Sequence[int]) -> bool:
    """Jobs with no id are J1, J2, …; but if the file's own J2 is another job, they take their row's name."""
    if table.column("id"):
        return False
    for column in table.columns:
        cells = (column.cells[row] for row in rows)
        if column.header.field or not all(
            isinstance(cell, str) and _NUMBERED.fullmatch(cell) for cell in cells
        ):
            continue
        if any(column.cells[row] != f"J{place}" for place, row in enumerate(rows, 1)):
            for job, row in zip(jobs, rows, strict=True):
                job.id = table.job_places([row])
            return True
    return False

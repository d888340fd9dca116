"""Settle what each column is: one claim wins each field, and the rest are carried along."""

import re
from collections import Counter

from msgspec.structs import replace

from producer.reading.cells import text_of
from producer.reading.context import Context
from producer.reading.tables.headers import Header, field_within, nearest_field, slip
from producer.reading.tables.table import Column, Table
from producer.reading.tables.units import time_unit
from producer.reading.tables.vocabulary import (
    CHOSEN,
    LOOSE,
    NOT_OPTIMISED,
    RESOURCE_MODELS,
    TIME_FIELDS,
    key_of,
)
from producer.reading.wording import listing

_UNIT_HEADER = re.compile("(time|duration|zeit)?(unit|uom|einheit|unite|unidad)")
_ORDER_HEADER = re.compile("order|auftrag")


def settle_columns(table: Table, has_default_cost: bool, context: Context) -> None:
    _check_chosen(table, context)
    filled = [column for column in table.columns if not column.is_empty]
    # With no times at all, their empty column is what the jobs' errors should point at.
    if any(column.header.field in TIME_FIELDS for column in filled):
        table.columns = filled
    unknown = [column for column in filled if not (column.header.field or column.header.is_carried)]
    _release_loose_names(table, has_default_cost)
    _settle_ids(table)
    for field in dict.fromkeys(column.header.field for column in table.columns):
        if field:
            _choose_one(table, field)
    for column in unknown:
        _refuse_near_miss(table, column)
        _take_time_unit(table, column)


def attribute_columns(table: Table, context: Context) -> dict[str, Column]:
    """The columns that are carried along, each under a name of its own."""
    carried: dict[str, Column] = {}
    for column in table.columns:
        if column.header.field is None and not column.is_empty:
            name = " ".join(column.header.text.split())
            if not name or name in carried:
                name = f"{name} ({table.column_place(column)})" if name else table.column_place(column)
            carried[name] = column
    if carried:
        note = f"{listing([*carried])} {'are' if len(carried) > 1 else 'is'} carried along and not optimised"
        if expected := [name for name in carried if NOT_OPTIMISED.search(key_of(name))]:
            note += f"; the schedule takes no account of the given {listing(expected)}"
        context.note(f"{table.label}: {note}")
    return carried


def _check_chosen(table: Table, context: Context) -> None:
    claimed = {column.header.field for column in table.columns if column.header.rank == CHOSEN}
    for field, header in context.options.columns.items():
        if field not in claimed:
            headers = listing([repr(column.header.text) for column in table.columns])
            raise table.refusal(f"--column names {header!r}, but the headers are {headers}; give one of them")


def _settle_ids(table: Table) -> None:
    """A "part" or a "product" that repeats is no id, and a first column with no header is one.

    An "order" that repeats may be a slip, and to lose all ids over it would undo a replan.
    """
    instance, first = table.column("instance"), table.columns[0]
    labels = instance.cells if instance else [""] * len(table.numbers)
    if not (first.header.text or table.column("id")):
        first.header = Header("", "id", LOOSE)
    repeating_orders = []
    for column in table.columns:
        if column.header.field == "id" and column.header.rank >= LOOSE:
            counts = Counter(zip(labels, column.cells, strict=True))
            if len(counts) < len(labels):
                column.header = Header(column.header.text)
                [((_, cell), _)] = counts.most_common(1)
                if _ORDER_HEADER.search(key_of(column.header.text)) and text_of(cell):
                    repeating_orders.append((column, text_of(cell)))
    if repeating_orders and not table.column("id"):
        column, order = repeating_orders[0]
        raise table.refusal(
            f"{column.header.text!r} would name the jobs, but {order!r} repeats; correct that, add a column "
            f"of job ids, or give --attribute {column.header.text!r} to have the jobs numbered",
            column=column,
        )


def _release_loose_names(table: Table, has_default_cost: bool) -> None:
    """In a plain list, "cost" is the job's own and "w" its weight: neither is about a resource."""
    prices = [column.header for column in table.columns if column.header.field == "resource_cost"]
    is_priced = has_default_cost or any(header.rank < LOOSE or header.is_letter for header in prices)
    uses_resource = any(
        column.header.field in RESOURCE_MODELS and (is_priced or column.header.rank < LOOSE)
        for column in table.columns
    )
    for column in table.columns:
        header = column.header
        if header.rank >= LOOSE and header.field not in ("id", "base_time") and not uses_resource:
            column.header = Header(header.text)


def _choose_one(table: Table, field: str) -> None:
    claims = [column for column in table.columns if column.header.field == field]
    # A job's code tells it apart more surely than its name.
    best, *others = sorted(
        claims, key=lambda column: (column.header.rank, "name" in key_of(column.header.text))
    )
    for other in others:
        # Which of "time" and "hours" holds the times is a guess; which column labels the jobs is harmless.
        is_tie = min(other.header.rank, LOOSE) == min(best.header.rank, LOOSE)
        if is_tie and field != "id" and list(map(text_of, best.cells)) != list(map(text_of, other.cells)):
            raise table.refusal(
                f"{best.header.text!r} in {table.column_place(best)} and {other.header.text!r} in "
                f"{table.column_place(other)} could both be {field}; "
                f"rename one, or choose with --column {field}={best.header.text!r}"
            )
        other.header = replace(other.header, field=None)


def _take_time_unit(table: Table, column: Column) -> None:
    """A column of units beside the times. An "m" there is as likely the metres of a quantity."""
    times = table.column("base_time")
    if not (times and _UNIT_HEADER.fullmatch(key_of(column.header.text))):
        return
    written = {text_of(cell) for cell in column.cells} - {"", "m"}
    if not written or not all(map(time_unit, written)):
        return
    if len({*map(time_unit, [*written, times.header.unit])} - {None}) > 1:
        raise table.refusal(
            f"the times are in several units ({listing(sorted(written))}); write each unit in its time's "
            f"cell, as in 90 min, or give --attribute {column.header.text!r} if these are not theirs",
            column=column,
        )
    times.header = replace(times.header, unit=times.header.unit or min(written))


def _refuse_near_miss(table: Table, column: Column) -> None:
    text = column.header.text
    near, within = nearest_field(text), field_within(text)
    field = near or within
    if field and not (table.column(field) and (field == "id" or not near)):
        raise table.refusal(f"{slip(text, field)}, or --attribute {text!r} to carry it along", column=column)

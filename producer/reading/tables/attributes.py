"""The columns that are carried along, and what a planner should know about them."""

import re
from collections.abc import Set

from producer.reading.cells import text_of
from producer.reading.context import Context
from producer.reading.overrides import needs_due_dates
from producer.reading.tables.date_spellings import readings
from producer.reading.tables.headers import name_and_unit
from producer.reading.tables.order_columns import counts_units
from producer.reading.tables.order_vocabulary import MASS, ORDER_NAMES
from producer.reading.tables.table import Column, Table
from producer.reading.tables.vocabulary import key_of
from producer.reading.wording import listing

# What a planner may expect to shape the schedule, beyond the names of an order list's columns.
_EXPECTED = re.compile(
    "due|deadline|deliver|release|arriv|weight|priorit|setup|changeover|machine|qty|quantity|"
    "preced|predec|depend|successor|vorganger|前置|紧前"
)
# These are read into another form, so the results keep them as they were written too.
_ALSO_KEPT = ("priority", "quantity")


def attribute_columns(table: Table, context: Context) -> dict[str, Column]:
    """The columns that are carried along, each under a name of its own."""
    carried: dict[str, Column] = {}
    for column in table.columns:
        if column.header.field in (None, *_ALSO_KEPT) and not column.is_empty:
            name = " ".join(column.header.text.split())
            if not name or name in carried:
                name = f"{name} ({table.column_place(column)})" if name else table.column_place(column)
            carried[name] = column
    if unused := {name: column for name, column in carried.items() if not column.header.field}:
        note = f"{listing([*unused])} {'are' if len(unused) > 1 else 'is'} carried along and not optimised"
        if expected := [name for name, column in unused.items() if column.offer or _is_expected(name)]:
            note += f"; the schedule takes no account of the given {listing(expected, len(expected))}"
        context.note(f"{table.label}: {note}{_remedies(table, unused, context)}")
    return carried


def _is_expected(header: str) -> bool:
    name, unit = name_and_unit(header)
    return bool(key_of(name) in ORDER_NAMES or _EXPECTED.search(key_of(header))) and not MASS.search(unit)


def _remedies(table: Table, unused: dict[str, Column], context: Context) -> str:
    offers = {column.offer: name for name, column in unused.items() if column.offer}
    quantity = None if counts_units(table, context) else offers.pop("quantity", None)
    remedies = ""
    if offers:
        option = _option_for(offers.keys(), context)
        dated = [unused[offers[field]] for field in ("due_date", "release_date") if field in offers]
        if any(map(_has_dates, dated)):
            option += " and --start"
        names = "them" if len(offers) == len(unused) > 1 else listing([*offers.values()])
        remedies += f". To use {names}, give {option}"
    is_due = "due_date" in offers or table.column("due_date")
    if not is_due and needs_due_dates(context.options):
        name = next((repr(name) for name, column in unused.items() if _has_dates(column)), "HEADER")
        remedies += f". No header names the due dates; choose their column with --column due_date={name}"
    if quantity:
        remedies += f". To multiply each time by {quantity}, give --per-unit"
    return remedies


def _option_for(fields: Set[str], context: Context) -> str:
    if "objective" in context.options.overrides or not fields & {"due_date", "weight", "priority"}:
        return "--orders"
    return f"--objective {'total_tardiness' if 'due_date' in fields else 'weighted_completion'}"


def _has_dates(column: Column) -> bool:
    return any(readings(text_of(cell)) for cell in column.cells[:200])

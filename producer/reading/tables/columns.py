"""Settle what each column is: one claim wins each field, and the rest are carried along."""

import re
from collections.abc import Collection

from msgspec.structs import replace

from producer.reading.cells import text_of
from producer.reading.context import Context
from producer.reading.tables.headers import Header, field_within, nearest_field, slip
from producer.reading.tables.ids import join_ids, settle_ids
from producer.reading.tables.order_columns import mark_offers
from producer.reading.tables.table import Column, Table
from producer.reading.tables.time_column import doubt_time_column, take_erp_unit, take_time_unit
from producer.reading.tables.vocabulary import CHOSEN, FALLBACK, LOOSE, RESOURCE_MODELS, TIME_FIELDS, key_of
from producer.reading.wording import listing

_TEXT_FIELDS = ("id", "instance", "objective")


def settle_columns(table: Table, defaults: Collection[str | None], context: Context) -> None:
    """`defaults` are the fields that an option or a setting gives to the jobs that lack them."""
    if "id" in context.options.columns and not any(
        c.header.field == "id" and c.header.rank == CHOSEN for c in table.columns
    ):
        join_ids(table, context.options.columns["id"])
    _check_chosen(table, context)
    filled = [column for column in table.columns if not column.is_empty]
    # With no times at all, their empty column is what the jobs' errors should point at.
    if any(column.header.field in TIME_FIELDS for column in filled):
        table.columns = filled
    unknown = [column for column in filled if not (column.header.field or column.header.is_carried)]
    _release_loose_names(table, "resource_cost" in defaults)
    _release_fallback_times(table, defaults)
    settle_ids(table, context)
    for field in dict.fromkeys(column.header.field for column in table.columns):
        if field:
            _choose_one(table, field)
    mark_offers(table)
    for column in unknown:
        if not column.offer:
            _refuse_near_miss(table, column)
        take_time_unit(table, column)
    doubt_time_column(table, context)
    take_erp_unit(table, context)


def _check_chosen(table: Table, context: Context) -> None:
    claimed = {column.header.field for column in table.columns if column.header.rank == CHOSEN}
    for field, header in context.options.columns.items():
        if field not in claimed:
            headers = listing([repr(column.header.text) for column in table.columns])
            raise table.refusal(f"--column names {header!r}, but the headers are {headers}; give one of them")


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
            column.header = Header(header.text, unit=header.unit)


def _release_fallback_times(table: Table, defaults: Collection[str | None]) -> None:
    timed = [column for column in table.columns if column.header.field in TIME_FIELDS]
    if any(column.header.rank < FALLBACK for column in timed) or any(
        field in defaults for field in TIME_FIELDS
    ):
        for column in timed:
            if column.header.rank >= FALLBACK:
                column.header = Header(column.header.text, unit=column.header.unit)


def _choose_one(table: Table, field: str) -> None:
    claims = [column for column in table.columns if column.header.field == field]
    # A job's code tells it apart more surely than its name.
    best, *others = sorted(
        claims, key=lambda column: (column.header.rank, "name" in key_of(column.header.text))
    )
    for other in others:
        # Which of "time" and "hours" holds the times is a guess; which column labels the jobs is harmless.
        is_tie = other.header.rank == best.header.rank or LOOSE <= best.header.rank < FALLBACK
        if is_tie and field != "id" and list(map(text_of, best.cells)) != list(map(text_of, other.cells)):
            raise table.refusal(
                f"{best.header.text!r} in {table.column_place(best)} and {other.header.text!r} in "
                f"{table.column_place(other)} could both be {field}; "
                f"rename one, or choose with --column {field}={best.header.text!r}"
            )
        other.header = replace(other.header, field=None)


def _refuse_near_miss(table: Table, column: Column) -> None:
    """No slip is a column of words where the field needs figures, or one beside the times or the ids."""
    text = column.header.text
    near, within = nearest_field(text), field_within(text)
    if not (field := near or within):
        return
    if field not in _TEXT_FIELDS and not any(re.search(r"\d", text_of(cell)) for cell in column.cells):
        return
    if not (table.column(field) and (field in ("id", "base_time") or not near)):
        raise table.refusal(f"{slip(text, field)}, or --attribute {text!r} to carry it along", column=column)

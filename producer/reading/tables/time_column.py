"""Doubts about which column holds the times, and in which unit."""

import re

from msgspec.structs import replace

from producer.reading.cells import text_of
from producer.reading.context import Context
from producer.reading.tables.headers import name_and_unit
from producer.reading.tables.numbers import looks_numeric
from producer.reading.tables.table import Column, Table
from producer.reading.tables.times import has_unit
from producer.reading.tables.units import time_unit
from producer.reading.tables.vocabulary import LOOSE, key_of
from producer.reading.wording import listing

_UNIT_HEADER = re.compile("(time|duration|zeit)?(unit|uom|einheit|unite|unidad)")
_ABOUT_WORK = re.compile("effort|work$|estimate|duration|aufwand|manday|manhour|personday")
_OF_THE_CALENDAR = ("day", "hour", "minute", "second")
# For each system that exports minutes and does not say so: its names for times, and columns that betray it.
_IN_MINUTES = {
    "Odoo": (
        {"expectedduration", "durationexpected"},
        {"workcenter", "workcenterid", "manufacturingorder", "realduration", "quantitytoproduce"},
    ),
    "ERPNext": ({"operationtime", "timerequired"}, {"workstation", "qtytomanufacture", "forquantity"}),
}


def doubt_time_column(table: Table, context: Context) -> None:
    """A "Day" is as often the day on which a job is done as the time that it takes."""
    times = table.column("base_time")
    if not times or times.header.rank < LOOSE:
        return
    text = times.header.text
    rivals = [
        column.header.text
        for column in table.columns
        if not (column.header.field or column.header.is_carried or column.offer)
        and _ABOUT_WORK.search(key_of(name_and_unit(column.header.text)[0]))
        and any(map(looks_numeric, column.cells))
    ]
    is_doubtful = text.casefold() in _OF_THE_CALENDAR
    if is_doubtful and rivals:
        raise table.refusal(
            f"the jobs' times could be {text!r} or {rivals[0]!r}; "
            f"choose with --column base_time={rivals[0]!r} or --column base_time={text!r}"
        )
    if is_doubtful or (rivals and not _ABOUT_WORK.search(key_of(text))):
        other = repr(rivals[0]) if rivals else "HEADER"
        context.note(f"{table.label}: took {text!r} as the times; --column base_time={other} says otherwise")


def take_erp_unit(table: Table, context: Context) -> None:
    times = table.column("base_time")
    if not times or times.header.unit or context.options.time_unit:
        return
    keys = {key_of(column.header.text) for column in table.columns}
    for system, (names, signs) in _IN_MINUTES.items():
        if key_of(times.header.text) in names and keys & signs and not any(map(has_unit, times.cells)):
            times.header = replace(times.header, unit="min")
            context.note(
                f"{table.label}: took the times as minutes, as in {system}; --time-unit says otherwise"
            )


def take_time_unit(table: Table, column: Column) -> None:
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

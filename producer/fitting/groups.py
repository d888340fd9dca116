"""Read records, from however many tables, and sort them into groups."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from omegaplan.errors import UsageError
from omegaplan.learning.records import Records
from producer.fitting.columns import Meanings, has_times
from producer.fitting.names import unified
from producer.fitting.readings import RATIO, Readings, readings
from producer.reading.context import Context
from producer.reading.records import read_records
from producer.reading.tables.table import Table


class Groups(NamedTuple):
    """`by` is the groups' header as the file spells it."""

    records: list[Records]
    by: str | None
    unit: str


class _Part(NamedTuple):
    table: Table
    readings: Readings
    groups: list[str | None]
    by: str | None


def read_groups(source: str | Path, by: str | None, context: Context) -> Groups:
    parts = list(_parts(source, by, context))
    first = parts[0].readings
    times = np.concatenate([part.readings.times for part in parts])
    order = np.concatenate([part.readings.order for part in parts])
    rows = np.concatenate([part.table.numbers for part in parts])
    tables = [part.table.label for part in parts for _ in part.table.numbers] if len(parts) > 1 else []
    members: dict[str | None, list[int]] = {}
    for place, group in enumerate(unified([group for part in parts for group in part.groups], context)):
        if group or by is None:
            members.setdefault(group, []).append(place)

    found = []
    for group, listed in members.items():
        places = np.array(listed)[np.argsort(order[listed], kind="stable")]
        places = places[~np.isnan(order[places])]
        # A unit whose time was not written down was still practice.
        units = order[places] if first.is_numbered else np.arange(1.0, len(places) + 1)
        is_timed = ~np.isnan(times[places])
        places, units = places[is_timed], units[is_timed]
        found.append(
            Records(group, units, times[places], rows[places], tables and [tables[at] for at in places])
        )
    if by is None and len(np.unique(found[0].units)) < 0.75 * len(found[0]):
        context.note("the unit numbers repeat; for a curve for each line or product, give --by COLUMN")
    if any(len(each) and each.units[0] > max(100, 0.9 * each.units[-1]) for each in found):
        context.note(
            "the unit numbers start so high that the records say little of the first unit; "
            "if they are serial numbers, ignore their column with --attribute HEADER"
        )
    return Groups(found, parts[0].by, first.unit or "")


def _parts(source: str | Path, by: str | None, context: Context) -> Iterator[_Part]:
    meanings = Meanings(by, context.options)
    tables = [
        (each, meanings.columns(each.table)) for each in read_records(source, meanings.for_reader, context)
    ]
    any_has_times = any(has_times(columns) for _, columns in tables)
    unit, first_kind = context.options.time_unit, None
    for records, columns in tables:
        table = records.table
        if any_has_times and not has_times(columns):
            context.note(f"skipped {table.label}: no header names the time taken")
            continue
        meanings.check(table, columns)
        read = readings(records, columns, unit)
        kind = (read.unit == RATIO, read.is_numbered, bool(read.order.any()))
        if kind != (first_kind := first_kind or kind):
            raise UsageError(
                f"{table.label}: it has {read.account}, unlike the table before it; "
                "give them the same columns, or fit one at a time"
            )
        unit = unit if read.unit == RATIO else read.unit
        context.note(f"{table.label}: {read.account}")
        named = columns.get("group")
        groups: list[str | None] = records.texts(named) if named else [None] * len(table.numbers)
        lacks_group = np.array([bool(named) and not group for group in groups])
        if skipped := np.flatnonzero(np.isnan(read.times + read.order) | lacks_group).tolist():
            context.note(f"{table.label}: skipped {table.job_places(skipped)}, where a cell is empty")
        yield _Part(table, read, groups, " ".join(named.header.text.split()) if named else None)

"""The figures in one table of records. NaN stands for an empty cell."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, time
from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats, Mask
from producer.reading.cells import Cell, text_of
from producer.reading.records import Records
from producer.reading.tables.date_spellings import time_of_day
from producer.reading.tables.table import Column
from producer.reading.tables.units import SECONDS
from producer.reading.tables.values import NOTHING

RATIO = "× planned"

_SECONDS = SECONDS | {"d": 86_400}
_AMOUNT = re.compile(r"-?(?!\d+\.\d\d?\.)[\d.,]*\d")  # but not 28.12.2026 or 2026.12.28
_ANY_DAY = date(2000, 1, 1)
_SHORTEST, _LONGEST = 1e-15, 1e15
_HIGHEST_UNIT = 1e10


class Readings(NamedTuple):
    """`order` is each record's unit number if `is_numbered`, and else only what it is sorted by."""

    times: Floats
    unit: str | None
    order: Floats
    is_numbered: bool
    account: str


def readings(records: Records, columns: dict[str, Column], unit: str | None) -> Readings:
    """The times are in `unit`, if that is given, or else shares of the planned ones."""
    names = {field: repr(column.header.text) for field, column in columns.items()}
    if "time" in columns:
        times, unit = _times(records, columns["time"], unit)
        account = f"times from {names['time']}"
    else:
        times, unit = _elapsed(records, columns["start"], columns["end"], unit)
        account = f"times from {names['start']} to {names['end']}"
    if "planned" in columns:
        times, unit = times / _times(records, columns["planned"], unit)[0], RATIO
        account += f" as a share of {names['planned']}"

    if "unit" in columns:
        units = _floats(records.numbers(columns["unit"]))
        problem = "is no unit number; count each group's units from 1"
        _refuse(records, (units < 1) | (units > _HIGHEST_UNIT), columns["unit"], problem)
        return Readings(times, unit, units, True, f"{account}, and unit numbers from {names['unit']}")
    order, ordered_by = np.zeros(len(times)), "the file"
    # A time of day cannot order records alone, since it starts again each day.
    for field in ("date", "start", "end"):
        if field in columns and not _has_times_of_day(columns[field]):
            order, ordered_by = _moments(records, columns[field]), names[field]
            if field == "date" and "start" in columns and not _has_amounts(columns["start"]):
                order = _refined(order, records, columns["start"])
            break
    return Readings(times, unit, order, False, f"{account}, and units counted in the order of {ordered_by}")


def _times(records: Records, column: Column, unit: str | None) -> tuple[Floats, str | None]:
    values, unit = records.times(column, unit)
    times = _floats(values)
    problem = "cannot be a unit's time; give one above 0, or empty the cell to skip the record"
    _refuse(records, (times < _SHORTEST) | (times > _LONGEST), column, problem)
    return times, unit


def _elapsed(records: Records, start: Column, end: Column, unit: str | None) -> tuple[Floats, str | None]:
    if _has_amounts(start):
        starts, unit = records.times(start, unit)
        elapsed = _floats(records.times(end, unit)[0]) - _floats(starts)
    else:
        if _has_times_of_day(start):
            seconds = (_times_of_day(records, end) - _times_of_day(records, start)) % _SECONDS["d"]
        else:
            seconds = _moments(records, end) - _moments(records, start)
        unit = unit if unit in _SECONDS else "h"
        elapsed = seconds / _SECONDS[unit or "h"]
    problem = "is not after the start; correct it, or empty the cell to skip the record"
    _refuse(records, (elapsed < _SHORTEST) | (elapsed > _LONGEST), end, problem)
    return elapsed, unit


def _refined(days: Floats, records: Records, start: Column) -> Floats:
    """The records of one day go by their starts."""
    starts = _times_of_day(records, start) if _has_times_of_day(start) else _moments(records, start)
    return days + np.argsort(np.argsort(starts, kind="stable")) / (2 * len(days))


def _moments(records: Records, column: Column) -> Floats:
    """Seconds, or for a column of plain numbers, such as days or weeks, those."""
    if _has_amounts(column):
        return _floats(records.numbers(column))
    return _floats([None if moment is None else _seconds(moment) for moment in records.dates(column)])


def _seconds(moment: date) -> float:
    exact = moment if isinstance(moment, datetime) else datetime.combine(moment, time())
    return (exact if exact.tzinfo else exact.replace(tzinfo=UTC)).timestamp()


def _times_of_day(records: Records, column: Column) -> Floats:
    """Seconds on some one day."""
    times = list(map(_time_in, column.cells))
    is_filled = np.array([cell not in NOTHING for cell in column.cells])
    seconds = _floats([_seconds(datetime.combine(_ANY_DAY, each)) if each else None for each in times])
    _refuse(records, is_filled & np.isnan(seconds), column, "is not a time of day; write it like 14:30")
    return seconds


def _time_in(cell: Cell) -> time | None:
    text = text_of(cell)
    return time() if text in ("24:00", "24:00:00") else time_of_day(text)


def _has_times_of_day(column: Column) -> bool:
    """The first cell decides, so that a later one that differs is the one refused."""
    return _time_in(next((cell for cell in column.cells if cell not in NOTHING), "")) is not None


def _has_amounts(column: Column) -> bool:
    return all(_AMOUNT.fullmatch(text_of(cell)) for cell in column.cells if cell not in NOTHING)


def _floats(values: Sequence[float | None]) -> Floats:
    return np.array(values, dtype=float)


def _refuse(records: Records, is_wrong: Mask, column: Column, problem: str) -> None:
    if is_wrong.any():
        row = int(is_wrong.argmax())
        raise records.table.refusal(f"{text_of(column.cells[row])[:60]!r} {problem}", [row], column)

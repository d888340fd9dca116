"""Each way to write the same records gives the same curve: 80%, from 10 for the first unit."""

import math
from datetime import datetime, timedelta

import pytest
import xlsxwriter

from omegaplan.errors import UsageError
from producer.fitting.fitter import fit
from producer.reading import ReadOptions

TIMES = {unit: 10 * unit ** math.log2(0.8) for unit in range(1, 15)}
MONDAY = datetime.fromisoformat("2026-01-05T20:00")


def day(unit, hours=0):
    return MONDAY + timedelta(days=unit, hours=hours)


def fitted(folder, text, by=None, **options):
    (folder / "records.csv").write_text(text)
    return fit(folder / "records.csv", by, options=ReadOptions(**options))


def table(header, row, order=TIMES):
    return "\n".join([header, *(row(unit, TIMES[unit]) for unit in order)])


def backwards(header, row):
    return table(header, row, reversed(TIMES))


FORMS = {
    "place in the file": table("time", lambda unit, time: f"{time}"),
    "a job list's header": table("job,base_time", lambda unit, time: f"J{unit},{time}"),
    "unit numbers with gaps": table("Unit no.,Hours", lambda unit, time: f"{unit},{time}", [9, 1, 4, 14, 2]),
    "German": backwards(
        "Datum;Dauer", lambda unit, time: f"{day(unit):%d.%m.%Y};{str(time).replace('.', ',')}"
    ),
    "start and end": backwards("Started,Finished", lambda unit, time: f"{day(unit)},{day(unit, time):%F %T}"),
    "past midnight": backwards(
        "Date,Start,End", lambda unit, time: f"{day(unit):%F},20:00,{day(unit, time):%T}"
    ),
    "AM and PM": backwards(
        "Date,Start,End", lambda unit, time: f"{day(unit):%F},8:00 PM,{day(unit, time):%I:%M:%S %p}"
    ),
    "until 24:00": table("Start,End", lambda unit, time: f"{day(unit, 4 - time):%T},24:00"),
    "a dash for an end": table(
        "Start,End", lambda unit, time: f"20:00,{day(unit, time):%T}" if unit != 3 else "20:00,-"
    ),
    "a dash for a number": table("Start,End", lambda unit, time: f"0,{time}") + "\n-,-",
    "dotted dates, year first": backwards("Date,Time", lambda unit, time: f"{day(unit):%Y.%m.%d},{time}"),
    "numbers as starts": backwards("start,end", lambda unit, time: f"{20 * unit},{20 * unit + time}"),
    "units in cells": table("Time (h)", lambda unit, time: f"{time * 60:.4f} min" if unit % 2 else f"{time}"),
    "planned times": table("Planned (min),Actual (h)", lambda unit, time: f"{60 * unit},{time * unit}"),
    "amounts and their unit": table("Units,Unit,Time", lambda unit, time: f"1,pcs,{time}"),
    "a title and a total": table("Our records\n\nJob,Time", lambda unit, time: f"J{unit},{time}")
    + f"\nTotal,{sum(TIMES.values())}",
    "a unit that was not timed": table("job,time", lambda unit, time: f"J{unit},{time if unit != 3 else ''}"),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_records(form, tmp_path):
    [curve] = fitted(tmp_path, FORMS[form]).curves
    assert (curve.first_time, curve.learning_curve) == pytest.approx((10, 0.8), rel=1e-3)


def test_columns_can_be_chosen_and_ignored(tmp_path):
    text = table("Hours,Spent,Planned", lambda unit, time: f"1,{time},{unit}")
    [curve] = fitted(tmp_path, text, columns={"time": "spent"}, attributes=("Planned",)).curves
    assert curve.learning_curve == pytest.approx(0.8)


def test_each_group_counts_its_own_units(tmp_path, caplog):
    text = table("Line,Time", lambda unit, time: f"007,{time}\nB,{2 * time}") + "\n,4\nC,"
    found = fitted(tmp_path, text, "line")
    assert (found.by, found["007"].first_time, found["B"].first_time) == pytest.approx(("Line", 10, 20))
    assert (found["C"].count, found["C"].finding) == (0, "too_few_records")
    assert "skipped rows 30 and 31, where a cell is empty" in caplog.text


def test_a_group_in_another_case_is_the_same_group(tmp_path, caplog):
    text = table("Line,Time", lambda unit, time: f"{'WEST' if unit == 1 else 'West'},{time}")
    assert [(curve.group, curve.count) for curve in fitted(tmp_path, text, "line").curves] == [("West", 14)]
    assert "counted 'WEST' as 'West'" in caplog.text


def test_sheets_continue_each_other_and_an_outlier_names_its_own(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "records.xlsx") as book:
        dates = book.add_format({"num_format": "yyyy-mm-dd"})
        for name, units in (("Late", range(8, 15)), ("Early", range(1, 8))):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["Date", "Hours"])
            sheet.write_column(1, 0, [day(unit).date() for unit in units], dates)
            sheet.write_column(1, 1, [TIMES[unit] * (2 if unit == 9 else 1) for unit in units])
        book.add_worksheet("Notes").write_column(0, 0, ["Remark", "All is well"])
    [outlier] = fit(tmp_path / "records.xlsx").curves[0].outliers
    assert (outlier.row, outlier.unit) == (3, 9)
    assert "Late" in outlier.table


@pytest.mark.parametrize(
    ("text", "by", "message"),
    [
        ("time\n5\n0\n4", None, "row 3, column A: '0' cannot be a unit's time"),
        ("unit,time\n1,5\n2,slow", None, "row 3, column B: .*slow.* is not a number"),
        ("unit,time\n0,5\n1,4", None, "row 2, column A: '0' is no unit number"),
        ("start,end\n2026-01-05 10:00,2026-01-05 09:00", None, "row 2, column B: .* is not after the start"),
        ("start,end\n10:00,2026-01-05 11:00", None, "row 2, column B: .* is not a time of day"),
        ("start,end\n10:00,11:00\n10:75,12:00", None, "row 3, column A: '10:75' is not a time of day"),
        ("start,end\n12:30,45:10", None, "row 2, column B: '45:10' is not a time of day"),
        ("time,hours\n5,4", None, "could both be the time; rename one, or choose with --column time="),
        ("time,unit\n5,h\n90,min", None, "the times are in several units"),
        ("job,planned\nA,5", None, "no header names the time taken"),
        ("line,time\nA,5", "crew", "--by names 'crew', but the headers are 'line' and 'time'"),
        ("line,time\nA,5\nA,4\nB,3", "line", "records.csv: too few records: the largest group has 2"),
        ("line,time\n,5\n,4", "line", "too few records"),
    ],
)
def test_bad_records_are_refused_by_place(text, by, message, tmp_path):
    with pytest.raises(UsageError, match=message):
        fitted(tmp_path, text, by)


def test_serial_numbers_for_units_get_a_note_and_a_sound_fit(tmp_path, caplog):
    [curve] = fitted(tmp_path, table("unit,time", lambda unit, time: f"{10**9 + unit},{time}")).curves
    assert "if they are serial numbers" in caplog.text
    assert curve.learning_index_interval[0] < curve.learning_index < curve.learning_index_interval[1]

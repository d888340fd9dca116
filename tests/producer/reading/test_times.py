import pytest


@pytest.mark.parametrize(
    ("header", "cells", "options", "times"),
    [
        ("time", ["1:30", "0:45", "26:00"], {}, [1.5, 0.75, 26]),
        ("time", ["1:30:00", "0:00:36"], {}, [1.5, 0.01]),
        ("time", ["90 min", "5min"], {}, [90, 5]),
        ("time", ["90 min", "1,5 h", "1h 30m", "1h30", "1:30 h"], {}, [1.5] * 5),
        ("time (h)", ["1:30", "2", "30 min"], {}, [1.5, 2, 0.5]),
        ("time [min]", ["1:30:00", "2", "1 hour"], {}, [90, 2, 60]),
        ("time (mm:ss)", ["1:30", "0:01.5"], {}, [1.5, 0.025]),
        ("duration_min", ["1:30", "2"], {"clock": "h:mm"}, [90, 2]),
        ("duration in seconds", ["1:30"], {"clock": "m:ss"}, [90]),
        ("Minutes", ["90"], {"time_unit": "h"}, [1.5]),
        ("time", ["1:30", "2"], {"time_unit": "h"}, [1.5, 2]),
        ("time (days)", ["2", "3 d"], {}, [2, 3]),
    ],
)
def test_times_come_to_one_unit(desk, header, cells, options, times):
    assert desk.times("\n".join([header, *cells]), **options) == times


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("time\n1:30\n45", "--time-unit"),
        ("time\n2 h\n45", "--time-unit"),
        ("time (min)\n1:30", "--clock"),
        ("time\n45:30\n1:02:10", "--clock"),
    ],
)
def test_a_time_that_could_be_two_things_names_the_option(desk, text, option):
    assert option in desk.refusal(text)


def test_a_day_is_not_guessed_to_have_some_number_of_hours(desk):
    assert "no fixed length" in desk.rejection("time (h)\n1\n2 days")


def test_compression_is_converted_to_the_unit_of_the_times(desk):
    text = "time (h),compression (min/unit),resource cost (€/h),max resource\n4,30,1,2"
    assert desk.column("compression", text) == [0.5]
    assert "converted to h" in desk.notes


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("time (h),workload (min),resource cost,max resource", {}),
        ("time (h),workload,resource cost,max resource", {"time_unit": "min"}),
        ("time,resource cost,min resource (kg),max resource (t)", {}),
    ],
)
def test_units_that_no_factor_reconciles_are_refused(desk, header, options):
    assert " unit" in desk.refusal(f"{header}\n1,1,1,1", **options)


def test_a_row_of_units_belongs_to_the_header(desk):
    assert desk.times("job,time\n,min\nA,1 h\nB,5") == [60, 5]


def test_a_column_of_units_gives_the_times_theirs(desk):
    assert desk.times("time,unit\n90,min\n30,minutes", time_unit="h") == [1.5, 0.5]


def test_a_column_of_mixed_units_is_refused_unless_it_is_carried(desk):
    text = "time,Unit\n1,h\n30,min"
    assert "column B: the times are in several units (h and min)" in desk.refusal(text)
    assert desk.times(text, attributes=("Unit",)) == [1, 30]


def test_a_decimal_under_a_clock_header_is_not_taken_for_hours(desk):
    assert "'1.30' stands under h:mm but has no colon" in desk.rejection("time (h:mm)\n1.30")

"""The sheets for machines, changeovers and the calendar."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from omegaplan.clock.calendar import Calendar
from omegaplan.model.clock_settings import working_time
from omegaplan.model.machines import Machine
from producer.template import write_template
from tests.producer.reading.saving import workbook

JOBS = [["job", "time (min)", "family"], ["A", 4, "red"], ["B", 2, "white"]]
START, EVE = (46377.25, "dd.mm.yyyy hh:mm"), (46380, "dd.mm.yyyy")
WEEK, SATURDAY = "Mon-Fri 06:00-14:00", "Sat 06:00-10:00"
HEAD = [["Start", START], ["Time zone", "Europe/Berlin"]]


def settings_of(desk, sheet, rows, **options):
    return desk.instance(workbook({"Jobs": JOBS, sheet: rows}), **({"orders": True} | options)).settings


def test_a_machines_sheet_has_a_row_for_each(desk):
    rows = [
        ["Our benches"],
        ["Machine", "Speed", "Free from (h)", "Family", "Hall"],
        ["L1", "80%", 2, "red", 1],
        ["L2"],
    ]
    expected = (Machine("L1", 0.8, None, 120, "red"), Machine("L2"))
    assert settings_of(desk, "Machines", rows).machines == expected
    assert "skipped Hall" in desk.notes
    assert settings_of(desk, "Machines", rows, sheets=("Jobs",)).machines == expected
    assert settings_of(desk, "Machines", rows, overrides={"machines": 3}).machines == 3


def test_a_sheet_counts_only_in_an_order_list(desk):
    assert settings_of(desk, "Machines", [["Machine"], ["L1"], ["L2"]], orders=False).machines is None
    assert "sheet Machines; to plan with it, give --orders" in desk.notes


@pytest.mark.parametrize(
    "rows",
    [
        [[None, "red", "white"], ["red", "-", 30], ["white", 6, "x"]],
        [["Changeovers (h)"], ["from \\ to", "red", "white"], ["red", None, 0.5], ["white", "6 min"]],
        [["to \\ from", "red", "white"], ["red", None, 6], ["white", 30]],
        [["From", "To", "Hours"], ["red", "white", 0.5], ["white", "red", 0.1]],
    ],
)
def test_changeovers_are_a_grid_or_a_list(desk, rows):
    assert settings_of(desk, "Changeovers", rows).changeovers == {"red": {"white": 30}, "white": {"red": 6}}


@pytest.mark.parametrize(
    ("one", "other", "rows"),
    [
        ("10", "20", [["From", "To", "Time"], [10, 20, 30], [20, 10, 6]]),
        ("3 mm", "5 mm", [["From", "To", "Time"], ["3 mm", "5 mm", 30], ["5 mm", "3 mm", 6]]),
        ("10", "20", [["De", "A", "Tiempo"], [10, 20, 30], [20, 10, 6]]),
        ("10", "20", [["To", "From", "Time"], [20, 10, 30], [10, 20, 6]]),
        ("10", "20", [["Time", "From", "To"], [30, 10, 20], [6, 20, 10]]),
        ("10", "20", [["No", "From", "To", "Time", "Note"], [1, 10, 20, 30, "wash"], [2, 20, 10, 6]]),
        ("DE", "TO", [[None, "DE", "TO"], ["DE", 0, 30], ["TO", 6, 0]]),
        ("DE", "TO", [["From", "DE", "TO"], ["DE", 0, 30], ["TO", 6, 0]]),
        ("10", "20", [["From", 10, 20], [10, None, 30], [20, 6]]),
        ("A", "B", [["From", "A", "B"], ["A", 0, 30], ["B", 6, 0]]),
        ("A", "B", [["From", "A", "B"], ["A", "x", 30], ["B", 6, "x"]]),
    ],
)
def test_a_list_is_told_from_a_grid_whatever_the_families_are_called(desk, one, other, rows):
    changeovers = settings_of(desk, "Changeovers", rows).changeovers
    assert (changeovers[one][other], changeovers[other][one]) == (30, 6)


def test_a_bad_changeover_is_refused_at_its_cell(desk):
    content = workbook({"Jobs": JOBS, "Changeovers": [[None, "red", "white"], ["red", 0, "long"]]})
    assert "sheet Changeovers, row 2, column C: 'long' is not a number" in desk.refusal(content, orders=True)


@pytest.mark.parametrize(
    ("sheet", "rows"),
    [
        ("Calendar", [*HEAD, ["Shifts", WEEK, SATURDAY, "When we work."], ["Holidays", EVE, "DE-BY"]]),
        ("Settings", [*HEAD, ["Shifts", WEEK, SATURDAY, "When we work."], ["Holidays", EVE, "DE-BY"]]),
        ("Settings", [*HEAD, ["Shift", WEEK], ["Shift", SATURDAY], ["Holidays", "24.12.2026, DE-BY"]]),
        ("Kalender", [*HEAD, ["Schichten", WEEK], [None, SATURDAY], ["Feiertage", EVE], [None, "DE-BY"]]),
        (
            "Calendar",
            [
                ["Start", "Timezone", "Shifts", "Holidays"],
                [START, "Europe/Berlin", WEEK, EVE],
                [None, None, SATURDAY, "DE-BY"],
            ],
        ),
        (
            "Calendar",
            [
                *HEAD,
                ["Days", "Start", "End"],
                ["Mon-Fri", (0.25, "h:mm"), "14:00"],
                ["Sat", 6, 10],
                ["Holidays"],
                [EVE, "Eve"],
                ["DE-BY"],
            ],
        ),
    ],
)
def test_a_calendar_is_read_however_it_is_arranged(desk, sheet, rows):
    settings = settings_of(desk, sheet, rows, orders=sheet != "Settings")
    assert settings.start == "2026-12-21T06:00"
    assert settings.calendar == Calendar("Europe/Berlin", (WEEK, SATURDAY), ("2026-12-24", "DE-BY"))


@pytest.mark.parametrize(
    ("opens", "closes", "hours"),
    [
        ("6:00:00 AM", "2:00:00 PM", "06:00-14:00"),
        ("6 am", "2:30 pm", "06:00-14:30"),
        ("16:00:00", "24:00:00", "16:00-24:00"),
    ],
)
def test_a_timetable_takes_any_time_of_day(desk, opens, closes, hours):
    rows = [*HEAD, ["Days", "From", "To"], ["Mon-Fri", opens, closes]]
    assert settings_of(desk, "Calendar", rows).calendar.shifts == (f"Mon-Fri {hours}",)


def test_an_option_replaces_one_part_of_the_calendar(desk):
    settings = settings_of(desk, "Calendar", [*HEAD, ["Shifts", WEEK]], overrides={"shifts": [SATURDAY]})
    assert settings.calendar == Calendar("Europe/Berlin", (SATURDAY,))


def test_a_settings_sheet_takes_the_shops_fields(desk):
    rows = [["machines", "L1, L2"], ["changeovers (h)", 0.5], ["effort", 2], ["default weight", 3]]
    instance = desk.instance(workbook({"Jobs": JOBS, "Settings": rows}))
    settings = instance.settings
    assert (len(settings.machines), settings.changeovers, settings.effort) == (2, 30, 2)
    assert [(job.weight, job.family) for job in instance.jobs] == [(3, "red"), (3, "white")]


def test_both_order_templates_hold_the_same_orders(desk):
    instances = []
    for name in ("orders.xlsx", "orders.csv"):
        write_template(desk.folder / name, orders=True)
        instances.append(desk.instance(desk.folder / name))
        assert "skipped" not in desk.notes
        assert "carried" not in desk.notes
    book, text = instances
    assert (book.jobs, book.settings.calendar) == (text.jobs, text.settings.calendar)
    assert (book.jobs[0].base_time, book.settings.changeovers["brass"]) == (240, {"steel": 45})


@pytest.mark.parametrize("joint", ["; ", ";", "\n", ";\n"])
def test_hours_in_a_cell_keep_the_days_before_them(desk, joint):
    cell = joint.join([WEEK, "14:00-22:00", SATURDAY, ""])
    clock = settings_of(desk, "Calendar", [*HEAD, ["Shifts", cell]]).clock
    assert working_time(clock, "2026-12-28T06:00", "start") == (5 * 16 + 4) * 60


@pytest.mark.parametrize(("offset", "is_noted"), [("+01:00", True), ("+09:00", False), ("", False)])
def test_a_start_from_another_zone_than_the_shifts_gets_a_note(desk, offset, is_noted):
    now = datetime(2026, 12, 1, tzinfo=ZoneInfo("Asia/Tokyo"))
    desk.instance(
        "job,hours\nA,1", now=now, overrides={"start": f"2026-12-21T06:00{offset}", "shifts": [WEEK]}
    )
    assert ("not that of Asia/Tokyo" in desk.notes) == is_noted

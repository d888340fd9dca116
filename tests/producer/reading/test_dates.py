from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from omegaplan import UsageError
from producer.entries import read_entries
from producer.reading import ReadOptions, read
from tests.producer.reading.saving import workbook

START = {"start": "2026-12-21 06:00", "timezone": "UTC"}


def due_dates(desk, *cells, header="Due date", **options):
    text = "\n".join([f"time;{header}", *(f"1;{cell}" for cell in cells)])
    return desk.column("due_date", text, overrides=START, **options)


@pytest.mark.parametrize(
    "text",
    [
        *("2026-12-28", "2026/12/28", "28.12.2026", "28.12.26", "12/28/2026", "28-12-2026", "28. 12. 2026"),
        *("28 Dec 2026", "28-Dec-26", "December 28th, 2026", "Mon, 28 Dec 2026", "Montag, 28. Dezember 2026"),
        *("28 décembre 2026", "28 de diciembre de 2026", "28 de dezembro de 2026", "2026年12月28日"),
        *("20261228", "46384", "2026-12-28 00:00:00"),
    ],
)
def test_a_day_goes_by_many_spellings(desk, text):
    assert due_dates(desk, text) == ["2026-12-28"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *((text, "12:00") for text in ("28.12.2026 12:00 Uhr", "12/28/2026 12:00 PM", "46384,5")),
        *(
            (text, "15:30")
            for text in ("28/12/2026 15h30", "Dec 28, 2026 at 3:30 p.m.", "2026年12月28日 下午3:30")
        ),
        ("12/28/2026 12:15 AM", "00:15"),
        ("2026-12-28T15:30:00+01:00", "15:30+01:00"),
        ("2026-12-28 15:30 UTC", "15:30+00:00"),
    ],
)
def test_a_time_of_day_is_kept(desk, text, expected):
    assert due_dates(desk, text) == [f"2026-12-28T{expected}"]


def test_day_and_month_follow_the_files_other_dates_or_are_asked_about(desk):
    assert due_dates(desk, "01/02/2027", "13/02/2027")[0] == "2027-02-01"
    assert due_dates(desk, "01/02/2027;12/28/2026", header="Due;Ordered on") == ["2027-01-02"]
    assert due_dates(desk, "01/02/2027", date_order="mdy") == ["2027-01-02"]
    assert due_dates(desk, "01/02/2027", header="Due (dd/mm/yyyy)") == ["2027-02-01"]
    assert due_dates(desk, "27/01/02", date_order="ymd") == ["2027-01-02"]
    for cells in (["01/02/2027"], ["01/02/2027", "13/02/2027", "02/13/2027"]):
        with pytest.raises(UsageError, match=r"1 February 2027 or 2 January 2027; give --date-order"):
            due_dates(desk, *cells)


@pytest.mark.parametrize("cell", ["31.02.2027", "28.12.", "KW 52", "asap", "14:00"])
def test_what_is_no_date_is_refused_at_its_cell(desk, cell):
    error = desk.rejection(f"time;due\n1;{cell}", overrides=START)
    assert f"row 2, column B, job J1, field due_date: {cell!r}" in error
    assert "2026-12-28 14:00" in error


def test_date_cells_are_dates(desk):
    rows = [["time", "deadline"], [1, (46384, "dd.mm.yyyy")], [1, (46384.5, "m/d/yy h:mm")]]
    content = workbook({"Jobs": rows})
    assert desk.column("due_date", content, overrides=START) == ["2026-12-28", "2026-12-28T12:00"]


def test_a_number_is_working_time_in_the_unit_of_the_jobs(desk):
    assert desk.column("due_date", "time (min),due (h)\n1,2\n1,-0.5\n1,45 min", orders=True) == [120, -30, 45]
    assert "--time-unit" in desk.refusal("time,due (h)\n1,2", orders=True)


def test_a_large_number_among_small_ones_is_no_date(desk):
    assert due_dates(desk, 480, 46384) == [480, 46384]
    assert due_dates(desk, 46384, header="Due (min)", time_unit="min") == [46384]


def test_dates_with_no_start_name_the_option(desk):
    assert "--start" in desk.rejection("time,due\n1,2026-12-28", orders=True)


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("now", "2026-12-22T08:30+09:00"),
        ("today", "2026-12-22T00:00"),
        ("Tomorrow 6:00", "2026-12-23T06:00"),
        ("28.12.2026 06:00", "2026-12-28T06:00"),
    ],
)
def test_a_start_in_words_is_resolved_in_the_chosen_zone(word, expected):
    now = datetime(2026, 12, 21, 23, 30, 12, tzinfo=ZoneInfo("UTC"))
    options = ReadOptions(overrides={"start": word, "timezone": "Asia/Tokyo"}, now=now)
    [instance] = read([{"jobs": [{"base_time": 1}]}], options)
    assert (instance.settings.start, options.overrides["start"]) == (expected, word)


@pytest.mark.parametrize(
    ("due", "orders", "word"), [("2026-12-28", True, "now"), (5, True, None), ("2026-12-28", False, None)]
)
def test_a_default_start_serves_only_an_instance_with_dates(desk, due, orders, word):
    [entry] = read_entries([desk.save(f"time,due\n1,{due}")], ReadOptions(orders=orders), default_start="now")
    assert (entry.start_word, bool(entry.instance.settings.start)) == (word, bool(word))


def test_with_no_zone_the_instance_takes_that_of_now_or_of_the_machine(monkeypatch):
    monkeypatch.setattr("tzlocal.get_localzone_name", lambda: "America/Lima")
    given = {"start": "2026-12-21T06:00", "jobs": [{"base_time": 1}]}
    for now, zone in ((None, "America/Lima"), (datetime.now(ZoneInfo("Europe/Rome")), "Europe/Rome")):
        [instance] = read([given], ReadOptions(now=now))
        assert instance.settings.calendar.timezone == zone

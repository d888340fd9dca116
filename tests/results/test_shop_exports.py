import csv
import time
from datetime import datetime

import pytest
from python_calamine import CalamineWorkbook

import omegaplan
import producer
import results
from omegaplan import UsageError
from tests.results.shop import MONDAY, RUNS, SLOW

pytestmark = pytest.mark.usefixtures("shop")


@pytest.fixture
def exported(tmp_path):
    def rows(**options):
        results.export(tmp_path / "out.csv", **options)
        with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
            return {row["id"]: row for row in csv.DictReader(file)}

    return rows


@pytest.fixture
def _in_berlin():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", "Europe/Berlin")
        time.tzset()
        yield
    time.tzset()


def test_a_run_brings_its_own_clock_machines_and_proof(exported):
    rows = exported(run=RUNS["monday"])
    wanted = {
        "machine": "A",
        "start_at": "2026-12-22 06:00:00+01:00",
        "completion_at": "2026-12-23 07:00:00+01:00",
        "due_date_at": "2026-12-23 23:59:59+01:00",
        "optimal": "True",
        "timezone": "Europe/Berlin",
    }
    assert {field: rows["lid"][field] for field in wanted} == wanted
    assert rows["cap"]["completion_at"] == "2026-12-21 14:00:00+01:00"


def test_earlier_columns_keep_their_names_and_places(exported):
    row = exported(run="minutes", start="2026-03-02T08:00")["A"]
    assert " ".join(row).startswith(
        "batch run name position id resource setup start processing_time completion start_at completion_at "
        "gap total_cost status error "
    )
    assert (row["gap"], row["gap (run)"]) == ("2 mm", "0.0")


@pytest.mark.usefixtures("_in_berlin")
@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("2026-03-28T22:00", "2026-03-29 10:30:00"),
        ("2026-10-24T22:00", "2026-10-25 08:30:00"),
        ("2026-03-28T22:00-05:00", "2026-03-29 09:30:00-05:00"),
    ],
)
def test_a_given_start_follows_the_clocks_and_keeps_its_offset(exported, start, end):
    assert exported(run="minutes", start=start)["A"]["completion_at"] == end


def test_options_that_contradict_a_run_are_not_believed(exported, caplog):
    assert (
        exported(run="minutes", start="2026-06-01", time_unit="h")["C"]["completion_at"]
        == "2026-06-01 01:30:00"
    )
    assert "run 5 has its times in min" in caplog.text
    assert exported(run=RUNS["monday"], start="2027-01-04T06:00") == exported(run=RUNS["monday"])
    assert "run 1 was planned from 2026-12-21 06:00" in caplog.text


@pytest.mark.parametrize(
    ("options", "remedy"), [({"start": "2026-06-01"}, "add --time-unit"), ({"time_unit": "h"}, "add --start")]
)
def test_what_neither_the_run_nor_the_user_gives_is_asked_for(exported, options, remedy):
    with pytest.raises(UsageError, match=remedy):
        exported(run="setups", **options)


def test_a_workbook_has_a_list_for_each_machine_with_real_dates(tmp_path):
    results.export(tmp_path / "out.xlsx", run=RUNS["monday"])
    book = CalamineWorkbook.from_path(tmp_path / "out.xlsx")
    assert book.sheet_names == ["Schedule", "Summary", "A", "B", "_slow__ a_b <r>x<_r> with a ver"]
    title, facts, _, header, *lines = book.get_sheet_by_name("A").to_python()
    assert (title[0], facts[0]) == ("A: shop", "run 1, 3 jobs, 1 late, times in Europe/Berlin")
    _, lid, box = (dict(zip(header, line, strict=True)) for line in lines)
    assert (lid["End"], lid["customer"], box["Late by (h)"]) == (
        datetime.fromisoformat("2026-12-23T07:00"),
        "=Mill",
        12,
    )
    assert book.get_sheet_by_index(4).to_python()[0][0] == f"{SLOW}: shop"


def test_the_lists_of_a_batch_are_named_by_run(tmp_path):
    results.export(tmp_path / "out.xlsx", batch=1)
    assert {"1 A", "2 M3"} <= set(CalamineWorkbook.from_path(tmp_path / "out.xlsx").sheet_names)


def test_exported_instances_keep_the_shop(tmp_path):
    results.export(tmp_path / "again.json", batch=1, instances=True)
    monday, hard = producer.read(tmp_path / "again.json")
    assert monday.to_dict() == omegaplan.Instance(**MONDAY).to_dict()
    assert omegaplan.solve(hard).to_dict() == results.show(RUNS["hard"]).schedule.to_dict()

"""An export holds everything, as it stood at one moment, or is refused."""

import csv

import pytest
from python_calamine import CalamineWorkbook

import producer
import results
from omegaplan import UsageError
from results import exports
from tests.support.backends import on_sqlite
from tests.support.in_process import solve_queued
from tests.support.samples import fixed

DUE = {"kind": "common_due_date", "earliness_cost": 1, "tardiness_cost": 2, "due_date_cost": 1}


def export_with(site, attributes):
    batch = site.submit({"jobs": [{"base_time": 1, "attributes": attributes}]})
    solve_queued(site)
    results.export(site.folder / "out.xlsx", batch=batch, database=site.database)
    return CalamineWorkbook.from_path(site.folder / "out.xlsx").get_sheet_by_index(0).to_python()


@pytest.mark.parametrize("event", [solve_queued, lambda site: producer.delete(1, database=site.database)])
def test_the_header_and_the_rows_are_of_one_moment(site, monkeypatch, event):
    def write_after_event(*arguments, write=exports.write_csv):
        event(site)
        write(*arguments)

    site.submit(fixed("shop", a=1) | {"objective": DUE})
    monkeypatch.setattr(exports, "write_csv", write_after_event)
    results.export(site.folder / "out.csv", batch=1, database=site.database)
    with (site.folder / "out.csv").open(encoding="utf-8-sig") as file:
        assert [row["status"] for row in csv.DictReader(file)] == ["pending"]


@on_sqlite
@pytest.mark.parametrize(
    ("attributes", "message"),
    [
        ({"note": "x" * 32_768}, "the note of run 1 is over the 32,767 characters"),
        ({"note": "🔧" * 16_384}, "the note of run 1 is over"),
        ({"x" * 32_768: 1}, "the header xxx"),
        ({f"a{number}": 1 for number in range(16_369)}, "16,385 columns"),
    ],
)
def test_what_excel_cannot_hold_is_refused(site, attributes, message):
    with pytest.raises(UsageError, match=message):
        export_with(site, attributes)
    assert not (site.folder / "out.xlsx").exists()


@on_sqlite
def test_the_longest_text_that_excel_holds_is_whole(site):
    assert "x" * 32_767 in export_with(site, {"note": "x" * 32_767})[1]

import csv
import zipfile
from datetime import datetime
from xml.etree import ElementTree

import pytest
from python_calamine import CalamineWorkbook

import omegaplan
import producer
import results
from omegaplan import UsageError
from tests.results.archive import HOSTILE, RUNS
from tests.support.samples import read_lines

pytestmark = pytest.mark.usefixtures("_configured")


def test_json_lines_hold_the_results_as_show_gives_them(tmp_path):
    results.export(tmp_path / "out.jsonl", batch=1)
    assert read_lines(tmp_path / "out.jsonl") == [results.show(run).to_dict() for run in range(1, 6)]


def test_csv_has_attributes_clock_times_and_failures_and_no_formula(tmp_path):
    results.export(tmp_path / "out.csv", batch=1, start="2026-03-16T06:00", time_unit="h")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [(row["id"], row["completion_at"]) for row in rows[:3]] == [
        ("pin", "2026-03-16 07:00:00"),
        ("box", "2026-03-16 09:00:00"),
        ("lid", "2026-03-16 14:00:00"),
    ]
    assert [row["customer"] for row in rows if row["id"] == "'=1+1"] == ["'@SUM(A1)"]
    assert ["is negative" in row["error"] for row in rows if row["name"] == "broken"] == [True]


def test_a_workbook_keeps_text_as_text_and_times_as_times(tmp_path):
    results.export(
        path := tmp_path / "out.xlsx", run=RUNS["windows"], start="2026-03-16T06:00", time_unit="min"
    )
    header, *lines = CalamineWorkbook.from_path(path).get_sheet_by_name("Schedule").to_python()
    rows = {line[header.index("id")][:3]: dict(zip(header, line, strict=True)) for line in lines}
    assert (rows["=1+"]["customer"], rows["<b>"]["customer"], rows["007"]["name"]) == (
        "@SUM(A1)",
        "<r>x</r>",
        HOSTILE,
    )
    assert min(row["completion_at"] for row in rows.values()) > datetime.fromisoformat("2026-03-16T06:00")
    assert b"<f>" not in zipfile.ZipFile(path).read("xl/worksheets/sheet1.xml")


@pytest.mark.parametrize("name", ["again.jsonl", "again.json"])
def test_exported_instances_solve_to_the_same_schedules(tmp_path, name):
    results.export(tmp_path / name, batch=1, instances=True)
    for run, instance in enumerate(producer.read(tmp_path / name), 1):
        if run == RUNS["failed"]:
            assert "is negative" in instance.error
        else:
            assert omegaplan.solve(instance).to_dict() == results.show(run).schedule.to_dict()
    assert run == 5


def test_a_failed_export_leaves_the_earlier_file(tmp_path):
    (path := tmp_path / "out.csv").write_text("earlier")
    with pytest.raises(UsageError, match="past the year 9999"):
        results.export(path, batch=1, start="9999-12-31", time_unit="d")
    assert [file.read_text() for file in tmp_path.glob("*.csv")] == ["earlier"]


@pytest.mark.parametrize(
    ("kind", "subjects", "words"),
    [
        ("gantt", [RUNS["windows"]], {"=1+1", "setup", "due window", "resource"}),
        ("gantt", [RUNS["wide"]], {"resource", "processing"}),
        ("omega", [RUNS["windows"]], {"chosen", "cost (grey: forbidden)"}),
        ("omega", [RUNS["wide"]], {"job, in running order"}),
        ("moves", [RUNS["monday"], "shop"], {"earlier", "added", "removed", "lid"}),
        ("moves", [RUNS["wide"], RUNS["sort"]], {"position in run 11"}),
        ("cost", ["shop"], {"shop: cost over time, all optimal"}),
        ("tradeoff", [4], {"resource cost", "schedule cost", "0.5"}),
    ],
)
def test_a_chart_shows_what_it_should_with_text_escaped(tmp_path, kind, subjects, words):
    results.plot(tmp_path / "chart.svg", kind, *subjects)
    assert words <= set(ElementTree.parse(tmp_path / "chart.svg").getroot().itertext())
    assert "<script" not in (tmp_path / "chart.svg").read_text()

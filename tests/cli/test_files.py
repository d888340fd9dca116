"""`check` and `template`, run as a planner runs them."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FILES = ROOT / "tests" / "producer" / "reading" / "files"
CHRISTMAS = ["--timezone=Europe/Berlin", "--shifts=Mon-Fri 06:00-14:00", "--holidays=2026-12-24,2026-12-25"]


@pytest.fixture
def omegaplan(tmp_path):
    def run(*arguments, stdin=""):
        return subprocess.run(
            [sys.executable, "-P", "-m", "cli", *map(str, arguments)],
            cwd=tmp_path,
            env=os.environ | {"OMEGAPLAN_HOME": str(tmp_path / "home"), "PYTHONPATH": str(ROOT)},
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            timeout=120,
            check=False,
        )

    return run


def records(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_check_shows_how_a_file_was_read_and_stores_nothing(omegaplan, tmp_path):
    done = omegaplan("check", FILES / "european.csv", "--weights", "26,5,27,9,4,25,8,3")
    lines = [" ".join(line.split()) for line in done.stdout.splitlines()]
    assert done.returncode == 0
    assert {
        "encoding: cp1252",
        "delimiter: semicolon",
        "jobs: row 4 to row 11",
        "column B Base Time (h) base_time",
        "european 8 positional valid",
    } <= set(lines)
    assert "read as Windows-1252" in done.stderr
    assert not list(tmp_path.iterdir())


def test_check_lists_every_error_by_row_and_column(omegaplan):
    done = omegaplan("check", "--json", "-", stdin="job,time,β\nA,x,0\nB,-1,y\nC,1,0\nC,2,0\n")
    [verdict] = records(done)
    assert (done.returncode, verdict["status"]) == (1, "invalid")
    assert sorted(error.split(", job")[0] for error in verdict["errors"]) == [
        "standard input, row 2, column B",
        "standard input, row 3, column B",
        "standard input, row 3, column C",
        "standard input, rows 4 and 5, column A",
    ]


def test_check_goes_on_past_a_file_that_it_cannot_read(omegaplan):
    done = omegaplan("check", FILES)
    assert done.returncode == 2
    assert "no_header.csv: there is no header" in done.stdout
    assert done.stdout.endswith("5 valid, 1 invalid, 1 unreadable.\n")


def test_check_takes_the_options_that_its_errors_name(omegaplan):
    text = "A;1,500\nB;2\n"
    assert "--header" in omegaplan("check", "-", stdin=text).stdout
    assert "--decimal" in omegaplan("check", "-", "--header", "job,time", stdin=text).stdout
    assert omegaplan("check", "-", "--header", "job,time", "--decimal", "comma", stdin=text).returncode == 0


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["absent.csv"], "absent.csv: there is no such file"),
        (["-", "--truncation", "2"], "--truncation: 2 is above 1"),
        (["-", "--column", "Hours"], "--column: 'Hours' is not a field and a value"),
    ],
)
def test_check_refuses_a_misuse_before_reading(omegaplan, arguments, expected):
    done = omegaplan("check", *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert expected in done.stderr


def test_every_template_solves_to_the_same_schedule_without_a_note(omegaplan):
    assert omegaplan("template").returncode == omegaplan("template", "jobs.csv").returncode == 0
    printed = omegaplan("template", "-").stdout
    done = omegaplan("solve", "--json", "--name", "jobs", "jobs.xlsx", "jobs.csv", "-", stdin=printed)
    first, *others = records(done)
    assert (done.returncode, done.stderr, first["status"]) == (0, "", "solved")
    assert others == [first, first]


@pytest.mark.parametrize(
    ("name", "options", "cost", "first_end"),
    [
        ("one_line", ["--start", "2026-12-21 06:00", *CHRISTMAS], 48, "2026-12-22T07:00"),
        ("three_lines", ["--start", "2026-03-02 08:00"], 320, "2026-03-02T"),
    ],
)
def test_the_example_order_lists_give_their_optima(omegaplan, name, options, cost, first_end):
    path = ROOT / "examples" / "orders" / f"{name}.csv"
    [schedule] = records(omegaplan("solve", "--json", path, "--objective", "total_tardiness", *options))
    assert schedule["total_cost"] == pytest.approx(cost)
    assert schedule["jobs"][0]["completion_at"].startswith(first_end)


def test_the_order_template_solves_without_a_note(omegaplan):
    assert omegaplan("template", "orders.xlsx", "--orders").returncode == 0
    done = omegaplan("solve", "--json", "orders.xlsx")
    assert (done.returncode, done.stderr) == (0, "")
    assert {job["machine"] for job in records(done)[0]["jobs"]} == {"L1", "L2"}


def test_a_template_replaces_a_file_only_by_force(omegaplan, tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_text("mine")
    done = omegaplan("template", path)
    assert (done.returncode, path.read_text()) == (2, "mine")
    assert "--force" in done.stderr
    assert omegaplan("template", path, "--force").returncode == 0
    assert path.read_text().startswith("job,base_time,")


@pytest.mark.parametrize(
    ("name", "expected"),
    [("jobs.pdf", "end its name with .xlsx or .csv"), ("no/jobs.csv", "cannot be written")],
)
def test_a_template_that_cannot_be_written_says_why(omegaplan, name, expected):
    done = omegaplan("template", name)
    assert done.returncode == 2
    assert expected in done.stderr

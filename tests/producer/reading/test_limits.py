"""Past a limit, the refusal is quick and clear. Each file is read in a process with capped memory."""

import json
import os
import subprocess
import sys
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from omegaplan.model import size_limits as model_limits
from producer.reading import limits
from tests.producer.reading.saving import open_document, open_document_row, packed, parts_of, workbook

SHEET = "xl/worksheets/sheet1.xml"
CAPPED_READING = """
import resource, sys
if sys.platform == "linux":
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
from omegaplan import UsageError
from producer.reading import read
try:
    print(*read([sys.argv[1]]))
except UsageError as error:
    print(error)
"""


def capped(path):
    command = [sys.executable, "-c", CAPPED_READING, path]
    return subprocess.check_output(
        command, text=True, timeout=60, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    )


@pytest.mark.parametrize(
    ("name", "size", "expected"),
    [
        ("a.json", limits.MAX_JSON_BYTES + 1, "its size is over the limit of 1,024 MiB"),
        ("a.jsonl", 8 * limits.MAX_JSON_LINE_BYTES, "line 1: its length is over the limit of 256 MiB"),
        ("a.csv", limits.MAX_TABLE_BYTES + 1, "its size is over the limit of 256 MiB"),
    ],
)
def test_a_huge_file(desk, name, size, expected):
    path = desk.save("{" + "x" * 1000, name)
    os.truncate(path, size)
    assert expected in capped(path)


def test_a_long_line_in_a_table(desk):
    path = desk.save("time\n" + "," * (limits.MAX_TABLE_LINE_BYTES + 1))
    assert "line 2: its length is over the limit of 16 MiB" in capped(path)


@pytest.mark.parametrize("rows", ["1" + "," * 999 + "\n", "\n" * 999], ids=["wide", "long"])
def test_too_many_cells(desk, rows):
    assert "over the limit of 20,000,000 cells" in capped(desk.save("time,\n" + rows * 21_000))


@pytest.mark.parametrize("name", ["a.json", "a.jsonl"])
def test_deep_nesting(desk, name):
    text = '{"jobs": [{"attributes": {"a": ' + "[" * 1_000_000 + "]" * 1_000_000 + "}}]}"
    assert "it nests too deeply" in capped(desk.save(text, name))


def test_too_many_curve_points(desk):
    curve = [[resource, 1] for resource in range(model_limits.MAX_CURVE_POINTS + 1)]
    path = desk.save(json.dumps({"jobs": [{"curve": curve, "resource_cost": 1}]}), "a.json")
    assert "over 10,000 points" in capped(path)


def test_too_many_jobs(desk):
    path = desk.save('{"jobs": [' + "{}," * model_limits.MAX_JOBS * 2 + "{}]}", "a.jsonl")
    assert "over the limit of 5,000,000" in capped(path)


def test_too_many_jobs_for_assignment(desk):
    path = desk.save("time,β\n" + "1,-0.5\n" * model_limits.MAX_ASSIGNMENT_JOBS + "1,0")
    assert "over the limit of 200,000 for assignment" in capped(path)


def test_a_zip_bomb(desk):
    path = desk.save(workbook({"S": [["time"], [1]]}), "a.xlsx")
    with ZipFile(path, "a", ZIP_DEFLATED, compresslevel=1) as archive, archive.open("xl/a.xml", "w") as part:
        for _ in range(limits.MAX_UNPACKED_BYTES // limits.MEBIBYTE):
            part.write(bytes(limits.MEBIBYTE))
    assert "its unpacked size is over the limit of 512 MiB" in capped(path)


@pytest.mark.parametrize(
    ("xml", "expected"),
    [
        ('<!DOCTYPE a [<!ENTITY b "bb">]><a>&b;</a>', "declares entities"),
        ("<a>" * 1_000_000, "nests too deeply"),
        ('<a b="' + "c" * 2 * limits.MAX_TABLE_LINE_BYTES, "never ends"),
    ],
    ids=["entities", "depth", "tag"],
)
def test_hostile_xml(desk, xml, expected):
    assert expected in capped(desk.save(packed(parts_of(workbook({"S": []})) | {SHEET: xml}), "a.xlsx"))


@pytest.mark.parametrize(
    ("jobs", "expected"), [(3, "3 jobs"), (2000, "reaches to XFD1048576: it is over the limit")]
)
def test_one_far_away_cell(desk, jobs, expected):
    parts = parts_of(workbook({"S": [["time"], *[[1]] * jobs]}))
    stray = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    content = packed(parts | {SHEET: parts[SHEET].replace(b"</sheetData>", stray)})
    assert expected in capped(desk.save(content, "a.xlsx"))


def test_an_open_document_that_repeats_itself_past_any_memory(desk):
    content = open_document(open_document_row(*[1] * 90, repeats=1_000_000))
    assert "over the limit of 20,000,000 cells" in capped(desk.save(content, "a.ods"))

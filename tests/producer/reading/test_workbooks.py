import re
from datetime import date, timedelta

import pytest

from omegaplan.model.objective import Term
from tests.producer.reading.saving import open_document, open_document_row, packed, parts_of, workbook

JOBS = [["job", "time"], ["A", 1], ["B", 2]]
SHEET = "xl/worksheets/sheet1.xml"


def test_numeric_ids_are_read_as_they_show(desk):
    ids = [12, (7, "000"), 1.5, 123456789012345, (date(2024, 3, 1), "d-mmm"), "008"]
    content = workbook({"S": [["job", "time"], *([job, 1] for job in ids)]})
    assert desk.column("id", content) == ["12", "007", "1.5", "123456789012345", "2024-03-01", "008"]


def test_durations_are_not_taken_for_fractions_of_a_day(desk):
    cells = [(1.5 / 24, "h:mm"), (timedelta(hours=36), "[h]:mm:ss"), (1.5, 20), (36 / 86400, "mm:ss")]
    assert desk.times(workbook({"S": [["time"], *([cell] for cell in cells)]})) == [1.5, 36, 36, 0.01]


@pytest.mark.parametrize(
    "code", ['0.0 "h"', r"0\ \m\i\n", "#,##0.00 [$€-de-DE];[Red]-0", "0.00E+00", "General"]
)
def test_letters_in_a_number_format_make_no_time_of_it(desk, code):
    assert desk.times(workbook({"S": [["time"], [(1.5, code)]]})) == [1.5]


def test_a_percentage_is_divided_only_once(desk):
    rows = [["time", "setup rate (%)"], [1, (0.05, "0%")], [1, 5], [1, "5%"]]
    assert desk.instance(workbook({"S": rows})).settings.setup_rate == 0.05


@pytest.mark.parametrize(("options", "serial"), [({}, 45322), ({"date_1904": True}, 43860)])
def test_a_date_is_carried_as_text_but_is_no_number(desk, options, serial):
    cell = (serial, "dd.mm.yy")
    assert desk.column("attributes", workbook({"S": [["time", "due"], [1, cell]]}, **options)) == [
        {"due": "2024-01-31"}
    ]
    assert "is a date" in desk.rejection(workbook({"S": [["time"], [cell]]}))


@pytest.mark.parametrize(
    ("result", "expected"),
    [("#N/A", "'#N/A' is a formula's error"), (0, "no saved result"), ("", "no saved result")],
)
def test_a_formula_without_a_usable_result_is_not_an_empty_cell(desk, result, expected):
    content = workbook(
        {"S": [["time", "β"], [1]]}, lambda sheet: sheet.write_formula("B2", "=-1/4", None, result)
    )
    rejection = desk.rejection(content, "jobs.xlsx")
    assert rejection.startswith("jobs.xlsx, sheet S, row 2, column B")
    assert expected in rejection


def test_a_formula_gives_its_saved_result(desk):
    assert desk.times(
        workbook({"S": [["time"]]}, lambda sheet: sheet.write_formula("A2", "=1+2", None, 3))
    ) == [3]


def test_each_sheet_of_jobs_is_an_instance_and_the_others_are_noted(desk):
    sheets = {"Read me": [["Ask Ada"]], "Mill": JOBS, "Empty": [], "Lathe": JOBS, "Old": JOBS}
    content = workbook(sheets, lambda *sheets: sheets[-1].hide())
    assert [instance.name for instance in desk.read(content, "shop.xlsx")] == ["shop:Mill", "shop:Lathe"]
    assert "sheet Read me" in desk.notes
    assert "hidden sheets (Old)" in desk.notes
    assert desk.instance(content, "shop.xlsx", sheets=("old",)).name == "shop"
    assert "its sheets are Read me, Mill" in desk.refusal(content, sheets=("Drill",))


def test_a_merged_cell_holds_for_each_job_that_it_spans(desk):
    content = workbook({"S": [["time", "β"], [1], [2]]}, lambda sheet: sheet.merge_range("B2:B3", -0.5))
    assert desk.column("learning_index", content) == [-0.5, -0.5]


def test_hidden_rows_are_read_and_noted(desk):
    assert desk.times(workbook({"S": JOBS}, lambda sheet: sheet.set_row(1, options={"hidden": True}))) == [
        1,
        2,
    ]
    assert "hidden or filtered rows" in desk.notes


def test_rich_and_inline_text_and_cells_without_references_are_read(desk):
    parts = parts_of(workbook({"S": JOBS}))
    runs = b'<c t="inlineStr"><is><r><t>N</t></r><r><t>ut</t></r><rPh><t>x</t></rPh></is></c>'
    sheet = re.sub(rb'<c r="A2".*?</c>', runs, parts[SHEET])
    assert desk.column("id", packed(parts | {SHEET: re.sub(rb' r="\w+"', b"", sheet)})) == ["Nut", "B"]


@pytest.mark.parametrize(
    "settings",
    [
        [["Shop"], ["Setting", "Value"], ["Weights", 3, 1], ["δ", 0.5, "a remark"], ["learning rate", "80%"]],
        [["weights", "truncation", "default learning curve"], [3, 0.5, 0.8], [1]],
    ],
)
@pytest.mark.parametrize("name", ["Settings", "Sheet2"])
def test_a_settings_sheet_runs_down_or_across(desk, name, settings):
    instance = desk.instance(workbook({name: settings, "Jobs": JOBS}))
    assert instance.settings.objective == (Term("positional", weights=(3, 1)),)
    assert (instance.settings.truncation, instance.jobs[1].learning_curve) == (0.5, 0.8)


def test_a_settings_sheet_may_set_each_instance_apart(desk):
    content = workbook(
        {"Mill": JOBS, "Lathe": JOBS, "Settings": [["instance", "truncation"], ["Lathe", 0.5]]}
    )
    assert [instance.settings.truncation for instance in desk.read(content)] == [0, 0.5]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ([["trunkation", 0.5]], "row 1, column A: 'trunkation' is not a setting; did you mean truncation?"),
        ([["truncation", 0.5, 0.6]], "truncation has several values"),
        ([["truncation", 0.5], ["δ", 0.6]], "truncation is also set at"),
        ([["instance", "truncation"], ["Drill", 0.5]], "no instance or sheet is called 'Drill'"),
    ],
)
def test_a_setting_that_would_be_lost_is_refused(desk, settings, expected):
    assert expected in desk.refusal(workbook({"Jobs": JOBS, "Settings": settings}))


def test_a_bad_setting_is_traced_to_its_cell(desk):
    content = workbook({"Jobs": JOBS, "Settings": [["truncation", 2]]})
    assert "sheet Settings, row 1, column B, field truncation" in desk.rejection(content)


def test_an_open_document_sheet_is_read(desk):
    content = open_document("".join(open_document_row(*row) for row in JOBS))
    assert desk.times(content, "jobs.ods") == [1, 2]


@pytest.mark.parametrize(
    "content", [workbook({"S": JOBS})[:-40], b"\xd0\xcf\x11\xe0" * 200], ids=["xlsx", "xls"]
)
def test_a_damaged_workbook_is_refused(desk, content):
    assert "not a workbook that can be read" in desk.refusal(content, "jobs.xlsx")


def test_a_unit_in_a_number_format_counts(desk):
    rows = [["time"], [(1.125, '0.000 "h"')], [(30, r"0\ \m\i\n")]]
    assert desk.times(workbook({"S": rows})) == [1.125, 0.5]


def test_sheets_that_an_option_leaves_out_are_noted(desk):
    content = workbook({"Jobs": JOBS, "Sheet2": [["truncation", 0.5]]})
    desk.instance(content, sheets=("Jobs",))
    assert "skipped other sheets (Sheet2)" in desk.notes
    assert desk.instance(content, sheets=("Jobs", "Sheet2")).settings.truncation == 0.5

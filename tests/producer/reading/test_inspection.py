import pytest

from producer.reading import ReadOptions
from producer.reading.inspection import inspect_file


def cells_at_fault(findings):
    return [(problem.source, problem.rows, problem.column) for problem in findings.problems]


def test_a_page_gets_the_columns_the_first_rows_and_each_errors_cell(desk):
    rows = "".join(f"J{job},{'x' if job == 30 else 1},5\n" for job in range(40))
    findings = inspect_file(desk.save(f"job,time,deadline\n{rows}"), label="week.csv")
    [table] = findings.descriptions
    assert [(column.place, column.field, column.offer) for column in table.columns] == [
        ("A", "id", None),
        ("B", "base_time", None),
        ("C", None, "due_date"),
    ]
    assert [row.number for row in table.rows] == [*range(2, 12), 32]
    assert table.rows[-1].cells == ["J30", "x", "5"]
    assert cells_at_fault(findings) == [("week.csv", [32], "B")]
    assert (findings.has_due_dates, findings.verdicts[0].status) == (True, "invalid")


def test_a_refused_table_is_still_shown(desk):
    findings = inspect_file(desk.save("time,due\n1,01/02/2027"), ReadOptions(orders=True), "week.csv")
    assert cells_at_fault(findings) == [("week.csv", [2], "B")]
    assert findings.descriptions[0].rows[0].cells == ["1", "01/02/2027"]


def test_a_table_with_no_known_time_is_shown_so_that_one_can_be_chosen(desk):
    findings = inspect_file(desk.save("Plan\njob,Effort\nA,1"))
    assert [(column.header, column.field) for column in findings.descriptions[0].columns] == [
        ("job", "id"),
        ("Effort", None),
    ]
    assert (findings.has_due_dates, findings.verdicts[0].status) == (False, "unreadable")


@pytest.mark.parametrize("text", ["Thing,Size\na,3\nb,2", "id,Size,Note\na,soon,x\nb,2,y"])
def test_a_job_called_a_is_not_shown_as_the_header(desk, text):
    [table] = inspect_file(desk.save(text)).descriptions
    assert (table.columns[1].header, [row.cells[0] for row in table.rows]) == ("Size", ["a", "b"])


def test_json_has_due_dates_too(desk):
    assert inspect_file(desk.save('{"jobs": [{"base_time": 1, "due_date": 2}]}', "a.json")).has_due_dates

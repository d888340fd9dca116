from datetime import date, datetime

import pytest

from omegaplan import UsageError
from producer.reading import ReadOptions
from producer.reading.context import Context
from producer.reading.records import read_records
from tests.producer.reading.saving import workbook

MEANINGS = {"Took": "base_time", "Unit": "unit", "Built": "date"}
ROWS = [
    ["Yard report"],
    [],
    ["Unit", "Took (h)", "Built"],
    [1, 2.5, "03.02.2026"],
    [2, "1:30", "13.02.2026 08:00"],
]
TEXT = "Yard report\n\nUnit;Took (h);Built\n1;2,5;03.02.2026\n2;1:30;13.02.2026 08:00\nTotal;4;\n"


def records_of(desk, content, **options):
    [records] = read_records(desk.save(content), MEANINGS.get, Context(ReadOptions(**options)))
    return records


@pytest.mark.parametrize("content", [TEXT, TEXT.encode("utf-16"), workbook({"Log": ROWS})], ids=range(3))
def test_any_table_is_read_as_a_job_list_is(desk, content):
    records = records_of(desk, content)
    unit, took, built = map(records.table.column, ("unit", "base_time", "date"))
    assert records.numbers(unit) == [1, 2]
    assert records.times(took) == ([2.5, 1.5], "h")
    assert records.times(took, "min") == ([150, 90], "min")
    assert records.dates(built) == [date(2026, 2, 3), datetime.fromisoformat("2026-02-13T08:00")]


def test_a_bad_cell_is_refused_by_its_place(desk):
    records = records_of(desk, "Took,Built\n1,03/02/2026\nx,")
    with pytest.raises(UsageError, match="row 3, column A: 'x' is not a number"):
        records.times(records.table.columns[0])
    with pytest.raises(UsageError, match=r"row 2, column B: .*--date-order"):
        records.dates(records.table.columns[1])

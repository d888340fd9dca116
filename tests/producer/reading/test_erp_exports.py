"""What ERP systems export: times of day apart from their dates, references, and a grid in its own file."""

from datetime import datetime, time

import pytest
import xlsxwriter

from omegaplan import UsageError
from producer.reading import ReadOptions, read
from producer.reading.typed_options import typed_options

DATED = {"objective": "total_tardiness", "start": "2026-12-21 06:00"}


@pytest.mark.parametrize(
    "headers",
    [
        "Due date,Due time",
        "Deadline,Due time",
        "Delivery date,Delivery time",
        "Liefertermin,Uhrzeit",
        "Fecha de entrega,Hora de entrega",
    ],
)
def test_a_time_of_day_joins_its_date(desk, headers):
    rows = "A,1,22.12.2026,10:30\nB,1,2026-12-22 00:00:00,2 PM\nC,1,22.12.2026,"
    jobs = desk.instance(f"job,duration,{headers}\n{rows}", overrides=DATED).jobs
    assert [job.due_date for job in jobs] == ["2026-12-22T10:30", "2026-12-22T14:00", "2026-12-22"]


@pytest.mark.parametrize("day", ["46378", "20261222"])
def test_a_time_of_day_joins_a_numbered_day(desk, day):
    jobs = desk.instance(f"job,hours,Due date,Due time\nA,1,{day},10:30\nB,1,{day},", overrides=DATED).jobs
    assert [job.due_date for job in jobs] == ["2026-12-22T10:30", "2026-12-22"]


def test_a_workbook_joins_date_and_time_cells(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["job", "hours", "due", "Release date", "Release time"])
        sheet.write_row(1, 0, ["A", 1, "2026-12-23"])
        day = datetime.fromisoformat("2026-12-22")
        sheet.write_datetime(1, 3, day, book.add_format({"num_format": "dd.mm.yyyy"}))
        sheet.write_datetime(1, 4, time(7, 15), book.add_format({"num_format": "hh:mm"}))
    [found] = read(tmp_path / "a.xlsx", ReadOptions(overrides=DATED))
    assert found.jobs[0].release_date == "2026-12-22T07:15"


@pytest.mark.parametrize("header", ["Lead time", "Due time (h)", "Order time"])
def test_another_time_is_not_joined(desk, header):
    [job] = desk.instance(f"job,hours,Due date,{header}\nA,1,2026-12-22,10:30", overrides=DATED).jobs
    assert (job.due_date, job.attributes) == ("2026-12-22", {header: "10:30"})


def test_a_time_of_day_without_its_day_is_an_error(desk):
    [rejected] = desk.read("job,hours,Due date,Due time\nA,1,2026-12-22,9:00\nB,1,,10:30", overrides=DATED)
    assert "a time with no day" in str(rejected.error)


@pytest.mark.parametrize(
    "header",
    ["Eckendtermin", "Date de livraison prévue", "Data de entrega prevista", "Cust Due Date", "Due Dt"],
)
def test_a_due_date_keeps_its_meaning_among_other_words(desk, header):
    [job] = desk.instance(f"WO #,Run Hrs,{header}\n5001,2,2026-12-22", overrides=DATED).jobs
    assert (job.id, job.base_time, job.due_date) == ("5001", 2, "2026-12-22")


def test_dates_under_an_unknown_header_are_suggested(desk):
    desk.read("job,hours,Scadenza\nA,1,2026-12-22", overrides=DATED)
    assert "--column due_date='Scadenza'" in desk.notes


def test_a_reference_names_the_jobs_of_an_order_list_only(desk):
    text = "Reference,Hours,Due\nMO-1,1,2026-12-22"
    [plain], [order] = desk.instance(text).jobs, desk.instance(text, overrides=DATED).jobs
    assert (plain.id, plain.attributes["Reference"], order.id) == ("J1", "MO-1", "MO-1")


@pytest.mark.parametrize("second", ["Chair", "Table"])
def test_ids_do_not_depend_on_whether_a_product_repeats(desk, second):
    text = f"Reference,Product,Expected Duration\nMO-1,Table,1\nMO-2,{second},2"
    assert [job.id for job in desk.instance(text).jobs] == ["MO-1", "MO-2"]


def test_changeovers_come_from_their_own_file_in_the_jobs_unit(desk, tmp_path):
    (grid := tmp_path / "grid.csv").write_text("from \\ to (min);red;white\nred;;30\nwhite;90;")
    text = "changeovers,5\njob,hours,family\nA,1,Red\nB,2,white"
    found = desk.instance(text, changeover_file=str(grid))
    assert found.settings.changeovers == {"red": {"white": 0.5}, "white": {"red": 1.5}}
    assert [job.family for job in found.jobs] == ["red", "white"]
    with pytest.raises(UsageError, match="only jobs in a table"):
        list(read([found], ReadOptions(changeover_file=str(grid))))
    with pytest.raises(UsageError, match=r"gone\.csv"):
        desk.instance(text, changeover_file=str(tmp_path / "gone.csv"))


def test_a_missing_grid_is_refused_before_a_plan_can_store_it(tmp_path):
    with pytest.raises(UsageError, match="--changeovers: there is no file"):
        typed_options({"changeover_file": str(tmp_path / "gone.csv")})

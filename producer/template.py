"""A starter job list, as a workbook or as CSV, that solves as it stands."""

import csv
from collections.abc import Sequence
from datetime import date, datetime
from io import BytesIO, StringIO
from pathlib import Path
from typing import Any

from omegaplan.errors import UsageError
from omegaplan.model.objective import KINDS, SEARCH_KINDS
from producer import order_template

_COLUMNS = {
    "job": "A label of your own, different for each job.",
    "base_time": "The time with no resource and no learning. Alone, it is a fixed time.",
    "learning_curve": "0.8 means that twice the practice cuts the time to 80%. Empty means no learning.",
    "compression": "Time saved by each unit of resource. It needs resource_cost and max_resource.",
    "workload": "Work that resource shares: it adds workload / resource to the time. It needs resource_cost.",
    "resource_cost": "The price of one unit of resource.",
    "min_resource": "The least resource that the job may get.",
    "max_resource": "The most resource that the job may get.",
    "pinned_position": "The position that the job must take, from 1.",
}
_JOBS = [
    ("Housing", 6, 0.9, None, None, None, None, None, None),
    ("Shaft", 9, 0.85, 1.5, None, 2, None, 4, None),
    ("Flange", 2, 0.9, None, 12, 3, 1, 6, None),
    ("Bracket", 4, None, None, None, None, None, None, None),
]
_SETTINGS = [
    ("objective", "total_completion", "What to minimise."),
    ("truncation", 0.7, "Learning never shortens a job below this share of its time."),
    ("schedule_weight", None, "The weight of the schedule cost; one if empty."),
    ("resource_weight", None, "The weight of the resource cost; one if empty."),
    ("setup_rate", None, "Setup time per unit of earlier processing time."),
    ("experience", None, "Jobs done before this schedule."),
    ("earliness_cost", None, "For due dates and windows: per unit of time that a job is early."),
    ("tardiness_cost", None, "For due dates and windows: per unit of time that a job is late."),
    ("due_date_cost", None, "For due dates and windows: per job and unit of time until the date."),
    ("window_cost", None, "For due windows: per job and unit of the window's size."),
    ("weights", None, "For the positional objective: one for each position, parted by semicolons."),
]


def write_template(path: Path, overwrite: bool = False, orders: bool = False) -> None:
    """Write a workbook or CSV, as the path's ending says: a job list, or with `orders` an order list."""
    if (suffix := path.suffix.lower()) not in (".xlsx", ".csv"):
        raise UsageError(f"{path}: a template is a workbook or CSV; end its name with .xlsx or .csv")
    content = _workbook(orders) if suffix == ".xlsx" else csv_template(orders).encode()
    try:
        with path.open("wb" if overwrite else "xb") as file:
            file.write(content)
    except FileExistsError:
        raise UsageError(f"{path}: it exists; choose another name, or give --force to replace it") from None
    except OSError as error:
        raise UsageError(f"{path}: it cannot be written ({error.strerror}); choose another place") from None


def csv_template(orders: bool = False) -> str:
    """CSV has no second sheet, so the settings are columns, or in an order list rows above the header."""
    text = StringIO()
    writer = csv.writer(text, lineterminator="\n")
    if orders:
        start = order_template.next_start()
        rows = [*order_template.SETTINGS, *order_template.calendar(start), ("changeovers (min)", 30)]
        writer.writerows(row[:2] for row in rows if row[1] is not None)
        writer.writerows([(), tuple(order_template.COLUMNS), *order_template.orders(start)])
    else:
        settings = {name: value for name, value, _ in _SETTINGS if value is not None}
        writer.writerow([*_COLUMNS, *settings])
        writer.writerows([*job, *settings.values()] for job in _JOBS)
    return text.getvalue()


def _workbook(orders: bool) -> bytes:
    from xlsxwriter import Workbook

    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        if orders:
            start = order_template.next_start()
            _jobs_sheet(workbook, "Orders", order_template.COLUMNS, order_template.orders(start))
            _settings_sheet(workbook, order_template.SETTINGS, SEARCH_KINDS)
            _sheet(workbook, "Machines", order_template.MACHINES)
            _sheet(workbook, "Changeovers", order_template.CHANGEOVERS)
            calendar = _sheet(workbook, "Calendar", order_template.calendar(start), has_header=False)
            for row, meaning in enumerate(order_template.CALENDAR_HELP):
                calendar.write_comment(row, 0, meaning, {"x_scale": 2})
        else:
            _jobs_sheet(workbook, "Jobs", _COLUMNS, _JOBS)
            _settings_sheet(workbook, _SETTINGS, KINDS)
    return content.getvalue()


def _jobs_sheet(workbook: Any, name: str, columns: dict[str, str], jobs: Sequence[Sequence[object]]) -> None:
    sheet = _sheet(workbook, name, [tuple(columns), *jobs])
    sheet.set_column(0, 0, 18, workbook.add_format({"num_format": "@"}))  # so that 007 keeps its zeros
    for column, meaning in enumerate(columns.values()):
        sheet.write_comment(0, column, meaning, {"x_scale": 2})


def _settings_sheet(workbook: Any, settings: Sequence[Sequence[object]], kinds: Sequence[str]) -> None:
    sheet = _sheet(workbook, "Settings", [("setting", "value", "meaning"), *settings])
    sheet.set_column(0, 1, 24, workbook.add_format({"align": "left"}))
    sheet.set_column(2, 2, 70)
    sheet.data_validation(1, 1, 1, 1, {"validate": "list", "source": list(kinds)})


def _sheet(workbook: Any, name: str, rows: Sequence[Sequence[object]], has_header: bool = True) -> Any:
    sheet = workbook.add_worksheet(name)
    heading = workbook.add_format({"bold": True, "bottom": 1})
    codes = {date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm"}
    formats: dict[type, Any] = {
        kind: workbook.add_format({"num_format": code}) for kind, code in codes.items()
    }
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(
                number, column, cell, heading if has_header and not number else formats.get(type(cell))
            )
    for column in range(len(rows[0])):
        sheet.set_column(column, column, 20)
    if has_header:
        sheet.freeze_panes(1, 0)
    return sheet

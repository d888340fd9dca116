"""CSV and Excel files in which text stays text."""

import csv
import io
import logging
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import IO, Any

from omegaplan.errors import UsageError
from omegaplan.schedules.schedule import Costs
from results.exports.cells import write_cell
from results.exports.table import ScheduleTable
from results.exports.work_lists import WorkLists
from results.lookup import Result

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_ROWS_PER_SHEET = 1_048_576
_MOST_COLUMNS = 16_384
_LONGEST_TEXT = 32_767
_OTHER_FORMS = "export to .csv or .jsonl"
_SUMMARY: tuple[str, ...] = (
    "run",
    "name",
    "status",
    *Costs._fields,
    "objective",
    "job_count",
    "method",
    "error",
)
_SUMMARY += ("optimal", "lower_bound", "gap", "late_count")
# Each sheet holds a file open until the workbook is closed.
_MOST_LISTS = 200
_log = logging.getLogger("omegaplan.results")


def write_csv(stream: IO[bytes], table: ScheduleTable, results: Iterable[Result]) -> None:
    # Excel needs the byte-order mark to see UTF-8.
    text = io.TextIOWrapper(stream, encoding="utf-8-sig", newline="")
    writer = csv.writer(text)
    writer.writerow(map(_defused, table.header))
    for result in results:
        writer.writerows(map(_defused, row) for row in table.rows(result))
    text.detach()


def write_xlsx(stream: IO[bytes], table: ScheduleTable, results: Iterable[Result]) -> None:
    from xlsxwriter import Workbook

    if len(table.header) > _MOST_COLUMNS:
        raise UsageError(
            f"the table has {len(table.header):,} columns, and Excel holds {_MOST_COLUMNS:,}; {_OTHER_FORMS}"
        )
    if table.list_count > _MOST_LISTS:
        message = "the %s machines' lists are left out, being over %s; export one run, or filter by machine"
        _log.warning(message, f"{table.list_count:,}", _MOST_LISTS)
    with Workbook(stream, {"constant_memory": True, "use_zip64": True}) as workbook:
        jobs, runs = _Sheets(workbook, "Schedule", table.header), _Sheets(workbook, "Summary", _SUMMARY)
        lists = WorkLists(workbook, table.times, names_runs=table.listed_runs > 1)
        for result in results:
            runs.append([getattr(result.run, field) for field in _SUMMARY])
            for row in table.rows(result):
                jobs.append(row)
            if result.schedule and table.list_count <= _MOST_LISTS:
                lists.add(result.run, result.schedule)


def _defused(value: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(value, str) and (
        value.startswith(_FORMULA_STARTS) or value.lstrip().startswith(_FORMULA_STARTS)
    ):
        return f"'{value}"
    return value


def _is_too_long(text: str) -> bool:
    """Excel counts in UTF-16, where an emoji is two."""
    return 2 * len(text) > _LONGEST_TEXT and len(text.encode("utf-16-le")) > 2 * _LONGEST_TEXT


def _too_long(what: str) -> UsageError:
    return UsageError(f"{what} is over the {_LONGEST_TEXT:,} characters of an Excel cell; {_OTHER_FORMS}")


class _Sheets:
    """A table that goes on in a further sheet when one is full."""

    def __init__(self, workbook: Any, title: str, header: Sequence[str]) -> None:
        self._workbook = workbook
        self._title = title
        self._header = header
        self._bold = workbook.add_format({"bold": True, "bottom": 1})
        self._styles = {
            float: workbook.add_format({"num_format": "#,##0.00##"}),
            datetime: workbook.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"}),
        }
        self._count = 0
        self._add_sheet()

    def append(self, row: Sequence[Any]) -> None:
        if self._row == _ROWS_PER_SHEET:
            self._add_sheet()
        for column, value in enumerate(row):
            if isinstance(value, str) and _is_too_long(value):
                raise _too_long(f"the {self._header[column]} of run {row[self._header.index('run')]}")
            if value is not None:
                write_cell(self._sheet, self._row, column, value, self._styles.get(type(value)))
        self._row += 1

    def _add_sheet(self) -> None:
        self._count += 1
        self._sheet = self._workbook.add_worksheet(
            self._title + (f" {self._count}" if self._count > 1 else "")
        )
        self._sheet.freeze_panes(1, 0)
        for column, name in enumerate(self._header):
            if _is_too_long(name):
                raise _too_long(f"the header {name[:20]}…")
            is_wide = name in ("name", "error", "objective") or name.endswith("_at")
            self._sheet.set_column(column, column, 20 if is_wide else min(max(len(name) + 2, 10), 30))
            write_cell(self._sheet, 0, column, name, self._bold)
        self._row = 1

"""A sheet for each machine, laid out to be printed and hung beside it."""

import re
from collections import defaultdict
from datetime import datetime
from typing import Any

from omegaplan import Schedule
from results.exports.cells import write_cell
from results.exports.clock_times import ClockTimes
from results.exports.table import flat, machines_to_list
from storage.records import Run

_MOST_JOBS = 100_000
_MOST_ATTRIBUTES = 4
_LONGEST_TITLE = 31
_HEADER_ROW = 3
_RESERVED = re.compile(r"history|(schedule|summary)( \d+)?", re.IGNORECASE)


class WorkLists:
    def __init__(self, workbook: Any, times: ClockTimes, names_runs: bool) -> None:
        self._workbook, self._times, self._names_runs = workbook, times, names_runs
        self._titles: set[str] = set()
        self._heading = workbook.add_format({"bold": True, "font_size": 16})
        self._header = workbook.add_format({"bold": True, "bottom": 2, "align": "left"})
        ruled = {"bottom": 1, "bottom_color": "#B4BCC8", "align": "left", "valign": "vcenter"}
        self._styles = {
            (kind, is_late): workbook.add_format(
                ruled | form | ({"bold": True, "font_color": "#B3261E"} if is_late else {})
            )
            for kind, form in (
                (datetime, {"num_format": "ddd yyyy-mm-dd hh:mm"}),
                (float, {"num_format": "#,##0.00"}),
                (object, {"text_wrap": True}),
            )
            for is_late in (False, True)
        }

    def add(self, run: Run, schedule: Schedule) -> None:
        if not (machines := machines_to_list(schedule)) or len(schedule) > _MOST_JOBS:
            return
        columns, late = self._columns(schedule), schedule.late_jobs
        rows = defaultdict[str | None, list[tuple[bool, list[Any]]]](list)
        for job, *cells in zip(schedule.jobs, *(cells for _, cells in columns), strict=True):
            rows[job.machine].append((job.id in late, cells))
        for machine in machines:
            title = machine or "Work list"
            sheet = self._workbook.add_worksheet(
                self._unique(f"{run.run} {title}" if self._names_runs else title)
            )
            self._lay_out(sheet, columns)
            own = rows[machine]
            facts = [f"run {run.run}", f"{len(own):,} job{'s' * (len(own) != 1)}"]
            facts += [f"{sum(is_late for is_late, _ in own):,} late"] * schedule.frame.due_dates_given
            facts += [f"times in {zone}"] if (zone := self._times.zone_of(schedule)) else []
            write_cell(sheet, 0, 0, f"{machine}: {run.name}" if machine else run.name, self._heading)
            write_cell(sheet, 1, 0, ", ".join(facts))
            for column, (name, _) in enumerate(columns):
                write_cell(sheet, _HEADER_ROW, column, name, self._header)
            for row, (is_late, cells) in enumerate(own, _HEADER_ROW + 1):
                for column, value in enumerate(cells):
                    kind = type(value) if isinstance(value, datetime | float) else object
                    write_cell(sheet, row, column, value, self._styles[kind, is_late])

    def _columns(self, schedule: Schedule) -> list[tuple[str, list[Any]]]:
        jobs, dates = schedule.jobs, self._times.of(schedule, 0, len(schedule))
        unit = f" ({unit})" if (unit := self._times.unit_of(schedule)) else ""

        def numbers(field: str) -> list[Any]:
            return [getattr(job, field) or None for job in jobs]

        def when(name: str, field: str) -> tuple[str, list[Any]]:
            return (
                (name, dates[field])
                if field in dates
                else (name + unit, [getattr(job, field) for job in jobs])
            )

        optional = [
            (f"Setup{unit}", numbers("setup")),
            when("Start", "start"),
            when("End", "completion"),
            (f"Time{unit}", [job.processing_time for job in jobs]),
            ("Resource", numbers("resource")),
            when("Due", "due_date"),
            (f"Late by{unit}", numbers("tardiness")),
        ]
        attributes = list({name: None for job in jobs for name in job.attributes or ()})[:_MOST_ATTRIBUTES]
        return [
            ("No.", list(schedule.positions)),
            ("Job", schedule.order),
            *((name, cells) for name, cells in optional if any(cell is not None for cell in cells)),
            *((name, [flat((job.attributes or {}).get(name)) for job in jobs]) for name in attributes),
            ("Done", ["☐"] * len(jobs)),
        ]

    def _lay_out(self, sheet: Any, columns: list[tuple[str, list[Any]]]) -> None:
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0, _HEADER_ROW)
        sheet.freeze_panes(_HEADER_ROW + 1, 0)
        sheet.hide_gridlines(2)
        sheet.set_footer("&RPage &P of &N")
        for column, (name, cells) in enumerate(columns):
            widths = (
                21
                if isinstance(cell, datetime)
                else len(f"{cell:,.2f}" if isinstance(cell, float) else str(cell))
                for cell in cells
            )
            sheet.set_column(column, column, min(max(len(name), *widths), 40) + 2)

    def _unique(self, name: str) -> str:
        """Excel refuses some characters and long names, and ignores case."""
        plain = re.sub(r"[\[\]:*?/\\'\x00-\x1f\ufffe-\U0010ffff]", "_", name)
        title, count = plain[:_LONGEST_TITLE], 1
        while title.lower() in self._titles or _RESERVED.fullmatch(title):
            count += 1
            title = plain[: _LONGEST_TITLE - len(f" ({count})")] + f" ({count})"
        self._titles.add(title.lower())
        return title

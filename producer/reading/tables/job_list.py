"""One table's jobs, grouped into instances, each with its settings."""

import unicodedata
from collections.abc import Iterator, Mapping
from functools import cached_property, partial
from typing import Any

from omegaplan.clock.calendar import UNIT_SECONDS
from omegaplan.errors import InvalidInstance
from omegaplan.model.job import Job
from omegaplan.model.scalars import shorten
from producer.reading.cells import text_of
from producer.reading.context import Context
from producer.reading.draft import Draft
from producer.reading.overrides import ORDER_SETTINGS
from producer.reading.tables.attributes import attribute_columns
from producer.reading.tables.fields import FieldReader, listed
from producer.reading.tables.ids import name_by_place, repeat_remedy
from producer.reading.tables.jobs import document_of, set_field
from producer.reading.tables.settings import Setting
from producer.reading.tables.table import Table
from producer.reading.tables.vocabulary import JOB_COLUMNS, ORDER_COLUMNS, SETTING_COLUMNS


class JobList:
    """`groups` has the jobs of each instance by its label, which is None without an instance column.

    `from_sheets` has the fields that other sheets give, each with its value and its place.
    """

    def __init__(
        self, table: Table, reader: FieldReader, from_sheets: Mapping[str, tuple[Any, str]], context: Context
    ) -> None:
        self._table, self._reader, self._from_sheets, self._context = table, reader, from_sheets, context
        self._columns = {column.header.field: column for column in table.columns if column.header.field}
        self._read = {
            field: reader.column(column) for field, column in self._columns.items() if field != "weights"
        }
        if quantities := self._read.get("quantity"):
            gaps = (row for row, quantity in enumerate(quantities.values) if quantity is None)
            quantities.problems = (
                dict.fromkeys(gaps, "the time is for one unit; fill in how many") | quantities.problems
            )
        self._jobs = self._make_jobs()
        self.groups = self._group()

    def draft(self, label: str | None, name: str, settings: list[Setting]) -> Draft:
        """Columns win over `settings`, and the later of those over the earlier."""
        rows = self.groups[label]
        faults = list(self._cell_faults(rows))
        fields = {field: value for field, (value, _) in self._from_sheets.items()}
        places: dict[str | None, str] = {field: place for field, (_, place) in self._from_sheets.items()}
        for setting in [*self.in_force(settings), *self._weights(rows)]:
            field = setting.header.field or ""
            places[field] = setting.place
            if field == "name":
                fields[field] = text_of(setting.cells[0])
                continue
            read = self._reader.setting(setting)
            faults += [InvalidInstance(problem, field) for problem in read.problems.values()]
            if values := [value for value in read.values if value is not None]:
                if field in ("shifts", "holidays"):
                    values = [[entry for entries in values for entry in entries]]
                fields[field] = values if field == "weights" else values[0]
        for field in filter(self._read.__contains__, SETTING_COLUMNS):
            if given := [row for row in rows if self._read[field].values[row] is not None]:
                fields[field] = self._read[field].values[given[0]]
                places[field] = self._table.locate(given[:1], self._columns[field])
                faults += self._disagreements(field, rows)
        document = document_of(fields, [self._jobs[row] for row in rows])
        document.name = label or document.name
        if (unit := self._reader.times.unit) in UNIT_SECONDS or self._reader.has_start:
            document.time_unit = unit  # weeks do no harm until a start makes dates of them
        is_numbered = name_by_place(self._table, document.jobs, rows)
        locate = partial(self._locate, rows, places)
        return Draft(
            name, document, locate, tuple(faults), is_numbered=is_numbered, id_remedy=self._id_remedy
        )

    def in_force(self, settings: list[Setting]) -> list[Setting]:
        """Where an option gives the start or the shifts, the file's own need not even make sense."""
        options = self._context.options
        overridden = {"time_unit", *(options.overrides.keys() & ORDER_SETTINGS)}
        overridden |= {"changeovers"} if options.changeover_file else set()
        return [setting for setting in settings if setting.header.field not in overridden]

    @cached_property
    def _id_remedy(self) -> str:
        ids = self._columns.get("id")
        repeats = ids and len(set(ids.cells)) < len(ids.cells)
        return f", or {repeat_remedy(self._table, ids)}" if ids and repeats else ""

    def _make_jobs(self) -> list[Job]:
        jobs = [Job() for _ in self._table.numbers]
        for field in (*JOB_COLUMNS, *ORDER_COLUMNS):
            if field in self._read:
                for job, value in zip(jobs, self._read[field].values, strict=True):
                    if value is not None:
                        set_field(job, field, value)
        for name, column in attribute_columns(self._table, self._context).items():
            for job, cell in zip(jobs, column.cells, strict=True):
                if cell != "":
                    job.attributes = job.attributes or {}
                    job.attributes[name] = text_of(cell)
        self._note_guesses(jobs)
        return jobs

    def _note_guesses(self, jobs: list[Job]) -> None:
        table, note = self._table, self._context.note
        if "id" in self._read and (unnamed := [row for row, job in enumerate(jobs) if job.id is None]):
            note(f"{table.label}: no id in {table.job_places(unnamed)}; such a job is called J and its place")
        curves = (job.learning_curve for job in jobs)
        if steep := next((curve for curve in curves if isinstance(curve, float) and 0 < curve < 0.5), None):
            note(
                f"{table.label}: the learning rate {steep:g} is read as a curve: twice the practice cuts a "
                f"time to {steep:.0%}. For a cut by that much write {1 - steep:g}, and for β write −{steep:g}"
            )

    def _group(self) -> dict[str | None, list[int]]:
        if "instance" not in self._read:
            return {None: list(range(len(self._jobs)))}
        groups: dict[str | None, list[int]] = {}
        read, label, inherited = self._read["instance"], None, []
        for row, own in enumerate(read.values):
            if row in read.problems or not (own or label):
                problem = read.problems.get(row, "the job belongs to no instance; fill in the cell")
                raise self._table.refusal(problem, [row], self._columns["instance"])
            label = unicodedata.normalize("NFC", own) if own else label
            inherited += [row] * (not own)
            groups.setdefault(label, []).append(row)
        if inherited:
            places = self._table.job_places(inherited)
            self._context.note(f"{self._table.label}: no instance in {places}, so the one before goes on")
        return groups

    def _cell_faults(self, rows: list[int]) -> Iterator[InvalidInstance]:
        spoiled = {field: read.problems for field, read in self._read.items() if read.problems}
        doubled = [field for field in ("learning_index", "learning_curve") if field in self._read]
        for place, row in enumerate(rows if spoiled or (doubled and "learning_rate" in self._read) else ()):
            for field, problems in spoiled.items():
                if row in problems:
                    yield self._fault(problems[row], field, rows, place)
            if "learning_rate" in self._read and self._read["learning_rate"].values[row] is not None:
                for field in doubled:
                    if self._read[field].values[row] is not None:
                        yield self._fault(
                            "it cannot stand beside a learning rate; keep one", field, rows, place
                        )

    def _weights(self, rows: list[int]) -> list[Setting]:
        """A column of weights has one for each position, or else all of them in one cell."""
        if not (column := self._columns.get("weights")):
            return []
        cells = [column.cells[row] for row in rows if column.cells[row] != ""]
        if len(set(cells)) == 1 and len(listed(cells[0])) == len(rows) and (len(cells) == 1 or len(rows) > 2):
            cells = cells[:1]
        return [Setting(column.header, cells, self._table.locate(column=column))] if cells else []

    def _disagreements(self, field: str, rows: list[int]) -> list[InvalidInstance]:
        values = self._read[field].values
        given = [(place, values[row]) for place, row in enumerate(rows) if values[row] is not None]
        problem = (
            f"it differs from the {shorten(given[0][1])} before it, but holds for a whole instance; give one "
            f"value, or carry the column along with --attribute {self._columns[field].header.text!r}"
        )
        differing = [place for place, value in given if value != given[0][1]]
        return [self._fault(problem, field, rows, place) for place in differing[:1]]

    def _fault(self, problem: str, field: str, rows: list[int], place: int) -> InvalidInstance:
        return InvalidInstance(problem, field, str(self._jobs[rows[place]].id or f"J{place + 1}"), (place,))

    def _locate(self, rows: list[int], places: dict[str | None, str], fault: InvalidInstance) -> str:
        field = fault.field or ""
        column = self._columns.get(field)
        if column is None and field.startswith("learning"):
            column = self._columns.get("learning_rate")
        if column is None and field == "weight":
            column = self._columns.get("priority")
        if field in places and not (fault.jobs and column):
            return places[field]
        return self._table.locate([rows[job] for job in fault.jobs], column)

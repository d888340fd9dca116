"""All that `check` finds in one file, as data for a page."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from omegaplan.errors import InvalidInstance, UsageError
from omegaplan.model.instance import Instance
from omegaplan.model.scalars import storable
from producer.reading.checking import Verdict, listed_faults, verdict_of
from producer.reading.context import Context, Description
from producer.reading.limits import MAX_ERRORS_LISTED
from producer.reading.options import DEFAULT_OPTIONS, ReadOptions
from producer.reading.reader import checked, message
from producer.reading.records import read_records
from producer.reading.tables.description import describe_table, shown_row
from producer.reading.tables.headers import Recogniser
from producer.reading.tables.table import Place, TableRefusal

_MOST_ROWS_SHOWN = 100


class Problem(Struct):
    """`message` is whole, and `problem` lacks the place. The rest say where, if it lies in a table's jobs.

    `source` is that of a description, `rows` are numbers of its rows, and `column` is a column's `place`.
    """

    message: str
    problem: str
    source: str | None = None
    rows: list[int] = []
    column: str | None = None


class Findings(Struct):
    """`has_due_dates` also counts a column that would be read as them with another objective."""

    descriptions: list[Description] = []
    verdicts: list[Verdict] = []
    problems: list[Problem] = []
    notes: list[str] = []
    has_due_dates: bool = False


def inspect_file(
    path: str | Path, options: ReadOptions = DEFAULT_OPTIONS, label: str | None = None
) -> Findings:
    """Never raises for a bad file or option. A table that is refused still has its columns and first rows."""
    findings = Findings()
    context = Context(options, findings.notes.append, describe=findings.descriptions.append, label=label)
    try:
        for outcome, _ in checked([path], context, MAX_ERRORS_LISTED):
            findings.verdicts.append(verdict_of(outcome))
            if isinstance(outcome, Instance):
                findings.has_due_dates |= "due_date" in outcome.table.fields
                continue
            findings.has_due_dates |= any(job.due_date is not None for job in outcome.document.jobs)
            for fault in listed_faults(outcome)[: MAX_ERRORS_LISTED - len(findings.problems)]:
                _add(findings, message(outcome, fault), fault, outcome.locate(fault))
    except UsageError as error:
        findings.verdicts.append(
            Verdict(storable(label or str(path)), "unreadable", None, None, [storable(str(error))])
        )
        _add(findings, storable(str(error)), error, error.place if isinstance(error, TableRefusal) else "")
        if not findings.descriptions:
            findings.descriptions += _glimpse(path, options, label)
    findings.has_due_dates |= any(
        "due_date" in (column.field, column.offer)
        for each in findings.descriptions
        for column in each.columns
    )
    return findings


def _add(findings: Findings, text: str, error: UsageError, place: str) -> None:
    problem = storable(error.problem) if isinstance(error, InvalidInstance | TableRefusal) else text
    if not isinstance(place, Place):
        findings.problems.append(Problem(text, problem))
        return
    table = place.table
    rows = [table.numbers[job] for job in place.jobs[:_MOST_ROWS_SHOWN]]
    findings.problems.append(
        Problem(text, problem, table.label, rows, place.column.place if place.column else None)
    )
    if not (
        description := next((each for each in findings.descriptions if each.source == table.label), None)
    ):
        findings.descriptions.append(description := describe_table(table, {}))
    for job, number in zip(place.jobs, rows, strict=False):
        if len(description.rows) < _MOST_ROWS_SHOWN and all(row.number != number for row in description.rows):
            description.rows.append(shown_row(table, job))
    description.rows.sort(key=lambda row: row.number)


def _field(recognise: Recogniser, text: str) -> str | None:
    """A lone letter is as likely a job's id."""
    header = recognise(text)
    return None if header.is_letter else header.field


def _glimpse(path: str | Path, options: ReadOptions, label: str | None) -> list[Description]:
    """The tables of a file in which no job list was found, so that a person can say what the columns are."""
    with suppress(UsageError):
        recognise = Recogniser(replace(options, columns={}))
        tables = read_records(path, partial(_field, recognise), Context(options, label=label))
        return [describe_table(records.table, {"format": records.sheet.format}) for records in tables]
    return []

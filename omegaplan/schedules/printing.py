"""A schedule in words, and as a table for a terminal or a notebook."""

from html import escape
from typing import TYPE_CHECKING

from omegaplan.display import assurance, listing, printable, readable, short_moment

if TYPE_CHECKING:
    from omegaplan.schedules.schedule import Schedule, ScheduledJob

_ROWS_PRINTED = 40
_LATE_JOBS_NAMED = 8


def lateness(schedule: "Schedule") -> str:
    if not (late := schedule.late_jobs):
        return "no job is late"
    unit = f" {schedule.frame.time_unit}" if schedule.frame.time_unit else ""
    named = [f"{job} by {readable(tardiness, 2)}{unit}" for job, tardiness in late.items()]
    jobs, are = "jobs" if len(schedule) > 1 else "job", "are" if len(late) > 1 else "is"
    return f"{len(late):,} of {len(schedule):,} {jobs} {are} late: {listing(named, _LATE_JOBS_NAMED)}"


def headline(schedule: "Schedule") -> str:
    how = "in the given order" if schedule.method == "given" else f"by {schedule.method}"
    parts = f"schedule {readable(schedule.schedule_cost)}, resource {readable(schedule.resource_cost)}"
    parts += f", change {readable(schedule.change_cost)}" if schedule.change_cost else ""
    claim = assurance(schedule.optimal, schedule.gap)
    claim += "" if schedule.optimal else f" (lower bound {readable(schedule.lower_bound)})"
    claim += ", cut short by the time limit" if schedule.cut_short else ""
    return f"{schedule.name}: total cost {readable(schedule.total_cost, 6)} {how} ({parts}), {claim}"


def shown_fields(schedule: "Schedule") -> list[str]:
    fields = [f"{field}_at" if f"{field}_at" in schedule.texts else field for field in schedule.fields]
    if schedule.frame.start:
        unused = [field for field in ("resource", "setup") if not schedule.column(field).any()]
        fields = [field for field in fields if field not in (*unused, "earliness")]
    return [*(["machine"] if "machine" in schedule.texts else []), "position", "id", *fields]


def as_text(schedule: "Schedule") -> str:
    rows = [[printable(cell) for cell in row] for row in _cells(schedule)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.rjust, row, widths)).rstrip() for row in rows]
    return "\n".join([*map(printable, schedule.summary()), *lines])


def as_html(schedule: "Schedule") -> str:
    header, *rows = _cells(schedule)
    lines = ["".join(f"<th>{cell}</th>" for cell in header)]
    lines += ["".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows]
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    return f"<table><caption>{'<br>'.join(map(escape, schedule.summary()))}</caption>{body}</table>"


def _cells(schedule: "Schedule") -> list[list[str]]:
    header, size, half = shown_fields(schedule), len(schedule), _ROWS_PRINTED // 2

    def rows(start: int, stop: int) -> list[list[str]]:
        return [[_cell(job, field) for field in header] for job in schedule.jobs_between(start, stop)]

    if size <= _ROWS_PRINTED:
        return [header, *rows(0, size)]
    return [header, *rows(0, half), ["…"] * len(header), *rows(size - half, size)]


def _cell(job: "ScheduledJob", field: str) -> str:
    value = getattr(job, field)
    if isinstance(value, float):
        return readable(value)
    return "" if value is None else short_moment(value) if field.endswith("_at") else str(value)

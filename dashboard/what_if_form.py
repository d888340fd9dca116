"""A run's inputs as the text of the what-if form's fields."""

from datetime import datetime
from typing import Any, NamedTuple

from msgspec import json

from dashboard.wording import OBJECTIVES
from omegaplan import Instance, Job, ScheduledJob
from omegaplan.clock.clock import Clock
from omegaplan.display import readable, short_moment
from omegaplan.model.objective import objective_document
from omegaplan.model.settings import PAPER_NUMBER_SETTINGS
from results.lookup import SolvedRun

MOST_JOBS_OFFERED = 5_000


class JobChoice(NamedTuple):
    """`fields` is JSON, and `now` says where the run has the job."""

    id: str
    fields: str
    now: str


def job_choices(solved: SolvedRun, wanted: str) -> list[JobChoice]:
    """The first jobs in running order, and the wanted one wherever it runs."""
    schedule, order = solved.schedule, solved.schedule.order
    jobs = schedule.jobs_between(0, MOST_JOBS_OFFERED)
    if wanted in order[MOST_JOBS_OFFERED:]:
        jobs += schedule.jobs_between(order.index(wanted), order.index(wanted) + 1)
    given = dict(zip(solved.instance.table.job_ids(), solved.instance.jobs, strict=True))
    clock, unit = schedule.frame.clock, schedule.frame.time_unit
    return [JobChoice(job.id, _job_texts(given[job.id], clock), _where(job, unit)) for job in jobs]


def setting_texts(instance: Instance) -> dict[str, str]:
    settings, clock = instance.settings, instance.settings.clock
    objective, machines, calendar = (
        objective_document(settings.objective),
        settings.machines,
        settings.calendar,
    )
    texts = {field: _text(getattr(settings, field)) for field in (*PAPER_NUMBER_SETTINGS, "effort")}
    return texts | {
        "objective": objective if isinstance(objective, str) and objective in OBJECTIVES else "",
        "start": _wall_clock(clock.start) if clock else "",
        "timezone": _text(calendar and calendar.timezone),
        "shifts": _as_one_text(calendar.shifts if calendar else ()),
        "holidays": ", ".join(calendar.holidays if calendar else ()),
        "machines": _text([each.name for each in machines] if isinstance(machines, tuple) else machines),
        "changeovers": json.encode(settings.changeovers).decode().removesuffix(".0"),
    }


def _as_one_text(shifts: tuple[str, ...]) -> str:
    """Hours that name no days would take those of the shift before them."""
    later = (text if text.lstrip()[0].isalpha() else f"daily {text}" for text in shifts[1:])
    return "; ".join([*shifts[:1], *later])


def _job_texts(job: Job, clock: Clock | None) -> str:
    texts = {field: _text(getattr(job, field)) for field in ("pinned_position", "weight", "base_time")}
    texts |= {"machines": _text(job.machines)}
    texts |= {"due_date": _date(job.due_date, clock, True), "release_date": _date(job.release_date, clock)}
    return json.encode({field: text for field, text in texts.items() if text}).decode()


def _date(given: float | str | None, clock: Clock | None, is_due: bool = False) -> str:
    if given is None or clock is None:
        return _text(given)
    if not isinstance(given, str):
        return _wall_clock(clock.moments([given], "closing" if is_due else "opening")[0])
    moment = clock.due_moment(given) if is_due else datetime.fromisoformat(given)
    return _wall_clock(moment.astimezone(clock.zone) if moment.tzinfo else moment)


def _wall_clock(moment: datetime | None) -> str:
    return moment.isoformat()[:16] if moment else ""


def _text(value: Any) -> str:
    if isinstance(value, list | dict):
        return ", ".join(map(str, value))
    return "" if value is None else str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _where(job: ScheduledJob, unit: str | None) -> str:
    machine = f" on {job.machine}" if job.machine else ""
    end = short_moment(job.completion_at) if job.completion_at else readable(job.completion, 2)
    late = f", late by {readable(job.tardiness, 2)} {unit or ''}".rstrip() if job.tardiness else ""
    return f"Now in position {job.position}{machine}, done at {end}{late}."

"""The history of runs, and of one job across runs."""

import math
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from typing import Any, get_args

import msgspec
from msgspec import Struct
from msgspec.structs import asdict

from omegaplan.errors import UsageError, suggest
from omegaplan.model.objective import KINDS
from omegaplan.model.scalars import storable
from storage.batches import get_batch
from storage.history import Filter, Sort, search_runs
from storage.records import LARGEST_ID, Batch, Run, RunStatus, batch_id
from storage.runs import load_schedules
from storage.schema import connect

_RUNS_AT_ONCE = 50


class Page(Struct, frozen=True):
    """Pass `next` as `after` to get the following page; it is None on the last."""

    runs: list[Run]
    next: int | None

    def __iter__(self) -> Iterator[Run]:
        return iter(self.runs)

    def __len__(self) -> int:
        return len(self.runs)


class JobRecord(Struct, frozen=True):
    """Where one job stood in one run. The fields from `total_cost` on are the run's."""

    run: int
    batch: int
    name: str
    submitted_at: datetime
    id: str
    position: int
    resource: float
    start: float
    completion: float
    machine: str | None = None
    due_date: float | None = None
    tardiness: float | None = None
    start_at: str | None = None
    completion_at: str | None = None
    due_date_at: str | None = None
    total_cost: float | None = None
    optimal: bool | None = None
    lower_bound: float | None = None
    gap: float | None = None
    cut_short: bool = False
    late_count: int | None = None


def history(
    *,
    batch: Batch | int | None = None,
    name: str | None = None,
    search: str | None = None,
    tag: str | None = None,
    plan: str | None = None,
    status: str | None = None,
    objective: str | None = None,
    since: datetime | date | str | None = None,
    until: datetime | date | str | None = None,
    min_cost: float | None = None,
    max_cost: float | None = None,
    sort: str = "newest",
    limit: int = 50,
    after: int | None = None,
    database: str | None = None,
) -> Page:
    """Stored runs, sorted by "newest", "oldest", "cost", "-cost" or "name".

    `search` is any part of a name. `since` and `until` bound the time of submission, in this machine's
    time zone unless they name one; a day counts whole.
    """
    store = connect(database)
    for what, choice, kind in (("sort order", sort, Sort), ("status", status or "solved", RunStatus)):
        if choice not in get_args(kind):
            raise UsageError(f"{choice} is not a {what}; {suggest(choice, get_args(kind))}")
    for term in objective.split("+") if objective else ():
        if term not in KINDS:
            raise UsageError(f"{term} is not a kind of objective; {suggest(term, KINDS)}")
    if not 0 < limit < LARGEST_ID or not 0 <= (after or 0) <= LARGEST_ID:
        raise UsageError("give a limit from 1, and a run's id to continue after")
    if math.isnan(min_cost or 0) or math.isnan(max_cost or 0):
        raise UsageError("NaN is not a cost; give a number")
    texts = {
        "name": name,
        "search": search,
        "tag": tag,
        "plan": plan,
        "status": status,
        "objective": objective,
    }
    fields: dict[str, Any] = {field: storable(text) for field, text in texts.items() if text}
    wanted = Filter(
        **fields,
        batch=None if batch is None else get_batch(store, batch_id(batch)).batch,
        since=_moment(since, days_later=0),
        until=_moment(until, days_later=1),
        min_cost=min_cost,
        max_cost=max_cost,
    )
    runs = search_runs(store, wanted, msgspec.convert(sort, Sort), limit + 1, after)
    return Page(runs[:limit], runs[limit - 1].run if len(runs) > limit else None)


def job_history(
    job: str, *, limit: int = 50, after: int | None = None, database: str | None = None, **filters: Any
) -> list[JobRecord]:
    """A job's place, resource and times in the runs that `history(**filters)` lists.

    The runs are opened one by one, so narrow them by `name` or `plan` where there are many.
    """
    records: list[JobRecord] = []
    while len(records) < limit:
        page = history(**filters, limit=_RUNS_AT_ONCE, after=after, database=database)
        schedules = load_schedules(connect(database), page.runs)
        for run in page.runs:
            if run.run in schedules and job in (order := schedules[run.run].order):
                [found] = schedules[run.run].jobs_between(place := order.index(job), place + 1)
                fields = asdict(run) | asdict(found)
                records.append(JobRecord(*(fields[field] for field in JobRecord.__struct_fields__)))
        if (after := page.next) is None:
            break
    return records[:limit]


def _moment(given: datetime | date | str | None, days_later: int) -> datetime | None:
    if not given:
        return None
    try:
        if isinstance(given, str):
            given = (
                date.fromisoformat(given)
                if len(given) <= len("2026-01-31")
                else datetime.fromisoformat(given)
            )
        if not isinstance(given, datetime):
            given = datetime.combine(given + timedelta(days=days_later), time())
        return given.astimezone(UTC)
    except (ValueError, OverflowError):
        raise UsageError(f"{given} is not a date; write it like 2026-01-31 or 2026-01-31T06:00") from None

"""The pages. Each gathers values from the `results` package and hands them to a template."""

from contextlib import suppress
from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Query, Response
from fastapi.responses import RedirectResponse

import results
from dashboard.api import batch_page
from dashboard.parameters import Cursor, DatabaseUrl, HistoryQuery
from dashboard.prefix import root
from dashboard.rendering import render_page
from omegaplan import NotFound
from omegaplan.model.objective import KINDS
from results.lookup import resolve
from results.plan_report import report_on_plan
from storage.fleet import current_load
from storage.schema import connect

router = APIRouter(include_in_schema=False)
_JOBS_PER_PAGE = 200


@router.get("/")
def batches(database: DatabaseUrl, before: Cursor = None) -> Response:
    page = batch_page(database, 25, before)
    failed = [batch for batch in page.batches if batch.failed]
    reasons = {batch.batch: _failures(database, batch, 1) for batch in failed}
    load, plans = current_load(connect(database)), results.plans(database=database)
    return render_page("batches.html", page=page, reasons=reasons, load=load, plans=plans)


@router.get("/batches/{batch}")
def batch(database: DatabaseUrl, batch: int, after: Cursor = None) -> Response:
    found = results.status(batch, database=database)
    page = results.history(batch=found, sort="oldest", after=after, database=database)
    sweep = results.sweep_table(found, database=database) if any(run.variant for run in page.runs) else None
    return render_page(
        "batch.html", batch=found, page=page, failures=_failures(database, found, 20), sweep=sweep
    )


@router.get("/runs")
def history(database: DatabaseUrl, query: HistoryQuery) -> Response:
    page = results.history(**query, database=database)
    following = urlencode(query | {"after": page.next})
    return render_page("history.html", page=page, query=query, following=following, kinds=KINDS)


@router.get("/runs/{run:path}")
def run(database: DatabaseUrl, run: str, start: Annotated[int, Query(ge=0, le=10**9)] = 0) -> Response:
    result = results.show(run, database=database)
    found, schedule = result.run, result.schedule
    jobs = schedule.jobs_between(start, start + _JOBS_PER_PAGE) if schedule else []
    plan_name = results.status(found.batch, database=database).plan
    all_plans = results.plans(database=database) if plan_name else []
    return render_page(
        "run.html",
        run=found,
        schedule=schedule,
        jobs=jobs,
        attributes=list({name: None for job in jobs for name in job.attributes or ()}),
        start=start,
        step=_JOBS_PER_PAGE,
        before=_run_before(database, found),
        plans=[plan for plan in all_plans if plan.name == plan_name],
    )


@router.get("/jobs/{job:path}")
def job(database: DatabaseUrl, job: str, name: str) -> Response:
    return render_page(
        "job.html", job=job, name=name, records=results.job_history(job, name=name, database=database)
    )


@router.get("/compare")
def compare(
    database: DatabaseUrl, a: str = "", b: str = "", pick: Annotated[list[int] | None, Query()] = None
) -> Response:
    if pick and len(pick) == 2:
        return RedirectResponse(f"{root()}/compare?a={min(pick)}&b={max(pick)}", 303)
    comparison = results.compare(a, b, database=database) if a and b else None
    return render_page("compare.html", comparison=comparison, a=a, b=b, picked=len(pick or ()))


@router.get("/compare/batches")
def compare_batches(database: DatabaseUrl, a: int, b: int) -> Response:
    return render_page("compare_batches.html", comparison=results.compare_batches(a, b, database=database))


@router.get("/plans")
def plans(database: DatabaseUrl) -> Response:
    return render_page("plans.html", plans=results.plans(database=database))


@router.get("/plans/{name:path}")
def plan(database: DatabaseUrl, name: str, instance: str | None = None) -> Response:
    return render_page("plan.html", **report_on_plan(name, instance, database)._asdict())


def _failures(database: str, batch: results.Batch, limit: int) -> list[results.Run]:
    if not batch.failed:
        return []
    return results.history(batch=batch, status="failed", sort="oldest", limit=limit, database=database).runs


def _run_before(database: str, run: results.Run) -> int | None:
    """The one that it was replanned against, unless that was pruned, or else the last with its name."""
    if run.previous_run:
        with suppress(NotFound):
            return resolve(connect(database), run.previous_run).run
    earlier = results.history(name=run.name, status="solved", after=run.run, limit=1, database=database)
    return earlier.runs[0].run if earlier else None

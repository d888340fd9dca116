"""The pages that show schedules: a run, one job across runs, and comparisons."""

from contextlib import suppress
from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import RedirectResponse

import results
from dashboard.job_table import TableParameters, job_table
from dashboard.parameters import DatabaseUrl
from dashboard.prefix import root
from dashboard.rendering import render_page
from dashboard.timeline import MOST_JOBS_DRAWN
from dashboard.zones import zone_of
from omegaplan import NotFound
from omegaplan.solver import why_no_omega
from results.lookup import load_solved, resolve
from storage.schema import connect
from storage.variant_names import is_what_if

router = APIRouter(include_in_schema=False)


@router.get("/runs/{run:path}")
def run(database: DatabaseUrl, run: str, query: TableParameters) -> Response:
    found = resolve(connect(database), run)
    batch = results.status(found.batch, database=database)
    plans = (
        [plan for plan in results.plans(database=database) if plan.name == batch.plan] if batch.plan else []
    )
    if found.status != "solved":
        return render_page("unsolved_run.html", run=found, batch=batch, plans=plans)
    _, instance, schedule = load_solved(connect(database), found)
    return render_page(
        "run.html",
        zone=zone_of(schedule),
        run=found,
        plans=plans,
        schedule=schedule,
        table=job_table(schedule, query),
        is_drawn=len(schedule) <= MOST_JOBS_DRAWN,
        why_no_omega=why_no_omega(instance),
        is_what_if=is_what_if(found),
        before=_run_before(database, found),
    )


@router.get("/jobs/{job:path}")
def job(database: DatabaseUrl, job: str, name: str) -> Response:
    records = results.job_history(job, name=name, database=database)
    dated = next((record.run for record in records if record.start_at), None)
    zone = zone_of(results.show(dated, database=database).schedule) if dated else None
    return render_page("job.html", zone=zone, job=job, name=name, records=records)


@router.get("/compare")
def compare(
    database: DatabaseUrl, a: str = "", b: str = "", pick: Annotated[list[int] | None, Query()] = None
) -> Response:
    if pick and len(pick) == 2:
        return RedirectResponse(f"{root()}/compare?a={min(pick)}&b={max(pick)}", 303)
    comparison = results.compare(a, b, database=database) if a and b else None
    if comparison is None:
        return render_page("compare.html", comparison=None, a=a, b=b, picked=len(pick or ()))
    first, second = (load_solved(connect(database), run).schedule for run in (comparison.a, comparison.b))
    unit = second.frame.time_unit if first.frame.time_unit == second.frame.time_unit else None
    return render_page(
        "compare.html", zone=zone_of(second) or zone_of(first), comparison=comparison, time_unit=unit
    )


@router.get("/compare/batches")
def compare_batches(database: DatabaseUrl, a: str, b: str) -> Response:
    return render_page("compare_batches.html", comparison=results.compare_batches(a, b, database=database))


def _run_before(database: str, run: results.Run) -> int | None:
    """The one that it was derived from, unless that was pruned, or else the last with its name."""
    if run.previous_run:
        with suppress(NotFound):
            return resolve(connect(database), run.previous_run).run
    earlier = results.history(name=run.name, status="solved", after=run.run, limit=1, database=database)
    return earlier.runs[0].run if earlier else None

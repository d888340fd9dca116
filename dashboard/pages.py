"""The pages that list things. Each gathers values from the `results` package and hands them to a template."""

from urllib.parse import urlencode
from zoneinfo import ZoneInfo

from fastapi import APIRouter, Response

import results
from dashboard.api import batch_page
from dashboard.parameters import Cursor, DatabaseUrl, HistoryQuery
from dashboard.rendering import render_page
from omegaplan.model.objective import KINDS
from results.plan_report import report_on_plan
from storage.fleet import current_load
from storage.schema import connect

router = APIRouter(include_in_schema=False)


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
        "batch.html",
        batch=found,
        page=page,
        failures=_failures(database, found, 20),
        sweep=sweep,
        load=current_load(connect(database)),
    )


@router.get("/runs")
def history(database: DatabaseUrl, query: HistoryQuery) -> Response:
    page = results.history(**query, database=database)
    following = urlencode(query | {"after": page.next})
    return render_page("history.html", page=page, query=query, following=following, kinds=KINDS)


@router.get("/plans")
def plans(database: DatabaseUrl) -> Response:
    found = results.plans(database=database)
    zones = {plan.timezone for plan in found}
    return render_page("plans.html", zone=ZoneInfo(*zones) if len(zones) == 1 else None, plans=found)


@router.get("/plans/{name:path}")
def plan(database: DatabaseUrl, name: str, instance: str | None = None) -> Response:
    report = report_on_plan(name, instance, database)
    return render_page("plan.html", zone=ZoneInfo(report.plan.timezone), **report._asdict())


def _failures(database: str, batch: results.Batch, limit: int) -> list[results.Run]:
    if not batch.failed:
        return []
    return results.history(batch=batch, status="failed", sort="oldest", limit=limit, database=database).runs

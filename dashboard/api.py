"""The JSON routes that read. Each is one call of the `results` package."""

from typing import Any

from fastapi import APIRouter, Response
from msgspec import Struct, field

import results
from dashboard.parameters import Cursor, DatabaseUrl, HistoryQuery, Limit
from dashboard.responses import answers, json_response
from dashboard.timeline import Timeline, timeline_of
from omegaplan import ScheduledJob
from results.lookup import load_solved
from storage.schema import connect

router = APIRouter(prefix="/api")


class BatchPage(Struct):
    """Pass `next` as `before` to get the following page."""

    batches: list[results.Batch]
    next: int | None


class RunWithJobs(results.Run, frozen=True):
    """A run and, if it is solved, its jobs in running order."""

    jobs: list[ScheduledJob] = field(default_factory=list)


@router.get("/batches", responses=answers(BatchPage))
def list_batches(database: DatabaseUrl, limit: Limit = 50, before: Cursor = None) -> Response:
    """Batches, newest first."""
    return json_response(batch_page(database, limit, before))


@router.get("/batches/{batch}", responses=answers(results.Batch))
def get_batch(database: DatabaseUrl, batch: int) -> Response:
    return json_response(results.status(batch, database=database))


@router.get("/batches/{batch}/sweep", responses=answers(list[dict[str, Any]]))
def get_sweep(database: DatabaseUrl, batch: int) -> Response:
    """A row for each point of a sweep's grid."""
    return json_response(results.sweep_table(batch, database=database))


@router.get("/runs", responses=answers(results.Page))
def list_runs(database: DatabaseUrl, query: HistoryQuery) -> Response:
    return json_response(results.history(**query, database=database))


@router.get("/runs/{run:path}/instance", responses=answers(dict[str, Any]))
def get_instance(database: DatabaseUrl, run: str) -> Response:
    """The run's input, ready to be solved again."""
    return json_response(results.instance(run, database=database).to_dict())


@router.get("/runs/{run:path}/timeline", responses=answers(Timeline))
def get_timeline(database: DatabaseUrl, run: str) -> Response:
    """What the Gantt chart draws."""
    return json_response(timeline_of(load_solved(connect(database), run).schedule))


# A name may hold a slash, so this comes after every longer route.
@router.get("/runs/{run:path}", responses=answers(RunWithJobs))
def get_run(database: DatabaseUrl, run: str) -> Response:
    """By id, or the latest solved run with this name."""
    return json_response(results.show(run, database=database).to_dict())


@router.get("/jobs/{job:path}", responses=answers(list[results.JobRecord]))
def follow_job(database: DatabaseUrl, job: str, query: HistoryQuery) -> Response:
    """One job across the runs that match."""
    return json_response(results.job_history(job, **query, database=database))


@router.get("/compare", responses=answers(results.Comparison))
def compare_runs(database: DatabaseUrl, a: str, b: str) -> Response:
    return json_response(results.compare(a, b, database=database))


@router.get("/compare/batches", responses=answers(results.BatchComparison))
def compare_batches(database: DatabaseUrl, a: str, b: str) -> Response:
    """Each is a number, or a tag for the latest batch that has it."""
    return json_response(results.compare_batches(a, b, database=database))


@router.get("/plans", responses=answers(list[results.Plan]))
def list_plans(database: DatabaseUrl) -> Response:
    return json_response(results.plans(database=database))


def batch_page(database: str, limit: int, before: int | None) -> BatchPage:
    found = results.batches(limit=limit + 1, before=before, database=database)
    return BatchPage(found[:limit], found[limit - 1].batch if len(found) > limit else None)

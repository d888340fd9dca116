"""The routes that change something. Each is one call of the `producer` package; the guard admits them."""

from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Header, Request, Response
from msgspec import field
from msgspec.structs import asdict
from starlette.concurrency import run_in_threadpool

import producer
from dashboard.notes import hearing_notes
from dashboard.parameters import DatabaseUrl, Urls, refuse_unknown
from dashboard.prefix import root
from dashboard.responses import answers, json_response
from dashboard.submit_options import Reading, Submission, described, parse_options
from dashboard.uploads import received, small_body
from dashboard.what_if import CHANGES_BODY, parse_changes, submit_what_if
from omegaplan import UsageError
from producer.reading.inspection import Findings, inspect_file
from results import Batch, Plan

router = APIRouter(prefix="/api")
IdempotencyKey = Annotated[str | None, Header(description="A repeat gives the first batch again.")]


class Accepted(Batch, frozen=True):
    """A queued batch. `notes` are the remarks that the command would print, such as a skipped row."""

    notes: list[str] = field(default_factory=list)


@router.post(
    "/batches", status_code=202, responses=answers(Accepted, 202), openapi_extra=described(Submission)
)
async def submit(request: Request, urls: Urls, idempotency_key: IdempotencyKey = None) -> Response:
    """Store and queue the body, or the form's one file, with the options of `omegaplan submit`."""
    async with received(request) as upload:
        given = parse_options(Submission, upload.fields)
        if idempotency_key and given.key not in (None, idempotency_key):
            raise UsageError("key and Idempotency-Key differ; give one of the two")
        return await run_in_threadpool(
            _accepted,
            lambda: producer.submit(
                upload.path,
                label=upload.name,
                options=given.read_options(),
                key=idempotency_key or given.key,
                tags=given.tag,
                strict=given.strict,
                omega=given.omega,
                time_limit=given.time_limit,
                previous=given.previous,
                freeze=given.freeze,
                carry_experience=given.carry_experience,
                database=urls.database,
                broker=urls.broker,
            ),
        )


@router.post("/check", responses=answers(Findings), openapi_extra=described(Reading))
async def check(request: Request) -> Response:
    """How the file would be read, and all that is wrong with it. Nothing is stored."""
    async with received(request) as upload:
        options = parse_options(Reading, upload.fields).read_options()
        return json_response(await run_in_threadpool(inspect_file, upload.path, options, upload.name))


@router.post("/batches/{batch}/cancel", responses=answers(Batch))
def cancel(database: DatabaseUrl, batch: int) -> Response:
    return json_response(producer.cancel(batch, database=database))


@router.post("/batches/{batch}/retry", status_code=202, responses=answers(Accepted, 202))
def retry(request: Request, urls: Urls, batch: int, time_limit: float | None = None) -> Response:
    refuse_unknown(request, ["time_limit"])
    return _accepted(lambda: producer.retry(batch, time_limit=time_limit, **urls._asdict()))


@router.delete("/batches/{batch}", responses=answers(producer.Deleted))
def delete_batch(database: DatabaseUrl, batch: int) -> Response:
    return json_response(producer.delete(batch, database=database))


@router.post(
    "/runs/{run:path}/what-if", status_code=202, responses=answers(Accepted, 202), openapi_extra=CHANGES_BODY
)
async def what_if(request: Request, urls: Urls, run: str) -> Response:
    """Solve a run's instance again with some changes. The run stays the current one."""
    changes = parse_changes(await small_body(request))
    return await run_in_threadpool(_accepted, lambda: submit_what_if(run, changes, urls))


@router.delete("/runs/{run:path}", responses=answers(producer.Deleted))
def delete_run(database: DatabaseUrl, run: str) -> Response:
    return json_response(producer.delete_run(run, database=database))


@router.post("/plans/{name:path}/run", status_code=202, responses=answers(Accepted, 202))
def run_plan(urls: Urls, name: str) -> Response:
    """Fire a plan now. This server must be able to read the plan's file."""
    return _accepted(lambda: producer.run_plan(name, **urls._asdict()))


@router.post("/plans/{name:path}/pause", responses=answers(Plan))
def pause_plan(database: DatabaseUrl, name: str) -> Response:
    return json_response(producer.pause_plan(name, database=database))


@router.post("/plans/{name:path}/resume", responses=answers(Plan))
def resume_plan(database: DatabaseUrl, name: str) -> Response:
    return json_response(producer.resume_plan(name, database=database))


def _accepted(queue: Callable[[], Batch]) -> Response:
    with hearing_notes() as notes:
        batch = queue()
    response = json_response(Accepted(**asdict(batch), notes=notes), 202)
    response.headers["Location"] = f"{root()}/api/batches/{batch.batch}"
    return response

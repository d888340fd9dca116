"""The pages that lead to a new run: a new schedule, a what-if, and the wait for either."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse
from starlette.concurrency import run_in_threadpool

import results
from dashboard.parameters import Cursor, DatabaseUrl
from dashboard.prefix import root
from dashboard.preview import RARE_MEANINGS, Preview
from dashboard.rendering import render_page
from dashboard.start_offer import offer_start
from dashboard.submit_options import Submission, parse_options
from dashboard.uploads import received
from dashboard.what_if_form import job_choices, setting_texts
from dashboard.zones import zone_of
from producer.reading.inspection import inspect_file
from results.lookup import load_solved
from storage.fleet import current_load
from storage.schema import connect

router = APIRouter(include_in_schema=False)


@router.get("/new")
def new_schedule(request: Request) -> Response:
    return render_page("new.html", max_upload=request.app.state.max_upload)


@router.post("/new/preview")
async def preview(request: Request) -> Response:
    """The part of the form that shows how the file was read."""
    async with received(request) as upload:
        options = parse_options(Submission, upload.fields).read_options()
        shown = Preview(await run_in_threadpool(inspect_file, upload.path, options, upload.name), options)
        zone = request.headers.get("time-zone", "")
        offer = (
            await run_in_threadpool(offer_start, upload.path, options, zone) if shown.needs_start else None
        )
    values = {"preview": shown, "offer": offer, "rare_meanings": RARE_MEANINGS}
    return await run_in_threadpool(lambda: render_page("preview.html", 200, None, **values))


@router.get("/what-if/{run:path}")
def what_if(database: DatabaseUrl, run: str, job: str = "") -> Response:
    solved = load_solved(connect(database), run)
    return render_page(
        "what_if.html",
        zone=zone_of(solved.schedule),
        run=solved.run,
        schedule=solved.schedule,
        job=job,
        jobs=job_choices(solved, job),
        settings=setting_texts(solved.instance),
    )


@router.get("/batches/{batch}/outcome")
def outcome(database: DatabaseUrl, batch: int, against: Cursor = None) -> Response:
    """Shows the progress, and then leads to the schedule, or to its comparison with the run `against`."""
    found = results.status(batch, database=database)
    if found.pending:
        return render_page("waiting.html", batch=found, load=current_load(connect(database)))
    if found.total != 1:
        return RedirectResponse(f"{root()}/batches/{batch}", 303)
    [run] = results.history(batch=found, database=database).runs
    path = f"/compare?a={against}&b={run.run}" if against and found.solved else f"/runs/{run.run}"
    return RedirectResponse(root() + path, 303)

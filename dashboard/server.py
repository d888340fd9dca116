"""Put the routes, the guard and the answers to errors together."""

from collections.abc import Sequence
from http import HTTPStatus
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from dashboard import api, downloads, form_pages, monitoring, pages, run_pages, signing_in, writes
from dashboard.guard import Guard
from dashboard.prefix import Prefix, route_path
from dashboard.rendering import render_page
from dashboard.responses import Problem, add_schemas, json_response
from omegaplan import NotFound, OmegaplanError, Unavailable, __version__
from producer.keys import KeyTaken
from storage.schema import connect

ROUTERS = [
    module.router for module in (downloads, api, writes, monitoring, pages, run_pages, form_pages, signing_in)
]
MAX_UPLOAD = 256
_STATUSES = {NotFound: 404, KeyTaken: 409, Unavailable: 503}


class _CheckedFiles(StaticFiles):
    """A browser asks whether its copy still holds, so that an upgrade never mixes old and new scripts."""

    def file_response(self, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(*arguments, **options)
        response.headers["Cache-Control"] = "no-cache"
        return response


def create_app(
    database: str | None = None,
    token: str | None = None,
    loopback_only: bool = True,
    *,
    allowed_hosts: Sequence[str] = (),
    prefix: str = "",
    write_token: str | None = None,
    max_upload: int = MAX_UPLOAD,
    broker: str | None = None,
) -> FastAPI:
    """Read-only without a `write_token`. `max_upload` is in MiB."""
    # The interactive documentation pages are off: they load scripts from elsewhere.
    app = FastAPI(title="omegaplan", version=__version__, docs_url=None, redoc_url=None)
    app.state.database = connect(database).url
    app.state.broker, app.state.write_token, app.state.max_upload = broker, write_token, max_upload
    for router in ROUTERS:
        app.include_router(router)
    app.mount("/static", _CheckedFiles(directory=Path(__file__).parent / "static"))
    for kind in (OmegaplanError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _explain)
    app.add_middleware(
        Guard, token=token, loopback_only=loopback_only, allowed_hosts=allowed_hosts, write_token=write_token
    )
    app.add_middleware(Prefix, prefix=prefix)
    add_schemas(app)
    return app


def _explain(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        faults = error.errors()
        reason = "; ".join(f"{fault['loc'][-1]}: {fault['msg']}" for fault in faults)
        status = 404 if faults[0]["loc"][0] == "path" else 422
    elif isinstance(error, HTTPException):
        status, reason = error.status_code, error.detail
    else:
        status = next((code for kind, code in _STATUSES.items() if isinstance(error, kind)), 400)
        reason = str(error)
    is_for_a_program = route_path(request.scope).startswith(("/api/", "/healthz", "/metrics"))
    if is_for_a_program or request.headers.get("accept") == "application/json":
        return json_response(Problem(reason), status)
    return render_page("error.html", status, heading=HTTPStatus(status).phrase, reason=reason)

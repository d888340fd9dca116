"""Put the application together, and serve it."""

import logging
from collections.abc import Sequence
from http import HTTPStatus
from pathlib import Path

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from dashboard import api, downloads, monitoring, pages
from dashboard.guard import Guard, host_name
from dashboard.listener import is_loopback, listen
from dashboard.prefix import Prefix, check_prefix, route_path
from dashboard.rendering import render_page
from dashboard.responses import Problem, add_schemas, json_response
from omegaplan import NotFound, OmegaplanError, Unavailable, UsageError, __version__
from storage.schema import connect

_SHORTEST_TOKEN = 8


def serve(
    host: str,
    port: int,
    token: str | None,
    database: str | None = None,
    *,
    allowed_hosts: Sequence[str] = (),
    prefix: str = "",
) -> None:
    prefix = check_prefix(prefix)
    for name in allowed_hosts:
        if not host_name(name) or set(name) & set("/*, "):
            raise UsageError(f"{name!r} is not a host name; write it like plan.example.com")
    for name in (host, *map(host_name, allowed_hosts)):
        if not token and not is_loopback(name):
            raise UsageError(
                f"others could reach {name}, so it needs a token; set OMEGAPLAN_TOKEN or --token"
            )
    if token and len(token) < _SHORTEST_TOKEN:
        raise UsageError(f"the token is too easy to guess; use at least {_SHORTEST_TOKEN} characters")
    app = create_app(database, token, is_loopback(host), allowed_hosts=allowed_hosts, prefix=prefix)
    with listen(host, port) as listener:
        address = f"[{host}]" if ":" in host else host
        logging.getLogger("omegaplan.web").info("the pages are at http://%s:%s%s/", address, port, prefix)
        config = uvicorn.Config(
            app, log_config=None, access_log=False, server_header=False, timeout_graceful_shutdown=5
        )
        uvicorn.Server(config).run([listener])


def create_app(
    database: str | None = None,
    token: str | None = None,
    loopback_only: bool = True,
    *,
    allowed_hosts: Sequence[str] = (),
    prefix: str = "",
) -> FastAPI:
    # The interactive documentation pages are off: they load scripts from elsewhere.
    app = FastAPI(title="omegaplan", version=__version__, docs_url=None, redoc_url=None)
    app.state.database = connect(database).url
    for module in (downloads, api, monitoring, pages):
        app.include_router(module.router)
    app.mount("/static", StaticFiles(directory=Path(__file__).parent / "static"))
    for kind in (OmegaplanError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _explain)
    app.add_middleware(Guard, token=token, loopback_only=loopback_only, allowed_hosts=allowed_hosts)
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
        status, reason = (
            404 if isinstance(error, NotFound) else 503 if isinstance(error, Unavailable) else 400,
            str(error),
        )
    if route_path(request.scope).startswith(("/api/", "/healthz", "/metrics")):
        return json_response(Problem(reason), status)
    return render_page("error.html", status, heading=HTTPStatus(status).phrase, reason=reason)

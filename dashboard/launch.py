"""Check that it is safe to serve, and serve."""

import logging
from collections.abc import Sequence

import uvicorn

from dashboard.credentials import SHORTEST_TOKEN, invitation, kept_token
from dashboard.guard import host_name
from dashboard.listener import is_loopback, listen
from dashboard.prefix import check_prefix
from dashboard.server import MAX_UPLOAD, create_app
from omegaplan import UsageError


def serve(
    host: str,
    port: int,
    token: str | None,
    database: str | None = None,
    *,
    allowed_hosts: Sequence[str] = (),
    prefix: str = "",
    writable: bool = False,
    max_upload: int = MAX_UPLOAD,
) -> None:
    """With no `token`, anyone on this machine may read, and writing needs the one that the home keeps."""
    prefix = check_prefix(prefix)
    for name in allowed_hosts:
        if not host_name(name) or set(name) & set("/*, "):
            raise UsageError(f"{name!r} is not a host name; write it like plan.example.com")
    for name in (host, *map(host_name, allowed_hosts)):
        if not token and not is_loopback(name):
            raise UsageError(
                f"others could reach {name}, so it needs a token; set OMEGAPLAN_TOKEN or --token"
            )
    if token and len(token) < SHORTEST_TOKEN:
        raise UsageError(f"the token is too easy to guess; use at least {SHORTEST_TOKEN} characters")
    write_token = (token or kept_token()) if writable else None
    app = create_app(
        database,
        token,
        is_loopback(host),
        allowed_hosts=allowed_hosts,
        prefix=prefix,
        write_token=write_token,
        max_upload=max_upload,
    )
    with listen(host, port) as listener:
        address = f"http://{f'[{host}]' if ':' in host else host}:{port}{prefix}"
        if write_token and not token:
            print(invitation(address, write_token), flush=True)
        logging.getLogger("omegaplan.web").info("the pages are at %s/", address)
        config = uvicorn.Config(
            app, log_config=None, access_log=False, server_header=False, timeout_graceful_shutdown=5
        )
        uvicorn.Server(config).run([listener])

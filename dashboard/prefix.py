"""Serve under a path, for a proxy that gives the service only part of a site."""

import re
from contextvars import ContextVar

from starlette.types import ASGIApp, Receive, Scope, Send

from omegaplan.errors import UsageError

_current = ContextVar("prefix", default="")


def root() -> str:
    """What every link in the answer to this request starts with."""
    return _current.get()


def route_path(scope: Scope) -> str:
    return str(scope["path"]).removeprefix(root())


def check_prefix(given: str) -> str:
    prefix = f"/{given.strip('/')}".rstrip("/")
    if not re.fullmatch(r"(/[\w~-][\w.~-]*)*", prefix, re.ASCII):
        raise UsageError(f"{given!r} is not a path prefix; write it like /planning")
    return prefix


class Prefix:
    """Takes a request with the prefix or without, since some proxies strip it."""

    def __init__(self, app: ASGIApp, prefix: str) -> None:
        self._app = app
        self._prefix = prefix

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and self._prefix:
            path = scope["path"]
            if f"{path}/".startswith(f"{self._prefix}/"):
                path = path.removeprefix(self._prefix) or "/"
            scope = {**scope, "path": self._prefix + path, "root_path": self._prefix}
        token = _current.set(self._prefix)
        try:
            await self._app(scope, receive, send)
        finally:
            _current.reset(token)

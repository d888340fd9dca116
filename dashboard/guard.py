"""Who may ask, and what a browser may do with the answer."""

import base64
import secrets
from collections.abc import Sequence
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from dashboard.listener import is_loopback
from dashboard.prefix import route_path
from dashboard.responses import Problem, json_response

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
}


class Guard:
    def __init__(
        self, app: ASGIApp, token: str | None, loopback_only: bool, allowed_hosts: Sequence[str] = ()
    ) -> None:
        self._app = app
        self._token = token
        self._checks_host = loopback_only or bool(allowed_hosts)
        self._allowed_hosts = set(map(host_name, allowed_hosts))

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        refusal = self._refusal(scope) if scope["type"] == "http" else None
        await (refusal or self._app)(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> ASGIApp | None:
        headers = Headers(scope=scope)
        # A page elsewhere could otherwise reach us through a name of its own that points at loopback.
        host = host_name(headers.get("host", ""))
        if self._checks_host and not is_loopback(host) and host not in self._allowed_hosts:
            reason = "the Host header is not a loopback address; use localhost, or serve with --allow-host"
            return json_response(Problem(reason), 400)
        given = _secret(headers.get("authorization", ""))
        if (
            self._token
            and route_path(scope) != "/healthz"
            and not secrets.compare_digest(given, self._token.encode())
        ):
            refusal = json_response(Problem("send the token as a bearer token, or as the password"), 401)
            refusal.headers["WWW-Authenticate"] = 'Basic realm="omegaplan"'
            return refusal
        return None


def host_name(header: str) -> str:
    try:
        return urlsplit(f"//{header}").hostname or ""
    except ValueError:
        return ""


def _secret(authorization: str) -> bytes:
    scheme, _, credentials = authorization.partition(" ")
    if scheme.lower() != "basic":
        return credentials.encode("latin-1") if scheme.lower() == "bearer" else b""
    try:
        return base64.b64decode(credentials).partition(b":")[2]
    except ValueError:
        return b""

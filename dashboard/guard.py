"""Who may ask, who may write, and what a browser may do with the answer."""

from collections.abc import Sequence
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from dashboard.listener import is_loopback
from dashboard.prefix import route_path
from dashboard.responses import Problem, json_response
from dashboard.visitor import knows, standing, visit

_SIGNING = ("/sign-in", "/sign-out")
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'; "
    "form-action 'self'",
    "X-Content-Type-Options": "nosniff",
    # With no referrer at all, a browser would also hide the Origin of our own forms.
    "Referrer-Policy": "same-origin",
}


class Guard:
    """Reading needs `token`, if there is one. Writing needs `write_token`, and is off without one."""

    def __init__(
        self,
        app: ASGIApp,
        token: str | None,
        loopback_only: bool,
        allowed_hosts: Sequence[str] = (),
        write_token: str | None = None,
    ) -> None:
        self._app = app
        self._token = token
        self._write_token = write_token
        self._checks_host = loopback_only or bool(allowed_hosts)
        self._allowed_hosts = set(map(host_name, allowed_hosts))

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        headers = Headers(scope=scope)
        with visit(headers, self._write_token):
            refusal = self._refusal(scope, headers) or self._refusal_to_write(scope, headers)
            return await (refusal or self._app)(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope, headers: Headers) -> ASGIApp | None:
        # A page elsewhere could otherwise reach us through a name of its own that points at loopback.
        host = host_name(headers.get("host", ""))
        if self._checks_host and not is_loopback(host) and host not in self._allowed_hosts:
            reason = "the Host header is not a loopback address; use localhost, or serve with --allow-host"
            return _refused(400, reason)
        if self._token and route_path(scope) != "/healthz" and not knows(headers, self._token):
            reason = "send the token as a bearer token, or as the password"
            return _refused(401, reason, {"WWW-Authenticate": 'Basic realm="omegaplan"'})
        return None

    def _refusal_to_write(self, scope: Scope, headers: Headers) -> ASGIApp | None:
        """By method, so that no route can forget it."""
        if scope["method"] in ("GET", "HEAD"):
            return None
        if standing() == "read-only":
            return _refused(405, "this server is read-only; start it with --writable", {"Allow": "GET"})
        if _is_from_elsewhere(headers):
            return _refused(403, "the request comes from another site; use omegaplan's own pages")
        if standing() == "signed-out" and route_path(scope) not in _SIGNING:
            reason = "a change needs the token; sign in, or send it as a bearer token"
            return _refused(401, reason, {"WWW-Authenticate": 'Bearer realm="omegaplan"'})
        return None


def host_name(header: str) -> str:
    try:
        return urlsplit(f"//{header}").hostname or ""
    except ValueError:
        return ""


def _refused(status: int, reason: str, headers: dict[str, str] | None = None) -> ASGIApp:
    refusal = json_response(Problem(reason), status)
    refusal.headers.update(headers or {})
    return refusal


def _is_from_elsewhere(headers: Headers) -> bool:
    """A browser says where a write comes from, and no page can make it lie. A program says nothing."""
    if site := headers.get("sec-fetch-site"):
        return site != "same-origin"
    if origin := headers.get("origin"):
        return origin.partition("://")[2].lower() != headers.get("host", "").lower()
    return "cookie" in headers and "authorization" not in headers

"""Who sent this request, as far as its headers tell."""

import base64
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

from starlette.datastructures import Headers
from starlette.requests import cookie_parser

from dashboard.credentials import cookie_name, is_same, is_valid_pass

Standing = Literal["read-only", "signed-out", "signed-in"]
_current: ContextVar[tuple[Standing, bool]] = ContextVar("visitor", default=("read-only", False))


def standing() -> Standing:
    """Whether the sender of this request may write."""
    return _current.get()[0]


def can_sign_out() -> bool:
    """Only from a cookie: no page can make a browser forget a password."""
    standing, sends_password = _current.get()
    return standing == "signed-in" and not sends_password


@contextmanager
def visit(headers: Headers, write_token: str | None) -> Iterator[None]:
    standing: Standing = "read-only"
    if write_token:
        standing = "signed-in" if knows(headers, write_token) else "signed-out"
    earlier = _current.set((standing, "authorization" in headers))
    try:
        yield
    finally:
        _current.reset(earlier)


def knows(headers: Headers, token: str) -> bool:
    cookie = cookie_parser(headers.get("cookie", "")).get(cookie_name(token), "")
    given = _secret(headers.get("authorization", "")).decode(errors="replace")
    return is_same(given, token) or is_valid_pass(cookie, token, "cookie")


def _secret(authorization: str) -> bytes:
    scheme, _, credentials = authorization.partition(" ")
    if scheme.lower() != "basic":
        return credentials.encode("latin-1") if scheme.lower() == "bearer" else b""
    try:
        return base64.b64decode(credentials).partition(b":")[2]
    except ValueError:
        return b""

"""Mention a URL, or an error about it, without giving away its password.

A broken URL can be read in several ways, so whatever is a password in any reading is hidden.
"""

import re
from itertools import groupby
from typing import NamedTuple
from urllib.parse import quote, unquote, unquote_plus

_SCHEME = re.compile(r"[A-Za-z][\w+.-]*://")
_SECRET_OPTION = re.compile(r"(?:pass(?:w(?:or)?d)?|pwd|secret|token)\s*=", re.IGNORECASE)
_HOSTS = re.compile(r"(?:(?:\[[\w:.%]*\]|[^:/?,]*)(?::\d*)?(?:,|(?=[/?]|\Z)))+?(?=[/?]|\Z)")
_PATH_SCHEMES = ("sqlite", "unix", "redis+socket")
_HIDDEN = "***"


class _Parts(NamedTuple):
    """A URL in order. `secret_option` runs to the end, because people leave & in passwords unescaped."""

    opening: str
    password: str
    place: str
    secret_option: str


def label(url: str) -> str:
    """The URL as it may be shown."""
    opening, password, place, secret_option = _parse(url)
    return opening + _HIDDEN * bool(password) + place + _HIDDEN * bool(secret_option)


def redact(text: str, *urls: str) -> str:
    """The text without the passwords that these URLs hold."""
    secrets: set[str] = set()
    for parts in map(_parse, urls):
        first_option, _, others = parts.secret_option.partition("&")
        for secret in (parts.password, parts.secret_option, first_option):
            secrets |= {secret, unquote(secret), unquote_plus(secret), quote(unquote(secret), safe="")}
        # A parser that stumbles on an unescaped password reports its pieces as host, port or option.
        pieces = re.split(r"[@/:?#&=]", f"{parts.password}@{others}")
        secrets |= {piece for piece in pieces if len(piece) > 2}
    # All are found before any is replaced, because two of them may overlap.
    hidden = {
        place
        for secret in filter(str.strip, secrets)
        for found in re.finditer(rf"(?<![^\W_]){re.escape(secret)}(?![^\W_])", text)
        for place in range(*found.span())
    }
    stretches = groupby(range(len(text)), hidden.__contains__)
    return "".join(
        _HIDDEN if is_hidden else "".join(text[at] for at in places) for is_hidden, places in stretches
    )


def safe_reason(error: BaseException, url: str) -> str:
    """A driver's complaint. If it may have taken part of the password for the host, it is not quoted."""
    if "@" in _parse(url).password and url.startswith("postgres"):
        return "the URL has an @ after its password begins (write any but the last as %40)"
    return redact(str(error).partition("\n")[0], url).rstrip(".")


def _parse(url: str) -> _Parts:
    if not (scheme := _SCHEME.match(url)):
        return _Parts("", url, "", "")
    option = _SECRET_OPTION.search(url, scheme.end())
    tail = option.end() if option else len(url)
    start, stop = _password_span(url, scheme.end())
    if start >= min(stop, tail):
        return _Parts(url[:tail], "", "", url[tail:])
    if stop >= tail:
        return _Parts(url[:start], url[start:stop], "", url[tail:])
    return _Parts(url[:start], url[start:stop], url[stop:tail], url[tail:])


def _password_span(url: str, begin: int) -> tuple[int, int]:
    last_at = url.rfind("@")
    colon = url.find(":", begin)
    if last_at < 0:  # then a colon that starts no port may start a password whose @ was forgotten
        return (0, 0) if colon < 0 or _HOSTS.match(url, begin) else (colon + 1, len(url))
    if 0 <= colon < last_at:
        return colon + 1, last_at
    is_path = url.startswith(_PATH_SCHEMES) and url[begin] == "/"
    # A lone word before the @ is a user to PostgreSQL, but a password to redis-cli.
    if not is_path and not url.startswith("postgres"):
        return begin, last_at
    return (0, 0) if colon < 0 or is_path or _HOSTS.match(url, last_at + 1) else (colon + 1, len(url))

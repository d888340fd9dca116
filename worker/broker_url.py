"""A Redis URL as redis-py reads it, turned into what Celery takes. An option is used or refused."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple
from urllib.parse import SplitResult, parse_qsl, quote, unquote, urlencode, urlsplit

from omegaplan.errors import UsageError, suggest
from storage.passwords import label

_SOCKET = "redis+socket"
_SCHEMES = {"valkey": "redis", "valkeys": "rediss", "unix": _SOCKET}


class Address(NamedTuple):
    url: str
    transport_options: dict[str, Any]


def _seconds(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def _count(text: str) -> int:
    if int(text) < 0:
        raise ValueError(text)
    return int(text)


def _switch(text: str) -> bool:
    return ("0", "1", "f", "t", "n", "y", "no", "yes", "false", "true").index(text.lower()) % 2 == 1


def _certificate_rule(text: str) -> str:
    """kombu takes any word that it does not know for "none"."""
    rules = ("required", "optional", "none")
    return rules[rules.index(text.lower().removeprefix("cert_"))]


_Readers = dict[str, Callable[[str], Any]]
_LOGIN: _Readers = {"db": _count, "virtual_host": _count, "username": str, "password": str}
_TRANSPORT: _Readers = {
    **dict.fromkeys(("socket_timeout", "socket_connect_timeout"), _seconds),
    **dict.fromkeys(("socket_keepalive", "retry_on_timeout"), _switch),
    **dict.fromkeys(("health_check_interval", "max_connections"), _count),
    "client_name": str,
}
_NETWORK: _Readers = {
    "ssl_cert_reqs": _certificate_rule,
    "ssl_check_hostname": _switch,
    **dict.fromkeys(("ssl_ca_certs", "ssl_ca_path", "ssl_ca_data", "ssl_ciphers"), str),
    **dict.fromkeys(("ssl_certfile", "ssl_keyfile", "ssl_password", "credential_provider"), str),
}


def parse_broker_url(url: str) -> Address:
    parts = _split(url)
    is_socket = parts.scheme == _SOCKET
    options = _options(url, parts.query, _LOGIN | _TRANSPORT | ({} if is_socket else _NETWORK))
    user = unquote(parts.username or "") or options.get("username", "")
    password = unquote(parts.password or "") or options.get("password", "")
    login = f"{quote(user, safe='')}:{quote(password, safe='')}@" if user or password else ""
    number = options.get("db", options.get("virtual_host"))
    path, query = parts.path, {name: value for name, value in options.items() if name in _NETWORK}
    if number is not None and is_socket:
        query["virtual_host"] = number
    elif number is not None:
        path = f"/{number}"
    if parts.scheme == "rediss":
        query.setdefault("ssl_cert_reqs", "required")  # kombu's default is to trust any certificate
    place = f"{parts.scheme}://{login}{parts.netloc.rpartition('@')[2]}{path}"
    transport = {name: value for name, value in options.items() if name in _TRANSPORT}
    return Address(f"{place}?{urlencode(query)}" if query else place, transport)


def _split(url: str) -> SplitResult:
    try:
        parts = urlsplit(url)
        _ = parts.port
        scheme = _SCHEMES.get(parts.scheme, parts.scheme)
        is_placed = (
            parts.path and not parts.hostname if scheme == _SOCKET else (parts.path[1:] or "0").isdecimal()
        )
        if scheme in _SCHEMES.values() and is_placed and "://" in url and "#" not in url:
            return parts._replace(scheme=scheme)
    except ValueError:
        pass
    raise UsageError(
        f"{label(url)} is not a Redis URL; set OMEGAPLAN_BROKER_URL to "
        "redis://HOST:PORT/0, rediss://… or unix:///PATH, with any password percent-encoded"
    )


def _options(url: str, query: str, readers: _Readers) -> dict[str, Any]:
    options, shown = {}, label(url)
    for name, text in parse_qsl(query, keep_blank_values=True):
        # What looks like an option may be the rest of a password.
        mention = f"the option {name}" if f"{name}=" in shown else "an option"
        if name not in readers:
            raise UsageError(f"omegaplan cannot use {mention} in {shown}; {suggest(name, readers)}")
        try:
            if text:
                options[name] = readers[name](text)
        except ValueError:
            raise UsageError(f"{mention} in {shown} has a value that it cannot take; correct it") from None
    return options

"""The token that a home keeps, and the passes that stand in for a token in links and cookies."""

import hashlib
import hmac
import os
import secrets
import time
from contextlib import suppress
from tempfile import NamedTemporaryFile
from typing import Literal

from omegaplan.errors import UsageError
from storage.location import home

Purpose = Literal["link", "cookie"]
LIFETIMES: dict[Purpose, int] = {"link": 3600, "cookie": 90 * 86400}
SHORTEST_TOKEN = 8


def kept_token() -> str:
    """From the file `token` in the home, which is made on first use and only its owner can read."""
    path = home() / "token"
    try:
        if not path.exists():
            with NamedTemporaryFile("w", dir=path.parent) as draft, suppress(FileExistsError):
                print(secrets.token_urlsafe(24), file=draft, flush=True)
                os.link(draft.name, path)  # of two commands that start at once, the first wins
        token = path.read_text(errors="replace").strip()
    except OSError as error:
        raise UsageError(f"cannot keep a token in {path}: {error.strerror}; set OMEGAPLAN_TOKEN") from None
    if len(token) < SHORTEST_TOKEN:
        raise UsageError(f"the token in {path} is too easy to guess; delete the file to get a new one")
    return token


def invitation(address: str, token: str) -> str:
    link = f"{address}/sign-in?code={issue_pass(token, 'link')}"
    return f"To sign your browser in, open this within an hour: {link}"


def issue_pass(token: str, purpose: Purpose) -> str:
    """Proves that its maker knew the token, for a while, and does not give the token away."""
    end = str(int(time.time()) + LIFETIMES[purpose])
    return f"{end}.{_signature(token, f'{purpose} {end}')}"


def is_valid_pass(given: str, token: str, purpose: Purpose) -> bool:
    end, _, signature = given.partition(".")
    return is_same(signature, _signature(token, f"{purpose} {end}")) and int(end) > time.time()


def cookie_name(token: str) -> str:
    """Cookies take no account of ports, so each installation on a host needs a name of its own."""
    return f"omegaplan-{_signature(token, 'name')[:8]}"


def is_same(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode(errors="replace"))


def _signature(token: str, text: str) -> str:
    key, message = token.encode(errors="replace"), text.encode(errors="replace")
    return hmac.new(key, message, hashlib.sha256).hexdigest()[:32]

"""Where the data lives, and how to mention that without giving away a password."""

import os
import re
from pathlib import Path
from urllib.parse import quote, unquote

from platformdirs import user_data_path

from omegaplan.errors import UsageError

# Greedy up to the last @, because people leave @ and / in passwords unescaped.
_PASSWORDS = (re.compile(r"://[^:/@]*:(.+)@"), re.compile(r"password=([^&\s]+)"))


def home() -> Path:
    """The folder for the default database and broker. A new one is private to the user."""
    folder = Path(os.environ.get("OMEGAPLAN_HOME") or user_data_path("omegaplan")).expanduser().absolute()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if (
            folder.stat().st_mode & 0o077
            and not any(folder.iterdir())
            and folder.stat().st_uid == os.getuid()
        ):
            folder.chmod(0o700)
    except OSError as error:
        raise UsageError(f"cannot use {folder} as the home: {error.strerror}; set OMEGAPLAN_HOME") from None
    return folder


def database_url() -> str:
    return os.environ.get("OMEGAPLAN_DATABASE_URL") or f"sqlite:///{quote(str(home() / 'omegaplan.db'))}"


def redact(text: str, *urls: str) -> str:
    """The text without the passwords that these URLs hold."""
    for url in urls:
        for password in (found for pattern in _PASSWORDS for found in pattern.findall(url)):
            # A parser that stumbles on an unescaped password reports its pieces as host and port.
            pieces = [piece for piece in re.split(r"[@/:?#]", password) if len(piece) > 2]
            for secret in (password, unquote(password), *pieces):
                text = re.sub(rf"(?<![^\W_]){re.escape(secret)}(?![^\W_])", "***", text)
    return text

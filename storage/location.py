"""Where the data lives."""

import os
from pathlib import Path
from urllib.parse import quote

from platformdirs import user_data_path

from omegaplan.errors import UsageError
from storage.passwords import redact

__all__ = ["database_url", "home", "redact"]  # programs written for 1.0 import redact from here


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

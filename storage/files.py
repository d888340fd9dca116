"""Write a file whole, or not at all."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from omegaplan.errors import UsageError


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """An earlier file at `path` stays as it is until the new one is complete."""
    is_device = path.exists() and not path.is_file()
    target = path if is_device else path.resolve()
    draft = target if is_device else target.with_name(f".omegaplan-{secrets.token_hex(4)}")
    try:
        with draft.open("wb") as stream:
            yield stream
        if not is_device:
            draft.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}; choose another place") from None
    finally:
        if not is_device and draft.exists():
            draft.unlink()

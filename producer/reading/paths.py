"""From the paths that users give to the files that are read."""

import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from omegaplan.errors import UsageError
from omegaplan.model.scalars import storable
from producer.reading.context import Context
from producer.reading.formats import SUFFIXES
from producer.reading.wording import listing


def files_at(path: Path, context: Context) -> list[Path]:
    """The file itself, or a folder's files in the order of their names."""
    with explained(str(path)):
        if not stat.S_ISDIR(path.stat().st_mode):
            return [path]
        entries = sorted(path.iterdir())
        files = [entry for entry in entries if _holds_jobs(entry)]
    if skipped := sorted(set(entries) - set(files)):
        names = listing([entry.name for entry in skipped])
        context.note(f"{path}: skipped {names}, as hidden, a folder, or no kind of job list")
    if not files:
        raise UsageError(f"{path}: the folder has no job lists; put .csv, .xlsx, .json or .jsonl files in it")
    return files


@contextmanager
def explained(label: str) -> Iterator[None]:
    """Turn the system's refusal to read into a usage error."""
    if "\0" in label:
        raise UsageError(f"{storable(label)}: a path cannot hold a NUL character; remove it")
    try:
        yield
    except FileNotFoundError:
        raise UsageError(f"{label}: there is no such file or folder; check the path") from None
    except MemoryError:
        raise UsageError(f"{label}: it does not fit in this machine's memory; split it") from None
    except OSError as error:
        reason = error.strerror or error
        raise UsageError(f"{label}: it cannot be read ({reason}); check the path and its rights") from None


def _holds_jobs(entry: Path) -> bool:
    is_hidden = entry.name.startswith((".", "~$"))
    # A .txt beside job lists is more often a remark than one of them.
    return entry.suffix.lower() in SUFFIXES and not is_hidden and not entry.is_dir()

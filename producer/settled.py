"""Read a plan's file or folder only while nobody is writing to it."""

import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from omegaplan.errors import UsageError
from producer.entries import Entry, read_entries
from producer.reading import ReadOptions

_QUIET_SECONDS = 2


def read_settled(source: Path, options: ReadOptions) -> Iterator[Entry]:
    """Raises if the source changes just before or during the read, so that half a list is no batch."""
    before = _fingerprint(source)
    newest = max((changed for _, changed in before.values()), default=0)
    time.sleep(min(max(newest / 1e9 + _QUIET_SECONDS - time.time(), 0), _QUIET_SECONDS))
    _require_unchanged(source, before)
    yield from read_entries([source], options, default_start="now")
    _require_unchanged(source, before)


def _require_unchanged(source: Path, before: dict[Path, tuple[int, int]]) -> None:
    if _fingerprint(source) != before:
        raise UsageError(f"{source} is still changing; write it under a hidden name, then rename it")


def _fingerprint(source: Path) -> dict[Path, tuple[int, int]]:
    found = {}
    with suppress(OSError):  # the reader explains what is missing or unreadable
        inside = [path for path in source.rglob("[!.~]*") if path.is_file()]
        for path in inside if source.is_dir() else [source]:
            status = path.stat()
            found[path] = status.st_size, status.st_mtime_ns
    return found

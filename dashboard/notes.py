"""The producer logs its remarks on a submission. This keeps a copy for the request that caused them."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from producer.entries import log

MOST_NOTES = 100
_heard: ContextVar[list[str] | None] = ContextVar("notes", default=None)


@contextmanager
def hearing_notes() -> Iterator[list[str]]:
    """Hears this request's threads alone, since each inherits its context."""
    notes: list[str] = []
    earlier = _heard.set(notes)
    try:
        yield notes
    finally:
        _heard.reset(earlier)


def _copy(record: logging.LogRecord) -> bool:
    notes = _heard.get()
    if notes is not None and len(notes) < MOST_NOTES:
        notes.append(record.getMessage())
    return True


log.addFilter(_copy)

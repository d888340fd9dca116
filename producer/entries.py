"""What a batch is made of: instances as they were read, and where each came from."""

import logging
from collections.abc import Callable, Iterable, Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from omegaplan.model.instance import Instance
from producer.reading import ReadOptions, Rejected
from producer.reading.context import Context
from producer.reading.reader import read_marked

Source = str | Path | Instance | Mapping[str, Any]
log = logging.getLogger("omegaplan.producer")


class Entry(NamedTuple):
    """`previous_run` is set by replanning, and `variant` by a sweep.

    `is_numbered` says that some job had no id, and is called by its place in the list.
    `start_word` is the start as it was given, if that was a word such as "now" or "tomorrow 06:00".
    """

    instance: Instance | Rejected
    previous_run: int | None = None
    variant: dict[str, Any] | None = None
    is_numbered: bool = False
    start_word: str | None = None


def as_sources(sources: Source | Iterable[Source]) -> Iterable[Source]:
    return [sources] if isinstance(sources, str | PathLike | Instance | Mapping) else sources


def read_entries(
    sources: Iterable[Source],
    options: ReadOptions | None,
    progress: Callable[[int], None] | None = None,
    *,
    label: str | None = None,
    default_start: str | None = None,
) -> Iterator[Entry]:
    context = Context(
        options or ReadOptions(), log.warning, progress, label=label, default_start=default_start
    )
    return (Entry(outcome, None, None, *marks) for outcome, marks in read_marked(sources, context))


def describe(sources: Iterable[Source]) -> str:
    """A few words on where a batch came from."""
    paths = (
        [str(one) for one in sources if isinstance(one, str | Path)]
        if isinstance(sources, list | tuple)
        else []
    )
    names = ["standard input" if path == "-" else path for path in paths[:3]]
    return ", ".join(names) + (f" and {len(paths) - 3} more" if len(paths) > 3 else "") or "Python"

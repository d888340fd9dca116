"""Open each source in turn, and hand it to the reader of its format."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from io import BufferedIOBase
from os import PathLike
from pathlib import Path
from typing import Any, cast

from msgspec import to_builtins
from msgspec.structs import asdict

from omegaplan.errors import UsageError
from omegaplan.model.document import Document
from omegaplan.model.instance import UNNAMED, Instance
from producer.reading.context import Context
from producer.reading.draft import Draft
from producer.reading.json_file import read_json
from producer.reading.json_lines import read_json_lines
from producer.reading.json_values import examined
from producer.reading.paths import explained, files_at
from producer.reading.source import Source

Readable = str | Path | Instance | Mapping[str, Any]


def check_paths(sources: Iterable[Readable], context: Context) -> None:
    """Refuse a missing file before any work is done. A lazy iterable is left unspent."""
    for source in sources if isinstance(sources, Sequence) else ():
        if isinstance(source, str | PathLike) and str(source) != "-":
            files_at(Path(source), context)


def drafts_of(sources: Iterable[Readable], context: Context) -> Iterator[Draft | Instance]:
    for place, source in enumerate(sources, 1):
        if not isinstance(source, str | PathLike):
            _refuse_changeover_file(context.label or f"instance {place}", context)
        if isinstance(source, Instance) and not (context.options.overrides or context.options.learning):
            yield source
        elif not isinstance(source, str | PathLike):
            yield _from_memory(source, context.label or f"instance {place}")
        elif str(source) == "-":
            if sys.stdin is None:
                raise UsageError("standard input: it is closed; pipe a file in, or name one")
            with explained("standard input"):
                yield from _read(Source(cast(BufferedIOBase, sys.stdin.buffer), None, context))
        else:
            for path in files_at(Path(source), context):
                with explained(str(path)), path.open("rb") as stream:
                    yield from _read(Source(stream, path, context))


def _read(source: Source) -> Iterator[Draft]:
    if source.format in ("json", "jsonl"):
        _refuse_changeover_file(source.label, source.context)
    if source.format == "jsonl":
        return read_json_lines(source)
    if source.format == "json":
        return read_json(source)
    # Imported late, since compiling their patterns would slow every command that reads only JSON.
    from producer.reading.table_files import sheets_of
    from producer.reading.tables.sheets import read_sheets

    return read_sheets(sheets_of(source), source)


def _refuse_changeover_file(label: str, context: Context) -> None:
    if context.options.changeover_file:
        raise UsageError(
            f"{label}: a file of changeovers serves only jobs in a table; "
            'give --changeovers as JSON, such as {"red": {"white": 2}}'
        )


def _from_memory(given: object, label: str) -> Draft:
    if isinstance(given, Instance):
        document = Document(name=given.name, jobs=given.jobs, **asdict(given.settings))
        document.calendar = to_builtins(document.calendar)
        document.truncation = document.truncation or None  # 0 is only the default, which a fit replaces
        return Draft(given.name, document, lambda _: label, is_numbered=given.table.ids is None)
    document, faults = examined(given)
    return Draft(UNNAMED, document, lambda _: label, faults, given)

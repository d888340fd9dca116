"""JSON Lines: an instance a line, streamed. A broken line spoils no other."""

import codecs
import json
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice

from omegaplan.errors import InvalidInstance
from omegaplan.model.document import Document
from producer.reading.context import Description
from producer.reading.draft import Draft
from producer.reading.encoding import Garbled
from producer.reading.json_values import TOO_DEEP, SlimDecoder, read_instance, syntax_problem
from producer.reading.source import Source

_BLANK = b" \t\0\x1a"


def read_json_lines(source: Source) -> Iterator[Draft]:
    lines = ((number, line) for number, line in enumerate(source.lines(), 1) if line.lstrip(_BLANK))
    first = list(islice(lines, 2))
    if not first:
        raise source.emptiness()
    decode, well_formed = partial(_decode, source), SlimDecoder().decode
    for place, (number, line) in enumerate(chain(first, lines), 1):
        try:
            document, faults = read_instance(line, source.context.options, decode, well_formed)
        except (json.JSONDecodeError, Garbled, RecursionError) as error:
            document, faults = Document(), (InvalidInstance(_problem(error)),)
        name = f"{source.stem}:{place}" if len(first) > 1 else source.stem
        yield Draft(name, document, partial(_locate, source.label, number), faults, line)
    source.context.describe(
        Description(source.label, {"format": "JSON Lines", "encoding": source.encoding or "utf-8"})
    )


def _decode(source: Source, line: bytes) -> str:
    """Files joined end to end keep their byte-order marks."""
    return source.decode(line.removeprefix(codecs.BOM_UTF8).rstrip(_BLANK))


def _problem(error: Exception) -> str:
    if isinstance(error, json.JSONDecodeError):
        return syntax_problem(error)
    return str(error) if isinstance(error, Garbled) else TOO_DEEP


def _locate(label: str, line: int, _: InvalidInstance) -> str:
    return f"{label}, line {line}"

"""JSON Lines: an instance a line, streamed. A broken line spoils no other."""

import codecs
import json
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice

from omegaplan.document import Document
from omegaplan.errors import InvalidInstance
from producer.reading.context import Description
from producer.reading.draft import Draft
from producer.reading.encoding import Garbled
from producer.reading.json_values import LENIENT, TOO_DEEP, examined, syntax_problem, well_formed
from producer.reading.source import Source

_BLANK = b" \t\0\x1a"


def read_json_lines(source: Source) -> Iterator[Draft]:
    lines = ((number, line) for number, line in enumerate(source.lines(), 1) if line.lstrip(_BLANK))
    first = list(islice(lines, 2))
    if not first:
        raise source.emptiness()
    for place, (number, line) in enumerate(chain(first, lines), 1):
        name = f"{source.stem}:{place}" if len(first) > 1 else source.stem
        locate = partial(_locate, source.label, number)
        if document := well_formed(line):
            yield Draft(name, document, locate, (), line)
        else:
            document, faults = _examined(line, source)
            yield Draft(name, document, locate, faults, line)
    source.context.describe(
        Description(source.label, {"format": "JSON Lines", "encoding": source.encoding or "utf-8"})
    )


def _examined(line: bytes, source: Source) -> tuple[Document, tuple[InvalidInstance, ...]]:
    try:
        # Files joined end to end keep their byte-order marks.
        return examined(LENIENT.decode(source.decode(line.removeprefix(codecs.BOM_UTF8).rstrip(_BLANK))))
    except json.JSONDecodeError as error:
        problem = syntax_problem(error)
    except Garbled as error:
        problem = str(error)
    except RecursionError:
        problem = TOO_DEEP
    return Document(), (InvalidInstance(problem),)


def _locate(label: str, line: int, _: InvalidInstance) -> str:
    return f"{label}, line {line}"

"""Read one JSON instance: quickly if it is well formed, and with an explanation if it is not."""

import json
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

import msgspec

from omegaplan.errors import InvalidInstance
from omegaplan.model.document import Document, parse_document
from omegaplan.model.instance import check_size
from omegaplan.model.job import JOB_FIELDS
from omegaplan.model.size_limits import MAX_ATTRIBUTE_DEPTH, MAX_JOBS
from omegaplan.model.slim_jobs import slim_document
from producer.reading.json_keys import with_key_remedy, with_own_keys
from producer.reading.machine_names import machines_of
from producer.reading.options import ReadOptions

TOO_DEEP = f"it nests too deeply; keep attributes within {MAX_ATTRIBUTE_DEPTH} levels"

_decode = msgspec.json.Decoder(Document).decode
_encode = msgspec.json.Encoder().encode
_sound_outlines: set[bytes] = set()
_MOST_OUTLINES = 256
_MOST_OUTLINE_BYTES = 1 << 16


class _Anything(msgspec.Struct, gc=False):
    """Stands for a job in a tenth of its memory."""


class _Census(msgspec.Struct):
    jobs: list[_Anything] = []


class _Repeating(dict[str, Any]):
    """An object in which the key `repeated` was written more than once."""

    repeated: str


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(fields := dict(pairs)) == len(pairs):
        return fields
    repeating = _Repeating(fields)
    [(repeating.repeated, _)] = Counter(key for key, _ in pairs).most_common(1)
    return repeating


def _integer(digits: str) -> int | float:
    """Python refuses to convert thousands of digits; as a float they are simply too large."""
    return int(digits) if len(digits) < 400 else float(digits)


LENIENT = json.JSONDecoder(object_pairs_hook=_object, parse_int=_integer)


class SlimDecoder:
    """Decodes one document after another, with room only for the job fields that those before it named."""

    def __init__(self) -> None:
        self._fields: frozenset[str] = frozenset()
        self._decode = msgspec.json.Decoder(slim_document(self._fields)).decode

    def decode(self, text: bytes) -> Document:
        try:
            return self._decode(text)
        except msgspec.ValidationError:
            document = _decode(text)
        head = text[:_MOST_OUTLINE_BYTES]
        self._fields |= {field for field in JOB_FIELDS if f'"{field}"'.encode() in head}
        self._decode = msgspec.json.Decoder(slim_document(self._fields)).decode
        return document


def read_instance(
    text: bytes,
    options: ReadOptions,
    decode: Callable[[bytes], str] = bytes.decode,
    well_formed: Callable[[bytes], Document] = _decode,
) -> tuple[Document, tuple[InvalidInstance, ...]]:
    """The document and its faults. Text that is not JSON raises the standard decoder's error."""
    try:
        if len(text) > 3 * MAX_JOBS and text.count(b"{") > MAX_JOBS:
            check_size(len(msgspec.json.decode(text, type=_Census).jobs))
        if not (options.columns or options.attributes) and _has_distinct_keys(
            text, document := well_formed(text)
        ):
            return document, ()
    except InvalidInstance as fault:
        return Document(), (fault,)
    except (msgspec.MsgspecError, UnicodeError, RecursionError):
        pass
    document, faults = examined(with_own_keys(LENIENT.decode(decode(text)), options))
    if "machines" in options.columns and document.machines is None:
        document.machines = machines_of(document.jobs)
    return document, tuple(map(with_key_remedy, faults))


def _has_distinct_keys(text: bytes, document: Document) -> bool:
    """msgspec keeps the last of two equal keys, and says nothing."""
    if len(text) > _MOST_OUTLINE_BYTES:
        return _keeps_its_colons(text, document)
    # No field has a digit in its name, so lines that differ only in their numbers share an answer.
    outline = text.translate(None, b"0123456789.-")
    if outline in _sound_outlines:
        return True
    if not _keeps_its_colons(text, document):
        return False
    if len(_sound_outlines) >= _MOST_OUTLINES:
        _sound_outlines.clear()
    if b'"attributes"' not in text and b"\\" not in text:
        _sound_outlines.add(outline)
    return True


def _keeps_its_colons(text: bytes, document: Document) -> bool:
    """Each key has a colon, so a repeat is a colon lost in writing back. A document loses its nulls too."""
    colons = text.count(b":")
    return colons == _encode(document).count(b":") or colons == _encode(msgspec.json.decode(text)).count(b":")


def examined(given: object) -> tuple[Document, tuple[InvalidInstance, ...]]:
    """The document in plain values, or else only its name, and its fault."""
    try:
        document = parse_document(given)
        _check_repeats(given, document)
    except InvalidInstance as error:
        fault = error
    except RecursionError:
        fault = InvalidInstance(TOO_DEEP)
    else:
        return document, ()
    name = given.get("name") if isinstance(given, Mapping) else None
    return Document(name=name if isinstance(name, str | int | float) else None), (fault,)


def syntax_problem(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos : error.pos + 200].strip()
    if not rest or error.msg.startswith("Unterminated"):
        return "the JSON ends too soon; close its quotes and brackets, or copy it again in full"
    if rest.startswith(("//", "/*", "#")):
        remedy = "JSON has no comments, so remove it"
    elif rest[0] in "]}" and error.doc[: error.pos].rstrip().endswith(","):
        remedy = "remove the comma before it"
    elif "trailing comma" in error.msg:  # from Python 3.13 on
        remedy = "remove the comma"
    elif rest[0] in "'“”‘’":
        remedy = 'use straight double quotes, "'
    elif error.msg == "Extra data":
        remedy = "put several instances in a list, or each on a line of its own in a .jsonl file"
    else:
        remedy = f"correct it ({error.msg.removesuffix(' at').lower()})"
    return f"the JSON is broken at character {error.colno}, {rest.splitlines()[0][:20]!r}; {remedy}"


def _check_repeats(given: Any, document: Document) -> None:
    problem = "it is given twice; keep one of the two"
    if type(given) not in (dict, _Repeating):
        return
    for place, job in enumerate(given["jobs"] if type(given.get("jobs")) is list else ()):
        if key := _repeated_key(job):
            job_id = document.jobs[place].id
            raise InvalidInstance(problem, key, f"J{place + 1}" if job_id is None else str(job_id), (place,))
    if key := _repeated_key(given):
        raise InvalidInstance(problem, key)


def _repeated_key(value: object) -> str | None:
    if isinstance(value, _Repeating):
        return value.repeated[:60] or '""'
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return next(filter(None, map(_repeated_key, parts)), None)

"""A .json file: one instance, or a list of them."""

import json
import re
from collections.abc import Iterator
from functools import cached_property

import msgspec

from omegaplan.errors import InvalidInstance
from producer.reading import limits
from producer.reading.context import Description
from producer.reading.draft import Draft
from producer.reading.json_keys import as_sheet, is_job_list
from producer.reading.json_values import LENIENT, TOO_DEEP, read_instance, syntax_problem
from producer.reading.source import Source

_BETWEEN = re.compile(r"[\s,:]*")
_LIST_OF_OBJECTS = re.compile(r"\s*\[\s*\{")
_decode_list = msgspec.json.Decoder(list[msgspec.Raw]).decode


def read_json(source: Source) -> Iterator[Draft]:
    text = source.text(limits.MAX_JSON_BYTES, "write it as .jsonl, with one instance a line")
    try:
        if (
            _LIST_OF_OBJECTS.match(text)
            and '"jobs"' not in text
            and is_job_list(jobs := LENIENT.decode(text))
        ):
            from producer.reading.tables.sheets import read_sheets  # late, since few JSON files need it

            yield from read_sheets([as_sheet(jobs, source.label)], source)
            return
        source.context.describe(
            Description(source.label, {"format": "JSON", "encoding": source.encoding or "utf-8"})
        )
        spans = _instance_spans(text)
        if not spans:
            raise source.emptiness()
        line, counted_to = 1, 0
        for place, (start, end) in enumerate(spans, 1):
            line, counted_to = line + text.count("\n", counted_to, start), start
            name = f"{source.stem}:{place}" if len(spans) > 1 else source.stem
            given = text[start:end]
            document, faults = read_instance(given.encode(), source.context.options)
            label = f"{source.label}, instance {place}" if len(spans) > 1 else source.label
            yield Draft(name, document, _Lines(label, line, given).locate, faults, given)
    except json.JSONDecodeError as error:
        raise source.refusal(syntax_problem(error), error.lineno) from None
    except RecursionError:
        raise source.refusal(TOO_DEEP) from None


def _instance_spans(text: str) -> list[tuple[int, int]]:
    """Where each instance starts and ends, once the whole text is known to be JSON."""
    start = len(text) - len(text.lstrip())
    is_list = text[start] == "["
    try:
        parts = _decode_list(text) if is_list else [msgspec.json.decode(text, type=msgspec.Raw)]
    except msgspec.DecodeError:
        # The standard decoder says where the syntax breaks, and lets NaN through to be named by field.
        LENIENT.decode(text)
        return list(_members(text, start)) if is_list else [(start, len(text))]
    spans, end = [], start + is_list
    for part in parts:
        start = _skip(text, end)
        end = start + len(str(part, "utf-8"))
        spans.append((start, end))
    return spans


def _members(text: str, opening: int) -> Iterator[tuple[int, int]]:
    """The spans of the items of the list at `opening`, or of an object's keys and values in turn."""
    end = opening + 1
    while text[start := _skip(text, end)] not in "]}":
        _, end = LENIENT.raw_decode(text, start)
        yield start, end


def _skip(text: str, start: int) -> int:
    between = _BETWEEN.match(text, start)
    return between.end() if between else start


class _Lines:
    """Finds the line of the job or the field at fault. Only an invalid instance pays for that."""

    def __init__(self, label: str, first_line: int, text: str) -> None:
        self._label, self._first_line, self._text = label, first_line, text

    def locate(self, fault: InvalidInstance) -> str:
        try:
            if fault.jobs:
                start = self._fields_at(self._jobs[fault.jobs[-1]]).get(
                    fault.field, self._jobs[fault.jobs[-1]]
                )
            else:
                start = self._fields.get("defaults" if fault.job_id else fault.field, 0)
        except (LookupError, RecursionError):
            start = 0
        line = self._first_line + self._text.count("\n", 0, start)
        return f"{self._label}, line {line}"

    @cached_property
    def _fields(self) -> dict[str | None, int]:
        return self._fields_at(0)

    @cached_property
    def _jobs(self) -> list[int]:
        return [start for start, _ in _members(self._text, self._fields["jobs"])]

    def _fields_at(self, opening: int) -> dict[str | None, int]:
        """Where each value of the object at `opening` starts."""
        if self._text[opening] != "{":
            return {}
        spans = list(_members(self._text, opening))
        keys = [json.loads(self._text[start:end]) for start, end in spans[::2]]
        return dict(zip(keys, [start for start, _ in spans[1::2]], strict=True))

"""An open file or standard input, read in chunks so that no limit is passed unnoticed."""

import codecs
from collections.abc import Iterator
from io import BufferedIOBase
from itertools import chain
from pathlib import Path

from omegaplan.errors import UsageError
from omegaplan.model.scalars import storable
from omegaplan.model.size_limits import MAX_NAME_LENGTH
from producer.reading import limits
from producer.reading.context import Context
from producer.reading.encoding import Garbled, decoded, marked_encoding, transcoded
from producer.reading.formats import FOREIGN_MARKS, WORKBOOK_MARKS, text_format

_HEAD_BYTES = 1 << 16
_CHUNK_BYTES = 1 << 20


class Source:
    """`label` names it in messages and `stem` in instances' names. `format` is json, jsonl, csv or xlsx."""

    def __init__(self, stream: BufferedIOBase, path: Path | None, context: Context) -> None:
        self.label = storable(context.label or str(path or "standard input"))
        self.stem = storable(path.stem)[: MAX_NAME_LENGTH // 2] if path else "stdin"
        self.context = context
        self._stream = stream
        self._size = path.stat().st_size if path else 0
        head = stream.read(_HEAD_BYTES)
        self._chunks = self._raw_chunks(head)
        self.encoding = marked_encoding(head) or context.options.encoding
        self._may_guess = self.encoding is None
        self.format = self._format(head, path.suffix if path else "")
        if self.format != "xlsx":
            self._chunks = self._text_chunks(self._chunks)

    def refusal(self, problem: str, line: int | None = None) -> UsageError:
        return UsageError(f"{self.label}{f', line {line}' if line else ''}: {problem}")

    def content(self, limit: int, remedy: str = "split it") -> bytes:
        """All of it: UTF-8 for text, and as it is for a workbook."""
        chunks, size = [], 0
        for chunk in self._chunks:
            chunks.append(chunk)
            size += len(chunk)
            if max(size, self._size) > limit:
                raise self.refusal(f"its size is {limits.over(limit)}; {remedy}")
        return b"".join(chunks)

    def text(self, limit: int, remedy: str = "split it") -> str:
        """All of it, with every kind of line end as a line feed."""
        try:
            text = self.decode(self.content(limit, remedy))
        except Garbled as error:
            raise self.refusal(str(error), error.line + 1) from None
        text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
        if not text or text.isspace():
            raise self.emptiness()
        return text.replace("\r\n", "\n").replace("\r", "\n")

    def decode(self, content: bytes) -> str:
        try:
            text, encoding = decoded(content, self.label, self.context, self._may_guess)
        except Garbled:
            self._may_guess = False  # the lines that follow are in the same code page, however they look
            raise
        self.encoding = self.encoding or (encoding if encoding != "utf-8" else None)
        return text

    def lines(self) -> Iterator[bytes]:
        """One line after another, whatever ends them."""
        parts: list[bytes] = []
        size, count, ended_in_return = 0, 0, False
        for chunk in filter(None, self._chunks):
            start = int(ended_in_return and chunk.startswith(b"\n"))
            ended_in_return = chunk.endswith(b"\r")
            if b"\r" in chunk:
                chunk = chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            while (end := chunk.find(b"\n", start)) >= 0:
                line = chunk[start:end]
                if parts:
                    self._check_length(size + len(line), count + 1)
                    line, parts, size = b"".join([*parts, line]), [], 0
                yield line
                start, count = end + 1, count + 1
            parts.append(chunk[start:])
            size += len(chunk) - start
            self._check_length(size, count + 1)
        yield b"".join(parts)

    def emptiness(self) -> UsageError:
        return self.refusal("it is empty; give at least one job, or start from `omegaplan template`")

    def _check_length(self, size: int, line: int) -> None:
        if size > limits.MAX_JSON_LINE_BYTES:
            problem = f"its length is {limits.over(limits.MAX_JSON_LINE_BYTES)}"
            raise self.refusal(f"{problem}; write one instance a line, and a larger one as .json", line)

    def _format(self, head: bytes, suffix: str) -> str:
        for mark, problem in FOREIGN_MARKS.items():
            if head.startswith(mark):
                raise self.refusal(problem)
        if head.startswith(WORKBOOK_MARKS):
            return "xlsx"
        if (chosen := self.context.options.format) == "xlsx":
            raise self.refusal("it is not a workbook; leave out --input-format")
        if chosen:
            return "csv" if chosen == "tsv" else chosen
        text = head.decode(self.encoding or "utf-8", errors="ignore").lstrip("\ufeff")
        return text_format(text.encode(errors="ignore"), suffix)

    def _raw_chunks(self, chunk: bytes) -> Iterator[bytes]:
        while chunk:
            self.context.progress(len(chunk))
            yield chunk
            chunk = self._stream.read1(_CHUNK_BYTES)

    def _text_chunks(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        if self.encoding and codecs.lookup(self.encoding).name != "utf-8":
            chunks = transcoded(chunks, self.encoding, self.label)
        first = next(chunks, b"")
        while first.startswith(codecs.BOM_UTF8):
            first = first[len(codecs.BOM_UTF8) :]
        return chain([first], chunks)

"""Work out how text was saved. Past this module, all text is UTF-8."""

import codecs
import re
from collections.abc import Iterable, Iterator

from omegaplan.errors import UsageError
from producer.reading.context import Context

# UTF-32's little-endian mark starts with UTF-16's, so it goes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_CODE_PAGES = ("utf-8", "cp1250", "cp1251", "cp1253", "cp850", "mac_roman", "cp932", "gbk", "cp949")
# What another code page leaves when read as Windows-1252: a run of accents, a sign inside a word,
# a capital in the middle of one, the two halves of a UTF-8 letter, or a byte that has no meaning.
_GARBLED = re.compile(
    r"[À-ÿ]{4}|(?<![A-Za-zÀ-ÿ])[À-ÿ]{3}(?![A-Za-z])|[^\x00-\x7f\xa0]{5}"
    r"|[A-Za-z][‚ƒ„†‡ˆ‰‹›˜¡¢£¤¥¦§¨©ª«¬¯±¹³¶¸»¼½¾¿”][a-z]|[a-z][ŠŒŽŸÀ-ÖØ-Þ][a-z]"
    r"|[ÂÃÎ][^\x00-\x7fÀ-ÿ]|\ufffd"
)


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 betray."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[0:400:2], head[1:400:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 3 > 4 * others.count(0):
            return encoding
    return None


def transcoded(chunks: Iterable[bytes], encoding: str, label: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for chunk in chunks:
            yield decoder.decode(chunk).encode()
        yield decoder.decode(b"", final=True).encode()
    except UnicodeError:
        raise UsageError(
            f"{label}: it is not valid {encoding} text; give the right --encoding, or save it again as UTF-8"
        ) from None


class Garbled(ValueError):
    """Text in no encoding that can be trusted. `line` counts from 0."""

    def __init__(self, problem: str, line: int) -> None:
        super().__init__(problem)
        self.line = line


def decoded(content: bytes, label: str, context: Context, may_guess: bool) -> tuple[str, str]:
    """The text and its encoding: UTF-8, or else Windows-1252 if that gives sound words."""
    try:
        return content.decode(), "utf-8"
    except UnicodeDecodeError as error:
        start = error.start
    text = content.decode("cp1252", errors="replace")
    if garbled := _GARBLED.search(text):
        start = garbled.start()
    if garbled or not may_guess:
        line = len((content[:start] + b".").splitlines()) - 1
        raise Garbled(f"the text is not UTF-8, and its code page is unclear; {_remedy(content, start)}", line)
    context.note(f"{label}: not UTF-8, so read as Windows-1252; if letters look wrong, give --encoding")
    return text, "cp1252"


def _remedy(content: bytes, start: int) -> str:
    """Show the word at `start` as each code page would read it, so that its owner can pick."""
    word = rb'[^\x00-\x20,;"]*'
    before, after = content[max(0, start - 20) : start], content[start : start + 20]
    sample = re.findall(word + rb"\Z", before)[0] + re.findall(word, after)[0]
    readings: dict[str, str] = {}
    for encoding in ("cp1252", *_OTHER_CODE_PAGES):
        if "\ufffd" not in (reading := sample.decode(encoding, errors="replace")):
            readings.setdefault(reading, f"{encoding} reads {reading!r}")
    return f"give --encoding ({', '.join(readings.values())}), or save the file as UTF-8"

"""The zip archive of XML parts that a workbook is, opened with care for hostile sizes."""

import posixpath
from collections.abc import Callable
from io import BytesIO
from urllib.parse import unquote
from xml.parsers import expat
from zipfile import ZipFile

from omegaplan.errors import UsageError
from producer.reading import limits

Attributes = dict[str, str]

_CHUNK_BYTES = 1 << 20
_MAX_DEPTH = 100


class Package:
    def __init__(self, content: bytes, label: str) -> None:
        self._archive = ZipFile(BytesIO(content))
        entries = self._archive.infolist()
        self._entries = {entry.filename.replace("\\", "/").lower(): entry for entry in entries}
        # zipfile never unpacks more than an entry declares, so the declared sizes can be trusted.
        if sum(entry.file_size for entry in entries) > limits.MAX_UNPACKED_BYTES:
            problem = f"its unpacked size is {limits.over(limits.MAX_UNPACKED_BYTES)}"
            raise UsageError(f"{label}: {problem}; split it, or save the job list as .csv")

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._entries

    def walk(
        self, part: str, enter: Callable[[str, Attributes], None], leave: Callable[[str, str], None]
    ) -> None:
        """Stream a part: `enter` gets each tag and its attributes, `leave` each tag and its own text."""
        pieces: list[str] = []
        depth = 0

        def start(tag: str, attributes: Attributes) -> None:
            nonlocal depth
            if (depth := depth + 1) > _MAX_DEPTH:
                raise ValueError("its XML nests too deeply")
            pieces.clear()
            enter(tag.rpartition(":")[2] if ":" in tag else tag, attributes)

        def end(tag: str) -> None:
            nonlocal depth
            depth -= 1
            leave(tag.rpartition(":")[2] if ":" in tag else tag, "".join(pieces))
            pieces.clear()

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = pieces.append, _refuse_doctype
        with self._archive.open(self._entries[part.lower()]) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                parser.Parse(chunk)
                if stream.tell() - parser.CurrentByteIndex > limits.MAX_TABLE_LINE_BYTES:
                    raise ValueError("an XML tag never ends")
        parser.Parse(b"", True)

    def elements(self, part: str, *tags: str) -> list[tuple[str, Attributes]]:
        """The elements with these tags, in order."""
        found: list[tuple[str, Attributes]] = []
        self.walk(
            part, lambda *element: found.append(element) if element[0] in tags else None, lambda *_: None
        )
        return found

    def relations(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that `part` refers to, by id. "" is the package itself."""
        folder, name = posixpath.split(part)
        return {
            relation["Id"]: (
                relation["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, unquote(relation["Target"]))).lstrip("/"),
            )
            for _, relation in self.elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        }


def _refuse_doctype(*_: object) -> None:
    raise ValueError("its XML declares entities, which no spreadsheet does")

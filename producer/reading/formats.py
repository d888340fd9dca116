"""Tell a file's format from its first bytes and its name."""

import re

SUFFIXES = {
    ".json": "json",
    **dict.fromkeys((".jsonl", ".ndjson"), "jsonl"),
    **dict.fromkeys((".csv", ".tsv", ".tab", ".psv"), "csv"),
    **dict.fromkeys((".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"), "xlsx"),
}
ZIP_MARK = b"PK\x03\x04"
WORKBOOK_MARKS = (ZIP_MARK, b"\xd0\xcf\x11\xe0")
FOREIGN_MARKS = {
    b"\x1f\x8b": "it is compressed; unpack it first",
    b"%PDF": "it is a PDF; save the job list as .xlsx or .csv",
}

_STARTS_JSON = re.compile(rb'\s*(\{|\[\s*([\[\]{"\d]|$))')
_OBJECT_A_LINE = re.compile(rb"\s*\{[^\r\n]*\}[ \t]*[\r\n]\s*\{")
_SPREAD_OVER_LINES = re.compile(rb"\s*(\[\s*\{|[\[{][ \t]*[\r\n])")
_GOES_ON_BELOW = re.compile(rb"\s*(\[|\{[^\r\n]*(?<![}\s])[ \t]*[\r\n]+[^{\r\n])")


def text_format(head: bytes, suffix: str) -> str:
    """json, jsonl or csv, for text that starts with `head`. What is plain to see wins over the name."""
    named = SUFFIXES.get(suffix.lower())
    if named == "json":
        return "jsonl" if _OBJECT_A_LINE.match(head) else "json"
    if named == "jsonl":
        return "json" if _SPREAD_OVER_LINES.match(head) else "jsonl"
    if named == "csv" or not _STARTS_JSON.match(head):
        return "csv"
    return "json" if _GOES_ON_BELOW.match(head) else "jsonl"

"""Text whose columns are parted by spaces. A lone column has spaces too, as in "run time" over "1h 30m"."""

import re
from collections.abc import Sequence
from statistics import median_low

_WIDE_GAP = re.compile(r"[ \t]{2,}|\t")
_ONE_VALUE = re.compile(r"[^\w\s]*\d{1,3}( \d{3})*([.,]\d+)?|\S+|(\d[\d.,:]* ?[^\W\d]+\.? ?)+(\d\d)?")


def is_spaced(lines: Sequence[str], has_header: bool) -> bool:
    """Whether the lines from the header on, in which no other delimiter parts the header, have columns."""
    rows = [line.strip() for line in lines[has_header:]]
    if not rows or 2 * sum(bool(_ONE_VALUE.fullmatch(row)) for row in rows) > len(rows):
        return False
    return median_low(len(row.split()) for row in rows) > 1 and len(lines[0].split()) + (not has_header) > 1


def parted(lines: list[str]) -> tuple[list[str], str]:
    """The lines, and what parts their cells. In aligned columns a single space belongs to its cell."""
    lines = [line.strip() for line in lines]
    sample = [line for line in lines[:200] if line]
    wide = [len(_WIDE_GAP.split(line)) for line in sample]
    narrow = {len(line.split()) for line in sample[len(sample) // 2 :]}
    usual = median_low(wide or [0])
    # Right-aligned numbers may come within one space of each other.
    if usual > 1 and (narrow == {usual} or len(narrow) > 1 or set(wide[len(wide) // 2 :]) == {usual}):
        header = sample[wide.index(usual)]
        if len(header.split()) not in narrow or len(narrow) > 1:
            return [_WIDE_GAP.sub("\t", line) for line in lines], "\t"
    return [line.replace("\t", " ") for line in lines], " "

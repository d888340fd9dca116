"""Find the header, under any titles, whether it is a row or a column."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from producer.reading.cells import Cell, text_of
from producer.reading.limits import MAX_TITLE_ROWS
from producer.reading.tables.headers import Recogniser
from producer.reading.tables.numbers import looks_numeric
from producer.reading.tables.vocabulary import SETTING_COLUMNS, TIME_FIELDS

MOST_SEARCHED = 500
_MOST_MARGIN_COLUMNS = 5


class Candidate(NamedTuple):
    """A row or a column that may be the header. The first three fields are its merits, in their order."""

    has_time: bool
    words: int
    is_all_text: bool
    is_column: bool
    position: int


def best_header(rows: Sequence[Sequence[Cell]], recogniser: Recogniser) -> Candidate | None:
    """The line that names the most fields. In a tie, a row wins over a column and the first over the rest."""
    top = [row[:MOST_SEARCHED] for row in rows[: MAX_TITLE_ROWS + 1]]
    layout = recogniser.options.layout
    best = None
    for position, row in enumerate(top if layout != "columns" else ()):
        candidate = _candidate(row, position, False, recogniser)
        if candidate and not _is_a_job(candidate, top, recogniser):
            best = _better(best, candidate)
        if best and best.words >= 3 and best.has_time:
            break
    if layout == "rows" or (best and best.has_time and best.words >= 2):
        return best
    columns = list(zip_longest(*top, fillvalue=""))
    filled = [position for position, column in enumerate(columns) if any(column)]
    if best and best.has_time and best.is_all_text:
        # Past the start of a row that names the times, a column holds values, whatever its words are.
        filled = [position for position in filled if not any(top[best.position][:position])]
    for position in filled[:_MOST_MARGIN_COLUMNS]:
        candidate = _candidate(columns[position], position, True, recogniser)
        if candidate and (position == filled[0] or _heads_times(columns, position, recogniser)):
            best = _better(best, candidate)
    return best


def _better(best: Candidate | None, other: Candidate | None) -> Candidate | None:
    return other if other and (best is None or other[:3] > best[:3]) else best


def _is_a_job(candidate: Candidate, rows: Sequence[Sequence[Cell]], recognise: Recogniser) -> bool:
    """A job may say "hours" or "part" too. Taken for the header, it would make titles of the jobs above."""
    if candidate.position and not candidate.words:
        # Under a name for ids, an "a" is a job and no symbol.
        above, row = rows[candidate.position - 1 : candidate.position + 1]
        pairs = (
            (recognise(text_of(name)), recognise(text_of(cell)))
            for name, cell in zip(above, row, strict=False)
        )
        if len(above) == len(row) > 1 and any(
            name.field == "id" and cell.field in TIME_FIELDS for name, cell in pairs
        ):
            return True
    if candidate.is_all_text or candidate.position == 0:
        return False
    return candidate.words < 2 or not _heads_times(rows, candidate.position, recognise)


def _heads_times(lines: Sequence[Sequence[Cell]], position: int, recognise: Recogniser) -> bool:
    """Whether a name for times has a figure in the next line that holds anything."""
    following = next(filter(any, lines[position + 1 :]), ())
    return any(
        recognise(text_of(name)).field in TIME_FIELDS and re.search(r"\d", text_of(cell))
        for name, cell in zip(lines[position], following, strict=False)
    )


def _candidate(
    line: Sequence[Cell], position: int, is_column: bool, recognise: Recogniser
) -> Candidate | None:
    names = [cell for cell in line if isinstance(cell, str) and cell and not looks_numeric(cell)]
    headers = [header for header in map(recognise, names) if header.field not in (None, *SETTING_COLUMNS)]
    words = {header.field for header in headers if not header.is_letter}
    is_all_text = len(names) == len(line) - line.count("")
    # Jobs are often called A, B and C, so it takes more than the letter to make "a" a base time.
    trusts_letters = len(words) >= 2 or recognise.options.layout is not None
    is_symbol = not is_column and "c" not in names
    has_time = any(
        header.field in TIME_FIELDS
        and (
            not header.is_letter
            or (
                is_all_text
                and (trusts_letters or header.text[0] in "pP" or (is_symbol and header.text.islower()))
            )
        )
        for header in headers
    )
    return Candidate(has_time, len(words), is_all_text, is_column, position) if words or has_time else None

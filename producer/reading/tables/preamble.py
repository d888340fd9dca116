"""What stands above the jobs of a table that --header names: titles, a count of the jobs, an old header."""

from collections.abc import Sequence

from producer.reading.cells import Cell, Sheet, text_of
from producer.reading.limits import MAX_TITLE_ROWS
from producer.reading.tables.numbers import looks_numeric


def preamble_length(sheet: Sheet, width: int, starts_with_id: bool) -> int:
    """How many of the first rows are no jobs. A lone word under an id may be a job that lacks its time."""
    length = 0
    for index, row in enumerate(sheet.rows[: min(MAX_TITLE_ROWS, len(sheet.rows) - 1)]):
        cells, rest = _filled(row), len(sheet.rows) - index - 1
        figures = [text_of(cell) for cell in cells if looks_numeric(cell)]
        is_narrow = len(cells) < min(width, len(_filled(sheet.rows[-1])))
        is_narrowest = is_narrow and all(
            len(_filled(below)) > len(cells) for below in sheet.rows[index + 1 :]
        )
        if is_narrowest and str(rest) in figures and (len(cells) == 1 or len(figures) == len(cells)):
            return index + 1
        if figures or (
            not is_narrow and any(character.isdigit() for character in "".join(map(text_of, cells)))
        ):
            break
        stands_apart = sheet.numbers[index + 1] > sheet.numbers[index] + 1
        if len(cells) > 1 or " " in text_of(cells[0]) or stands_apart or not starts_with_id:
            if not is_narrow and not all(text_of(cell)[0].isalpha() for cell in cells):
                break
            length = index + 1 if is_narrow or _is_header(cells, sheet, index) else length
    return length


def _is_header(cells: list[Cell], sheet: Sheet, index: int) -> bool:
    """A first job may have "tbd" for its time, so it takes words above two columns of figures."""
    return len(cells) > 1 and sum(map(looks_numeric, sheet.rows[index + 1])) > 1


def _filled(row: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in row if cell != ""]

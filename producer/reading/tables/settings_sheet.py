"""The sheet that holds settings, and how to tell it from another program's."""

from collections.abc import Iterator, Sequence
from itertools import dropwhile, zip_longest

from producer.reading.cells import Sheet, text_of
from producer.reading.options import DEFAULT_OPTIONS
from producer.reading.tables.headers import Recogniser, nearest_field
from producer.reading.tables.settings import (
    Placed,
    Setting,
    filled,
    placed_rows,
    runs,
    setting_header,
    setting_of,
    unknown_setting,
    unpaired,
)
from producer.reading.tables.vocabulary import (
    JOB_COLUMNS,
    SETTING_COLUMNS,
    SETTINGS_SHEETS,
    TIME_FIELDS,
    key_of,
)

_recognise = Recogniser(DEFAULT_OPTIONS)
_PLAINLY_OURS = {*SETTING_COLUMNS, *JOB_COLUMNS} - {"id", "experience", "weights", "base_time"}


def is_settings_sheet(sheet: Sheet) -> bool:
    """Whether it is called so, or names settings in its first column or row, and no times anywhere."""
    if key_of(sheet.name) in SETTINGS_SHEETS:
        return True
    rows = [[part for cell in row[:30] if cell != "" for part in unpaired(cell)] for row in sheet.rows[:30]]
    if any(_recognise(text_of(cell)).field in TIME_FIELDS for row in rows for cell in row):
        return False
    rows = [row for row in rows if len(row) > 1]
    for names in ([row[0] for row in rows], *rows[:1]):
        fields = [setting_header(name).field for name in names]
        if any(field in SETTING_COLUMNS for field in fields) and 2 * fields.count(None) <= len(fields):
            return True
    return False


def is_foreign(sheet: Sheet) -> bool:
    """Whether the settings are another program's: none is plainly ours, and most are not ours at all."""
    names = [text_of(line[0][0]) for line in _lines(sheet) if len(filled(line)) > 1]
    fields = [setting_header(name).field for name in names]
    if any(
        (field or nearest_field(name)) in _PLAINLY_OURS for name, field in zip(names, fields, strict=True)
    ):
        return False
    known = [field for field in fields if field not in (None, "name")]
    return None in fields and len(known) <= fields.count(None)


def sheet_settings(sheet: Sheet) -> Iterator[Setting]:
    instances: list[str] = []
    for (name, place), *values in _lines(sheet):
        header = setting_header(name)
        if all(cell == "" for cell, _ in values) or key_of(text_of(values[0][0])) == "value":
            continue
        if header.field == "instance" or key_of(header.text) in SETTINGS_SHEETS:
            instances = [text_of(cell) for cell, _ in values]
        elif header.field is None:
            raise unknown_setting(header.text, place)
        elif any(instances):
            for instance, (cell, where) in zip_longest(instances[: len(values)], values):
                if cell != "":
                    yield Setting(header, [cell], where, instance or None)
        else:
            for (run_name, _), *run_values in runs([(name, place), *values]):
                yield from setting_of(setting_header(run_name), run_values)


def _lines(sheet: Sheet) -> Sequence[Sequence[Placed]]:
    """Each name and then its values, whether names stand down a column or along a row."""
    sheet.check_size()
    rows = dropwhile(_is_title, placed_rows(sheet))
    columns = list(filter(filled, zip_longest(*rows, fillvalue=("", sheet.label))))
    lines = list(zip(*columns, strict=True))
    for index, line in enumerate(lines):
        names = [cell for cell, _ in filled(line)[:2]]
        if len(names) == min(2, len(columns)) and all(setting_header(name).field for name in names):
            return [column[index:] for column in columns]
    return lines


def _is_title(row: Sequence[Placed]) -> bool:
    (first, _), *others = filled(row)
    return not others and not setting_header(first).field

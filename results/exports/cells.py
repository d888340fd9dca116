"""Excel cells in which text stays text, and a time is a real date."""

from datetime import datetime
from typing import Any


def write_cell(sheet: Any, row: int, column: int, value: Any, style: Any = None) -> None:
    if isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
        # XlsxWriter would take this for its own markup, and copy it into the file unescaped.
        sheet.write_rich_string(row, column, value[0], value[1], value[2:], *[style] * bool(style))
    elif isinstance(value, str):
        sheet.write_string(row, column, value, style)
    elif isinstance(value, datetime):
        # Excel knows no zones, so the cell holds the time on the shop's wall clock.
        sheet.write_datetime(row, column, value.replace(tzinfo=None), style)
    else:
        sheet.write(row, column, value, style)

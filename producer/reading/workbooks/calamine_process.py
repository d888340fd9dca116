"""A script: a workbook on standard input, its sheets as JSON on standard output.

calamine sets aside memory for the whole rectangle that a sheet's cells span, and ends the process
if it cannot. So it runs apart, under a cap, and imports nothing of ours to start quickly.
"""

import contextlib
import json
import resource
import sys
from datetime import date, time, timedelta
from io import BytesIO

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def _plain(cell: date | time | timedelta) -> dict[str, object]:
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second + cell.microsecond / 1e6)
    return {"days": cell / timedelta(days=1)} if isinstance(cell, timedelta) else {"date": cell.isoformat()}


def main(most_bytes: int, most_cells: int) -> None:
    with contextlib.suppress(ValueError, OSError):  # a lower cap is in force, or the system has none
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    workbook = CalamineWorkbook.from_filelike(BytesIO(sys.stdin.buffer.read()))
    sheets = {}
    for entry in workbook.sheets_metadata:
        if entry.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(entry.name)
            bottom, right = sheet.end or (0, 0)
            if (most_cells := most_cells - (bottom + 1) * (right + 1)) < 0:
                raise MemoryError
            rows = enumerate(sheet.to_python(skip_empty_area=False), 1)
            sheets[entry.name] = {
                "visible": entry.visible == SheetVisibleEnum.Visible,
                "rows": [(number, row) for number, row in rows if row.count("") < len(row)],
                "merges": sheet.merged_cell_ranges or [],
            }
    sys.stdout.write(json.dumps(sheets, default=_plain))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

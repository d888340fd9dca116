"""Workbooks of the kinds .xls, .xlsb and .ods, which calamine reads."""

import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from producer.reading.cells import Cell, Sheet, too_many_cells, trimmed
from producer.reading.context import Context
from producer.reading.limits import MAX_CELLS, MEBIBYTE
from producer.reading.workbooks.merges import Merge, spread
from producer.reading.workbooks.number_formats import date_cell, duration

_SCRIPT = Path(__file__).with_name("calamine_process.py")
_MOST_BYTES = 4096 * MEBIBYTE
_MOST_SECONDS = 300


def read_other_kind(
    content: bytes, label: str, choose: Callable[[dict[str, bool]], list[Sheet]], context: Context
) -> list[Sheet]:
    command = [sys.executable, "-P", str(_SCRIPT), str(_MOST_BYTES), str(MAX_CELLS)]
    done = subprocess.run(command, input=content, capture_output=True, timeout=_MOST_SECONDS, check=False)
    if b"MemoryError" in done.stderr or b"memory allocation" in done.stderr:
        raise too_many_cells(label)
    if done.returncode:
        last_line = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise ValueError("it has a password" if "Password" in last_line else last_line.partition(": ")[2])
    found = json.loads(done.stdout)
    sheets = choose({name: entry["visible"] for name, entry in found.items()})
    for sheet in sheets:
        for number, cells in found[sheet.name]["rows"]:
            if (row := list(map(_cell, cells))).count("") < len(row):
                sheet.rows.append(row)
                sheet.numbers.append(number)
        merges = found[sheet.name]["merges"]
        spread(sheet, [Merge(top + 1, left, bottom + 1, right) for (top, left), (bottom, right) in merges])
    context.note(
        f"{label}: in this kind of workbook a formula's error, such as #N/A, reads as an empty cell; "
        "save it as .xlsx to have those caught"
    )
    return sheets


def _cell(given: Any) -> Cell:
    if isinstance(given, dict):
        return duration(False, given["days"]) if "days" in given else date_cell(given["date"])
    if isinstance(given, bool):
        return str(given).upper()
    return trimmed(given) if isinstance(given, str) else float(given)

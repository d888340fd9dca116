"""Standard output carries the answer, and standard error everything else. Users' text is escaped."""

import sys
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Annotated, Any

import typer

JsonFlag = Annotated[bool, typer.Option("--json", help="Print JSON Lines instead of a table.")]


def say(text: str = "") -> None:
    from omegaplan.display import printable

    print(printable(text))


def note(text: str) -> None:
    from omegaplan.display import printable

    sys.stdout.flush()
    print(printable(text), file=sys.stderr)


def print_json(value: Any) -> None:
    import msgspec

    sys.stdout.buffer.write(msgspec.json.encode(value) + b"\n")


def print_table(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Columns of numbers align right. Lines are never wrapped, so they can be searched and cut."""
    from rich.cells import cell_len

    from omegaplan.display import printable

    rows = list(rows)
    is_number = [any(isinstance(row[at], int | float) for row in rows) for at in range(len(headers))]
    lines = [[printable(cell) for cell in line] for line in (headers, *([*map(_cell, row)] for row in rows))]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for index, line in enumerate(lines):
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True))
        cells = (
            gap + cell if right else cell + gap
            for cell, gap, right in zip(line, gaps, is_number, strict=True)
        )
        text = "  ".join(cells).rstrip()
        print(typer.style(text, bold=True) if index == 0 and sys.stdout.isatty() else text)


def print_records(records: Iterable[Any], fields: Sequence[str], as_json: bool, if_none: str) -> None:
    """Whole records as JSON, or these fields of them as a table."""
    if as_json:
        for record in records:
            print_json(record)
    elif rows := [[getattr(record, field) for field in fields] for record in records]:
        print_table(fields, rows)
    else:
        note(if_none)


def _cell(value: Any) -> str:
    from omegaplan.display import readable

    if isinstance(value, float):
        return readable(value)
    if isinstance(value, datetime):
        return f"{value.astimezone():%Y-%m-%d %H:%M}"
    return "" if value is None else str(value)

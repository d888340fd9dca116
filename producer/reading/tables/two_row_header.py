"""A header of two rows, whose second would pass for a job."""

from producer.reading.cells import text_of
from producer.reading.tables.numbers import looks_numeric
from producer.reading.tables.table import Table
from producer.reading.tables.vocabulary import CHOSEN


def refuse_second_header(table: Table) -> None:
    """Its sign is a name that is merged downwards, or a gap under the first name and names under a gap."""
    first, *others = table.columns
    ids = table.column("id") or first
    if len(table.numbers) < 2:
        return
    has_subheads = any(not column.header.text and "" not in column.cells[:2] for column in others)
    name, cell = ids.header.text, text_of(ids.cells[0])
    is_merged = cell == name and len(name) > 1 and not looks_numeric(name)
    if ids.header.field and ids.header.rank == CHOSEN and not has_subheads:
        return
    if is_merged or (has_subheads and name and not cell and ids.cells[1] != ""):
        line = "column" if table.is_transposed else "row"
        escape = f", or give --column id={name!r} if it is one" if not has_subheads else ""
        raise table.refusal(
            f"the header has two {line}s, and this second one is no job; "
            f"make them one {line}, with a single name for each job's time{escape}",
            [0],
        )

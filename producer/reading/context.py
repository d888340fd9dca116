"""What every part of the reader is handed: the options, and who to tell."""

from collections.abc import Callable

from msgspec import Struct

from omegaplan.model.scalars import storable
from producer.reading.options import ReadOptions


class Context:
    """`describe` hears how each file was understood, for `omegaplan check`. `label` is as in `read`.

    `default_start` is for an instance that has dates or a calendar, and no start.
    """

    def __init__(
        self,
        options: ReadOptions,
        note: Callable[[str], None] | None = None,
        progress: Callable[[int], None] | None = None,
        describe: Callable[["Description"], None] | None = None,
        label: str | None = None,
        default_start: str | None = None,
    ) -> None:
        self.options, self.label, self.default_start = options, label, default_start
        self.progress = progress or _ignore
        self.describe = describe or _ignore
        self._note = note or _ignore
        self._noted: set[str] = set()

    def note(self, text: str) -> None:
        if text not in self._noted:
            self._noted.add(text)
            self._note(storable(text))


class ColumnDescription(Struct):
    """`column` and `read_as` are for people. `offer` is the field that it would be in an order list."""

    column: str
    header: str
    read_as: str
    place: str = ""
    field: str | None = None
    offer: str | None = None


class Row(Struct):
    """A job as it was written: its row's number, or its column's if jobs are columns, and its cells."""

    number: int
    cells: list[str]


class Description(Struct):
    """How a file or a sheet was read: facts such as its encoding, its columns, and its first jobs."""

    source: str
    facts: dict[str, str]
    columns: list[ColumnDescription] = []
    rows: list[Row] = []


def _ignore(_: object) -> None:
    """Stands in for a listener that was not given."""

"""A job list with its header found, and where in the file each of its cells stands."""

from collections.abc import Sequence

from msgspec import Struct

from omegaplan.errors import UsageError
from producer.reading.cells import Cell, column_letters
from producer.reading.tables.headers import Header
from producer.reading.wording import listing


class Column(Struct, eq=False):
    """A header and a cell for each job. `place` is its letter, or its row's number if jobs are columns.

    `offer` is the field that it would be in an order list, and `reading` how its cells were taken.
    """

    header: Header
    place: str
    cells: Sequence[Cell]
    offer: str | None = None
    reading: str = ""

    @property
    def is_empty(self) -> bool:
        return self.cells.count("") == len(self.cells)


class Place(str):
    """Words such as "week.csv, row 5, column C" for a message, and the cell for a page to mark."""

    table: "Table"
    jobs: Sequence[int]
    column: Column | None


class TableRefusal(UsageError):
    """A table that cannot be read as it stands."""

    place: Place
    problem: str


class Table(Struct):
    """`numbers` has each job's row from 1, or its column from 1 if `is_transposed`."""

    label: str
    columns: list[Column]
    numbers: list[int]
    is_transposed: bool = False

    def column(self, field: str) -> Column | None:
        return next((column for column in self.columns if column.header.field == field), None)

    def job_places(self, jobs: Sequence[int]) -> str:
        numbers = sorted(self.numbers[job] for job in jobs)
        places = [column_letters(number - 1) for number in numbers] if self.is_transposed else numbers
        return f"{'column' if self.is_transposed else 'row'}{'s' * (len(jobs) > 1)} {listing(places)}"

    def column_place(self, column: Column) -> str:
        return f"{'row' if self.is_transposed else 'column'} {column.place}"

    def locate(self, jobs: Sequence[int] = (), column: Column | None = None) -> Place:
        places = [self.job_places(jobs) if jobs else "", self.column_place(column) if column else ""]
        place = Place(
            ", ".join(filter(None, [self.label, *(places[::-1] if self.is_transposed else places)]))
        )
        place.table, place.jobs, place.column = self, jobs, column
        return place

    def refusal(self, problem: str, jobs: Sequence[int] = (), column: Column | None = None) -> UsageError:
        place = self.locate(jobs, column)
        refusal = TableRefusal(f"{place}: {problem}")
        refusal.place, refusal.problem = place, problem
        return refusal

    def drop(self, jobs: set[int]) -> None:
        if jobs:
            kept = [job for job in range(len(self.numbers)) if job not in jobs]
            self.numbers = [self.numbers[job] for job in kept]
            for column in self.columns:
                column.cells = [column.cells[job] for job in kept]

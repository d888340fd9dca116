"""A job list with its header found, and where in the file each of its cells stands."""

from collections.abc import Sequence

from msgspec import Struct

from omegaplan.errors import UsageError
from producer.reading.cells import Cell, column_letters
from producer.reading.tables.headers import Header
from producer.reading.wording import listing


class Column(Struct, eq=False):
    """A header and a cell for each job. `place` is its letter, or its row's number if jobs are columns."""

    header: Header
    place: str
    cells: Sequence[Cell]

    @property
    def is_empty(self) -> bool:
        return self.cells.count("") == len(self.cells)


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

    def locate(self, jobs: Sequence[int] = (), column: Column | None = None) -> str:
        places = [self.job_places(jobs) if jobs else "", self.column_place(column) if column else ""]
        return ", ".join(filter(None, [self.label, *(places[::-1] if self.is_transposed else places)]))

    def refusal(self, problem: str, jobs: Sequence[int] = (), column: Column | None = None) -> UsageError:
        return UsageError(f"{self.locate(jobs, column)}: {problem}")

    def drop(self, jobs: set[int]) -> None:
        if jobs:
            kept = [job for job in range(len(self.numbers)) if job not in jobs]
            self.numbers = [self.numbers[job] for job in kept]
            for column in self.columns:
                column.cells = [column.cells[job] for job in kept]

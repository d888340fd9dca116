"""A solved instance: who runs when, with how much resource, and what it costs."""

from functools import cached_property
from html import escape
from typing import Any, Literal, NamedTuple

from msgspec import Struct, to_builtins

from omegaplan.arrays import Floats, Indices
from omegaplan.display import printable, readable
from omegaplan.errors import NotFound, suggest
from omegaplan.model.job_table import numbered_ids

Method = Literal["assignment", "sort", "given"]
_ROWS_PRINTED = 40


class Costs(NamedTuple):
    """`schedule_cost` and `resource_cost` are before their weights."""

    total_cost: float
    schedule_cost: float
    resource_cost: float
    change_cost: float


class ScheduledJob(Struct, omit_defaults=True, repr_omit_defaults=True, gc=False):
    """`start` is when processing starts, after the setup."""

    id: str
    position: int
    resource: float
    setup: float
    start: float
    processing_time: float
    completion: float
    due_date: float | None = None
    window_start: float | None = None
    window_end: float | None = None
    earliness: float | None = None
    tardiness: float | None = None
    attributes: dict[str, Any] | None = None


class Schedule:
    """`jobs` is in running order. `column(field)` gives one of its numbers as an array."""

    def __init__(
        self,
        name: str,
        method: Method,
        costs: Costs,
        fields: tuple[str, ...],
        values: Floats,
        ids: list[str] | None,
        attributes: list[dict[str, Any] | None] | None,
        sequence: Indices,
    ) -> None:
        """`values` has a row per field. `sequence` puts `ids` and `attributes` in running order."""
        self.name = name
        self.method = method
        self.costs = costs
        self.total_cost, self.schedule_cost, self.resource_cost, self.change_cost = costs
        self.fields = fields
        self.values = values
        self._ids = ids
        self._attributes = attributes
        self._sequence = sequence

    def __len__(self) -> int:
        return len(self._sequence)

    def column(self, field: str) -> Floats:
        if field not in self.fields:
            raise NotFound(f"this schedule has no column {field}; {suggest(field, self.fields)}")
        column: Floats = self.values[self.fields.index(field)]
        return column

    @property
    def order(self) -> list[str]:
        """The jobs' ids in running order."""
        ids = self._ids or numbered_ids(len(self))
        return [ids[index] for index in self._sequence.tolist()]

    @property
    def attributes(self) -> list[dict[str, Any] | None] | None:
        """The jobs' attributes in running order, or None if no job has any."""
        return self._attributes and [self._attributes[index] for index in self._sequence.tolist()]

    @cached_property
    def jobs(self) -> list[ScheduledJob]:
        return self.jobs_between(0, len(self))

    def jobs_between(self, start: int, stop: int) -> list[ScheduledJob]:
        """`jobs[start:stop]`, without making the others."""
        rows = zip(self._sequence[start:stop].tolist(), self.values[:, start:stop].T.tolist(), strict=True)
        return [
            ScheduledJob(
                self._ids[index] if self._ids else f"J{index + 1}",
                position,
                attributes=self._attributes[index] if self._attributes else None,
                **dict(zip(self.fields, row, strict=True)),
            )
            for position, (index, row) in enumerate(rows, start + 1)
        ]

    def to_dict(self) -> dict[str, Any]:
        """The result in its JSON form."""
        head = {"name": self.name, "status": "solved", "method": self.method}
        return head | self.costs._asdict() | {"jobs": to_builtins(self.jobs)}

    def headline(self) -> str:
        how = "in the given order" if self.method == "given" else f"by {self.method}"
        parts = f"schedule {readable(self.schedule_cost)}, resource {readable(self.resource_cost)}"
        parts += f", change {readable(self.change_cost)}" if self.change_cost else ""
        return f"{self.name}: total cost {readable(self.total_cost, 6)} {how} ({parts})"

    def __repr__(self) -> str:
        rows = [[printable(cell) for cell in row] for row in self._cells()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in rows]
        return "\n".join([printable(self.headline()), *lines])

    def _repr_html_(self) -> str:
        header, *rows = self._cells()
        lines = ["".join(f"<th>{cell}</th>" for cell in header)]
        lines += ["".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows]
        body = "".join(f"<tr>{line}</tr>" for line in lines)
        return f"<table><caption>{escape(self.headline())}</caption>{body}</table>"

    def _cells(self) -> list[list[str]]:
        def rows(start: int, stop: int) -> list[list[str]]:
            return [
                [str(job.position), job.id, *(readable(getattr(job, field)) for field in self.fields)]
                for job in self.jobs_between(start, stop)
            ]

        header, half = ["position", "id", *self.fields], _ROWS_PRINTED // 2
        if len(self) <= _ROWS_PRINTED:
            return [header, *rows(0, len(self))]
        return [header, *rows(0, half), ["…"] * len(header), *rows(len(self) - half, len(self))]

"""A solved instance: who runs when and where, with how much resource, and what it costs."""

from collections import Counter
from collections.abc import Callable
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from msgspec import Struct, to_builtins

from omegaplan.arrays import Floats, Indices
from omegaplan.errors import NotFound, suggest
from omegaplan.model.job_table import numbered_ids
from omegaplan.schedules import printing
from omegaplan.schedules.frame import NO_FRAME, Frame

Method = Literal["assignment", "sort", "search", "given"]
EXACT_METHODS = ("assignment", "sort")
TEXT_FIELDS = ("machine", "start_at", "completion_at", "due_date_at")
Texts = dict[str, list[str | None]]
TOLERANCE = 1e-9


class Costs(NamedTuple):
    """`schedule_cost` and `resource_cost` are before their weights."""

    total_cost: float
    schedule_cost: float
    resource_cost: float
    change_cost: float


class ScheduledJob(Struct, omit_defaults=True, repr_omit_defaults=True, gc=False):
    """`position` counts on the job's machine. `start` is when processing starts, after the setup."""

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
    machine: str | None = None
    start_at: str | None = None
    completion_at: str | None = None
    due_date_at: str | None = None


def relative_gap(cost: float, lower_bound: float) -> float:
    """The share of the cost that a better schedule could save, at most."""
    return max(1 - lower_bound / cost, 0.0) if cost else 0.0


def settled_bound(cost: float, lower_bound: float) -> float:
    """A bound that meets the cost, as far as rounding can tell, is the cost."""
    return cost if lower_bound >= cost * (1 - TOLERANCE) else max(lower_bound, 0.0)


class Schedule:
    """`jobs` is in order of start. `column(field)` gives one of their numbers as an array.

    No schedule costs less than `lower_bound`. `cut_short` says that a time limit ended the search.
    """

    # For a given order, whose bound takes a solve that may never be wanted.
    _find_bound: Callable[[], float] | None = None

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
        *,
        texts: Texts | None = None,
        frame: Frame = NO_FRAME,
        lower_bound: float | None = None,
        cut_short: bool = False,
    ) -> None:
        """`values` has a row per field, with NaN for a due date that a job lacks.

        `sequence` puts `ids` and `attributes` in running order; `texts` are in it already. An exact
        method needs no `lower_bound`.
        """
        self.name = name
        self.method = method
        self.costs = costs
        self.total_cost, self.schedule_cost, self.resource_cost, self.change_cost = costs
        self.fields = fields
        self.values = values
        self.texts = texts or {}
        self.frame = frame
        self.cut_short = cut_short
        self._ids = ids
        self._attributes = attributes
        self._sequence = sequence
        if lower_bound is not None:
            self.lower_bound = lower_bound

    def __len__(self) -> int:
        return len(self._sequence)

    @cached_property
    def lower_bound(self) -> float:
        if self.method in EXACT_METHODS:
            return self.total_cost
        return self._find_bound() if self._find_bound else 0.0

    @cached_property
    def optimal(self) -> bool:
        """True only with a proof."""
        return self.lower_bound >= self.total_cost

    @cached_property
    def gap(self) -> float:
        """1 − lower_bound / total_cost."""
        return relative_gap(self.total_cost, self.lower_bound)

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
    def positions(self) -> list[int] | range:
        """Each job's position on its machine, in running order."""
        if "machine" not in self.texts:
            return range(1, len(self) + 1)
        counts: Counter[str | None] = Counter()
        positions = []
        for machine in self.texts["machine"]:
            counts[machine] += 1
            positions.append(counts[machine])
        return positions

    @cached_property
    def jobs(self) -> list[ScheduledJob]:
        return self.jobs_between(0, len(self))

    def jobs_between(self, start: int, stop: int) -> list[ScheduledJob]:
        """`jobs[start:stop]`, without making the others."""
        numbers = self.values[:, start:stop]
        columns = [*np.where(np.isnan(numbers), np.array(None), numbers).tolist()]
        columns += [column[start:stop] for column in self.texts.values()]
        fields = (*self.fields, *self.texts)
        return [
            ScheduledJob(
                self._ids[index] if self._ids else f"J{index + 1}",
                position,
                attributes=self._attributes[index] if self._attributes else None,
                **dict(zip(fields, row, strict=True)),
            )
            for index, position, *row in zip(
                self._sequence[start:stop].tolist(), self.positions[start:stop], *columns, strict=True
            )
        ]

    @property
    def late_jobs(self) -> dict[str, float]:
        """The tardiness of each job that misses a given due date, the latest first."""
        if not self.frame.due_dates_given:
            return {}
        order, tardiness = self.order, self.column("tardiness")
        late = np.flatnonzero(tardiness > 0)
        return {order[at]: tardiness[at].item() for at in late[np.argsort(-tardiness[late], kind="stable")]}

    def to_dict(self) -> dict[str, Any]:
        """The result in its JSON form."""
        head = {"name": self.name, "status": "solved", "method": self.method} | self.costs._asdict()
        head |= {"optimal": self.optimal, "lower_bound": self.lower_bound, "gap": self.gap}
        head |= {"cut_short": True} if self.cut_short else {}
        head |= {"time_unit": self.frame.time_unit} if self.frame.time_unit else {}
        return head | {"jobs": to_builtins(self.jobs)}

    def lateness(self) -> str | None:
        """How many jobs are late, which, and by how much. None without given due dates."""
        return printing.lateness(self) if self.frame.due_dates_given else None

    def headline(self) -> str:
        return printing.headline(self)

    def summary(self) -> list[str]:
        """The lateness, if there are due dates to meet, and then the headline."""
        return [line for line in (self.lateness(), self.headline()) if line]

    @property
    def shown_fields(self) -> list[str]:
        """The job fields of a table for people. With a start, dates stand in for their numbers."""
        return printing.shown_fields(self)

    def __repr__(self) -> str:
        return printing.as_text(self)

    def _repr_html_(self) -> str:
        return printing.as_html(self)

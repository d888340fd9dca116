"""Instances of one shape, side by side, so that NumPy checks and solves them all at once.

A lone instance is a stack of one. All arithmetic is cell by cell, so an instance gets the same
bits whatever stands beside it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import compress
from operator import attrgetter
from typing import Protocol

import numpy as np

from omegaplan.arrays import Floats, Indices, Mask
from omegaplan.model.curves import Curves
from omegaplan.model.job import LIMIT_FIELDS
from omegaplan.model.job_table import JobTable, TimeFunctions
from omegaplan.model.positional_weights import positional_weights
from omegaplan.model.settings import Settings


class Stackable(Protocol):
    @property
    def settings(self) -> Settings: ...
    @property
    def table(self) -> JobTable: ...


class Stack:
    """Job arrays are (instances, jobs), position arrays (instances, positions), settings (instances, 1).

    `given` is what the user wrote. The properties have their defaults filled in.
    """

    def __init__(self, members: Sequence[Stackable]) -> None:
        self.members = members
        self.settings = [member.settings for member in members]
        self.tables = [member.table for member in members]
        self.fields = self.tables[0].fields
        self.size = len(self.tables[0])
        self.shape = (len(members), self.size)
        columns = [table.values for table in self.tables]
        self.values: Floats = columns[0][:, None] if len(members) == 1 else _side_by_side(columns)

    def subset(self, chosen: Mask) -> "Stack":
        return (
            self
            if chosen.all()
            else Stack([self.members[index] for index in np.flatnonzero(chosen).tolist()])
        )

    def setting(self, field: str) -> Floats:
        if self._shares_settings:
            return np.full((len(self.members), 1), getattr(self.settings[0], field))
        return np.array(list(map(attrgetter(field), self.settings)))[:, None]

    @cached_property
    def _shares_settings(self) -> bool:
        first = self.settings[0]
        return all(settings is first for settings in self.settings)

    def given(self, field: str, default: float = np.nan) -> Floats:
        if field not in self.fields:
            return np.broadcast_to(float(default), self.shape)
        values: Floats = self.values[self.fields.index(field)]
        missing = np.isnan(values)
        return np.where(missing, default, values) if missing.any() else values

    def has(self, field: str) -> Mask:
        if field == "curve":
            return self._has_extra([table.curves for table in self.tables])
        if field == "time_function":
            return self._has_extra([table.functions for table in self.tables])
        return ~np.isnan(self.given(field)) if field in self.fields else np.zeros(self.shape, dtype=bool)

    def _has_extra(self, extras: Sequence[Sequence[object] | None]) -> Mask:
        found = np.zeros(self.shape, dtype=bool)
        for index, extra in compress(enumerate(extras), extras):
            found[index] = [entry is not None for entry in extra or ()]
        return found

    @cached_property
    def is_linear(self) -> Mask:
        return self.has("compression")

    @cached_property
    def is_convex(self) -> Mask:
        """A workload of 0 leaves only the base time, which resource cannot shorten."""
        return self.given("workload", 0) > 0

    @cached_property
    def is_curve(self) -> Mask:
        return self.has("curve")

    @cached_property
    def is_function(self) -> Mask:
        return self.has("time_function")

    @cached_property
    def uses_resource(self) -> Mask:
        return self.is_linear | self.has("workload") | self.is_curve | self.is_function

    @cached_property
    def curves(self) -> Curves:
        return Curves([curve for table in self.tables for curve in table.curves or [None] * self.size])

    def functions(self, index: int, job: int) -> TimeFunctions:
        functions = (self.tables[index].functions or [])[job]
        assert functions is not None
        return functions

    @cached_property
    def min_resource(self) -> Floats:
        low = self.given("min_resource", 0)
        if self.is_curve.any():
            low = np.maximum(low, self._curve_end(self.curves.first, 0))
        return low if self.uses_resource.all() else np.where(self.uses_resource, low, 0)

    @cached_property
    def max_resource(self) -> Floats:
        high = self.given("max_resource", np.inf)
        if self.is_curve.any():
            high = np.minimum(high, self._curve_end(self.curves.last, np.inf))
        return high if self.uses_resource.all() else np.where(self.uses_resource, high, 0)

    def _curve_end(self, points: Indices, default: float) -> Floats:
        end = np.full(self.shape, default, dtype=float)
        end[self.is_curve] = self.curves.resource[points[self.is_curve.ravel()]]
        return end

    @cached_property
    def price(self) -> Floats:
        """What a unit of resource adds to the total cost."""
        return self.setting("resource_weight") * self.given("resource_cost", 0)

    @cached_property
    def learning_index(self) -> Floats:
        index = self.given("learning_index", 0)
        return index + np.log2(self.given("learning_curve", 1)) if "learning_curve" in self.fields else index

    @cached_property
    def positional_weights(self) -> Floats:
        """η, before the schedule weight."""
        if self._shares_settings:
            row = positional_weights([self.settings[0].objective], self.setting("setup_rate")[:1], self.size)
            return row.repeat(len(self.members), axis=0)
        objectives = [settings.objective for settings in self.settings]
        return positional_weights(objectives, self.setting("setup_rate"), self.size)

    @cached_property
    def time_weight(self) -> Floats:
        """What a unit of processing time in each position adds to the total cost."""
        return self.setting("schedule_weight") * self.positional_weights

    @cached_property
    def repetitions(self) -> Floats:
        """r + experience: how often the work has been done, by the end of each position."""
        return np.arange(1.0, self.size + 1) + self.setting("experience")

    @cached_property
    def has_shop_timing(self) -> Mask:
        """Which instances say anything about machines, changeovers, setups or releases."""
        if "release_date" in self.fields or "setup_time" in self.fields:
            return np.ones(self.shape[0], dtype=bool)
        pairs = zip(self.settings, self.tables, strict=True)
        return np.array([bool(each.machines or each.changeovers or table.names) for each, table in pairs])

    @cached_property
    def has_limits(self) -> bool:
        return any(field in self.fields for field in LIMIT_FIELDS)

    @cached_property
    def earliest_position(self) -> Floats:
        return np.maximum(self.given("earliest_position", 1), self.given("pinned_position", 1))

    @cached_property
    def latest_position(self) -> Floats:
        return np.minimum(self.given("latest_position", self.size), self.given("pinned_position", self.size))

    @cached_property
    def is_taken(self) -> Mask:
        """The positions held by a job that may stand nowhere else."""
        taken = np.zeros(self.shape, dtype=bool)
        if self.has_limits:
            index, job = np.nonzero(self.earliest_position == self.latest_position)
            taken[index, self.earliest_position[index, job].astype(np.intp) - 1] = True
        return taken

    @cached_property
    def move_cost(self) -> Floats:
        """Each job's cost per position moved; 0 for a job that had no position."""
        return self.setting("move_cost") * self.has("previous_position")


def _side_by_side(columns: list[Floats]) -> Floats:
    """As `np.stack` on the second axis, without its cost for each array."""
    fields, size = columns[0].shape
    return np.concatenate(columns, axis=1).reshape(fields, len(columns), size)


def stacks(members: Sequence[Stackable], most_cells: int) -> Iterator[tuple[list[int], Stack]]:
    """Group instances by shape, and give each stack with its members' places in `members`."""
    groups: dict[object, list[int]] = defaultdict(list)
    for place, member in enumerate(members):
        table = member.table
        groups[table.values.shape, table.fields, member.settings.kinds].append(place)
    for places in groups.values():
        height = max(1, most_cells // len(members[places[0]].table) ** 2)
        for start in range(0, len(places), height):
            part = places[start : start + height]
            yield part, Stack([members[place] for place in part])

"""From positions to a full schedule: resources, times, due dates and the cost by part."""

from collections.abc import Sequence

import numpy as np

from omegaplan.arrays import Floats, Indices, gather, scatter
from omegaplan.errors import InvalidInstance
from omegaplan.model.best_resource import allocate, learning_factor
from omegaplan.model.objective import DUE_KINDS
from omegaplan.model.stack import Stack
from omegaplan.schedules.assigned_dates import due_columns
from omegaplan.schedules.schedule import Costs, Method, Schedule


@np.errstate(all="ignore")
def build_schedules(
    stack: Stack, names: Sequence[str], positions: Indices, method: Method
) -> list[Schedule | InvalidInstance]:
    """A schedule for each instance, with every job in the given position (from 0) and its best resource."""
    repetitions = positions + 1 + stack.setting("experience")
    learning = learning_factor(stack.learning_index, repetitions, stack.setting("truncation"))
    weight = gather(stack.time_weight, positions) * learning
    resource, time = (cells[:, :, 0] for cells in allocate(stack, weight[:, :, None]))

    sequence = scatter(np.arange(stack.size), positions)
    processing_time = gather(time * learning, sequence)
    columns = {"resource": gather(resource, sequence), **_clock(stack, processing_time)}
    for terms in zip(*(settings.objective for settings in stack.settings), strict=True):
        if terms[0].kind in DUE_KINDS:
            columns |= due_columns(terms, columns["setup"] + processing_time, columns["completion"])

    costs = _costs(stack, positions, resource, processing_time)
    fields, values = tuple(columns), np.stack(list(columns.values()), axis=1)
    finite = np.isfinite(costs).all(axis=1) & np.isfinite(columns["completion"][:, -1])
    return [
        Schedule(name, method, Costs(*cost), fields, rows, table.ids, table.attributes, order)
        if is_finite
        else InvalidInstance("a time or a cost overflows; use larger units, or bound the resources")
        for name, table, cost, rows, order, is_finite in zip(
            names, stack.tables, costs.tolist(), values, sequence, finite.tolist(), strict=True
        )
    ]


def _clock(stack: Stack, processing_time: Floats) -> dict[str, Floats]:
    setup, start = np.zeros(stack.shape), np.zeros(stack.shape)
    if (setup_rate := stack.setting("setup_rate")).any():
        setup[:, 1:] = setup_rate * np.cumsum(processing_time[:, :-1], axis=1)
    completion = np.cumsum(setup + processing_time, axis=1)
    np.add(completion[:, :-1], setup[:, 1:], out=start[:, 1:])
    return {"setup": setup, "start": start, "processing_time": processing_time, "completion": completion}


def _costs(stack: Stack, positions: Indices, resource: Floats, processing_time: Floats) -> Floats:
    schedule = (stack.positional_weights * processing_time).sum(axis=1, keepdims=True)
    resources = (stack.given("resource_cost", 0) * resource).sum(axis=1, keepdims=True)
    change = np.zeros_like(schedule)
    if "previous_position" in stack.fields:
        distance = np.abs(positions + 1 - stack.given("previous_position", 0))
        change = (stack.move_cost * distance).sum(axis=1, keepdims=True)
    total = (
        stack.setting("schedule_weight") * schedule + stack.setting("resource_weight") * resources + change
    )
    return np.hstack([total, schedule, resources, change])

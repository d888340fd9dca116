"""Schedules in the paper's model, many at once: the positions settle the resources and the costs."""

from collections.abc import Sequence

import numpy as np

from omegaplan.arrays import Floats, Indices, gather, scatter
from omegaplan.errors import InvalidInstance
from omegaplan.model.best_resource import allocate, learning_factor
from omegaplan.model.stack import Stack
from omegaplan.schedules.frame import NO_FRAME
from omegaplan.schedules.given_dates import frame_of, lateness_columns, text_columns
from omegaplan.schedules.schedule import Costs, Method, Schedule
from omegaplan.schedules.timeline import assigned_dates, overflow, run_clock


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
    columns = {
        "resource": gather(resource, sequence),
        **run_clock(processing_time, stack.setting("setup_rate")),
    }
    columns |= assigned_dates(stack.settings, columns)
    if "due_date" in stack.fields:
        columns |= lateness_columns(gather(stack.given("due_date"), sequence), columns["completion"])

    costs = _costs(stack, positions, resource, processing_time)
    fields, values = tuple(columns), np.stack(list(columns.values()), axis=1)
    finite = np.isfinite(costs).all(axis=1) & np.isfinite(columns["completion"][:, -1])
    schedules: list[Schedule | InvalidInstance] = []
    for name, settings, table, cost, rows, order, is_finite in zip(
        names, stack.settings, stack.tables, costs.tolist(), values, sequence, finite.tolist(), strict=True
    ):
        schedule = Schedule(name, method, Costs(*cost), fields, rows, table.ids, table.attributes, order)
        if is_finite and (frame := frame_of(settings, table)) is not NO_FRAME:
            schedule.frame = frame
            schedule.texts = text_columns(frame, table, order, None, dict(zip(fields, rows, strict=True)))
        schedules.append(schedule if is_finite else overflow())
    return schedules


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

"""Price an order that someone else chose."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from omegaplan.errors import InvalidInstance, UsageError
from omegaplan.model.instance import Instance, as_instance
from omegaplan.model.stack import Stack
from omegaplan.schedules.schedule import Schedule
from omegaplan.schedules.timeline import build_schedules


def evaluate(instance: Instance | Mapping[str, Any], order: Iterable[object] | None = None) -> Schedule:
    """The schedule that runs the jobs with these ids in this order, each with its best resource.

    The default is the instance's own order.
    """
    instance = as_instance(instance)
    ids = instance.table.job_ids()
    wanted = ids if order is None else [str(job_id) for job_id in order]
    position_of = {job_id: position for position, job_id in enumerate(wanted)}
    known = set(ids)
    for problem, culprits in (
        ("names jobs that the instance lacks", [job_id for job_id in wanted if job_id not in known]),
        ("repeats", [job_id for job_id, count in Counter(wanted).items() if count > 1]),
        ("leaves out", [job_id for job_id in ids if job_id not in position_of]),
    ):
        if culprits:
            listed = ", ".join(culprits[:10]) + (", …" if len(culprits) > 10 else "")
            raise UsageError(f"the order {problem}: {listed}; list every job of {instance.name} exactly once")

    stack = Stack([instance])
    positions = np.array([[position_of[job_id] for job_id in ids]])
    barred = (positions + 1 < stack.earliest_position) | (positions + 1 > stack.latest_position)
    for job in np.flatnonzero(barred):
        first, last = stack.earliest_position[0, job], stack.latest_position[0, job]
        allowed = f"position {first:.0f}" if first == last else f"positions {first:.0f} to {last:.0f}"
        raise UsageError(
            f"the order puts job {ids[job]} in position {positions[0, job] + 1}, but it may only take "
            f"{allowed}; change the order, or the job's pin or limits"
        )
    [schedule] = build_schedules(stack, [instance.name], positions, "given")
    if isinstance(schedule, InvalidInstance):
        raise schedule
    return schedule

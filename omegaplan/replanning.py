"""Derive today's instance from today's job list and the last schedule."""

import logging
from collections import Counter
from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace

from omegaplan.display import listing
from omegaplan.errors import InvalidInstance
from omegaplan.model.instance import Instance
from omegaplan.model.job import Job
from omegaplan.model.machines import listed_machines
from omegaplan.solver import search_for

_log = logging.getLogger("omegaplan")


def replan(
    instance: Instance,
    last: Instance,
    last_order: Sequence[str],
    freeze: int,
    carry_experience: bool,
    last_machines: Sequence[str | None] | None = None,
) -> Instance:
    """Pin, place and credit the jobs against `last`, whose schedule ran them in `last_order`.

    On each machine, the first `freeze` jobs still in the list are pinned to positions 1, 2, … For a move
    cost or a search, each remaining job's previous position is its rank among those that remain on its
    machine. Jobs that have left the list count as done, on the machine that had them.
    """
    jobs = instance.jobs
    by_id = {job.id: job for job in jobs}
    today = _names_today(instance, last)
    had = [today[name or next(iter(today))] for name in last_machines or [None] * len(last_order)]
    lanes: dict[str, list[Job]] = {
        machine.name: [] for machine in listed_machines(instance.settings.machines)
    }
    displaced = []
    for job_id, machine in zip(last_order, had, strict=True):
        if job := by_id.get(job_id):
            if machine in lanes and machine in (job.machines or lanes):
                lanes[machine].append(job)
            else:
                displaced.append(f"{job_id} (was on {machine})")
    if displaced:
        message = "%s: placed anew, as their machine has gone or no longer takes them: %s"
        _log.warning(message, instance.name, listing(displaced))

    if instance.settings.move_cost or search_for(instance):
        for job in jobs:
            job.previous_position = job.previous_machine = None
        for machine, lane in lanes.items():
            for rank, job in enumerate(lane, 1):
                job.previous_position, job.previous_machine = rank, machine if len(lanes) > 1 else None
    for machine, lane in lanes.items():
        for position, job in enumerate(lane[:freeze], 1):
            _freeze(job, position, machine if len(lanes) > 1 else None)
    done = Counter(machine for job_id, machine in zip(last_order, had, strict=True) if job_id not in by_id)
    return instance.replace(jobs=jobs, **_credit(instance, last, today, done) if carry_experience else {})


def _names_today(instance: Instance, last: Instance) -> dict[str, str]:
    """Today's name for each of the last run's machines. A lone machine is the same, named or not."""
    before, now = listed_machines(last.settings.machines), listed_machines(instance.settings.machines)
    if len(before) == len(now) == 1 and not (last.settings.machines and instance.settings.machines):
        return {before[0].name: now[0].name}
    return {machine.name: machine.name for machine in before}


def _freeze(job: Job, position: int, machine: str | None) -> None:
    if job.pinned_position not in (None, position):
        problem = f"the job is frozen in position {position}; remove its pin, or freeze fewer jobs"
        raise InvalidInstance(problem, "pinned_position", str(job.id))
    job.pinned_position = position
    if machine:
        job.machines = {machine: job.machines[machine]} if isinstance(job.machines, dict) else [machine]


def _credit(instance: Instance, last: Instance, today: dict[str, str], done: Counter[str]) -> dict[str, Any]:
    # The last instance holds the file's own experience already, with all that was carried before.
    before = {today[name]: experience for name, experience in _experience(last).items()}
    now = {name: max(own, before.get(name, 0)) + done[name] for name, own in _experience(instance).items()}
    machines = listed_machines(instance.settings.machines)
    if len(machines) == 1 and machines[0].experience is None:
        return {"experience": now[machines[0].name]}
    return {"machines": [replace(machine, experience=now[machine.name]) for machine in machines]}


def _experience(instance: Instance) -> dict[str, float]:
    shared = instance.settings.experience
    machines = listed_machines(instance.settings.machines)
    return {
        machine.name: shared if machine.experience is None else machine.experience for machine in machines
    }

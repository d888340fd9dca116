"""A what-if only names or counts machines. This keeps the rest of what the instance says of them."""

from typing import Any

from msgspec import to_builtins

from dashboard.typed_machines import named_machines, names_machines
from omegaplan import Instance, Job
from omegaplan.model.machines import listed_machines, parse_machines
from omegaplan.model.size_limits import MAX_MACHINES
from producer.reading.order_options import typed_out
from producer.resizing import machines_left, resized

JobChanges = dict[str, dict[str, Any]]


def keeping_details(instance: Instance, given: Any) -> Any:
    """The shop's new machines. One that it had keeps its speed, its experience and so on."""
    present = instance.settings.machines
    if isinstance(given, str) and names_machines(given, present):
        known = {machine.name: to_builtins(machine) for machine in listed_machines(present)}
        return [
            known.get(name, {"name": name}) | ({} if speed is None else {"speed": speed})
            for name, speed in named_machines(given, present).items()
        ]
    machines = typed_out({"machines": given}, None)["machines"]
    if isinstance(machines, int) and 0 < machines <= MAX_MACHINES:
        return to_builtins(resized(present, machines))
    return machines


def keeping_factors(instance: Instance, changes: JobChanges) -> JobChanges:
    """The same changes, in which machines that are only named keep the job's time factors."""
    jobs, kept = _by_id(instance), {job: dict(fields) for job, fields in changes.items()}
    for job, fields in kept.items():
        if job in jobs and isinstance(text := fields.get("machines"), str):
            named, present = named_machines(text, instance.settings.machines), jobs[job].machines
            factors = dict(present) if isinstance(present, dict) else {}
            factors |= {name: factor for name, factor in named.items() if factor is not None}
            fields["machines"] = {name: factors.get(name, 1.0) for name in named} if factors else list(named)
    return kept


def moved_to(instance: Instance, machines: Any) -> JobChanges:
    """Takes the machines that are gone off the jobs' lists. With None, no job names a machine any more."""
    if machines is None:
        return {job: {"machines": None} for job in _by_id(instance)}
    names = {each.name for each in listed_machines(parse_machines(machines))}
    jobs = _by_id(instance).items()
    return {job_id: {"machines": left} for job_id, job in jobs if (left := machines_left(job, names))}


def _by_id(instance: Instance) -> dict[str, Job]:
    return dict(zip(instance.table.job_ids(), instance.jobs, strict=True))

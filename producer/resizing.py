"""A shop with more or fewer machines, as a sweep or a what-if asks for it."""

from collections.abc import Container
from itertools import count, islice

from omegaplan.model.job import Job
from omegaplan.model.machines import Machine, Machines


def resized(machines: Machines | None, wanted: int) -> int | list[Machine]:
    """A shop's own machines come first. The last of them go, or plain ones are added."""
    if not isinstance(machines, tuple):
        return wanted
    taken = {machine.name for machine in machines}
    added = (Machine(f"M{number}") for number in count(len(machines) + 1) if f"M{number}" not in taken)
    return [*machines[:wanted], *islice(added, max(wanted - len(machines), 0))]


def machines_left(job: Job, names: Container[str]) -> list[str] | dict[str, float]:
    """Those of the job's machines that the shop still has, with their factors.

    If there are none, leave the job its list, so that the refusal can name it.
    """
    if isinstance(job.machines, dict):
        return {name: factor for name, factor in job.machines.items() if name in names}
    return [name for name in map(str, job.machines or ()) if name in names]

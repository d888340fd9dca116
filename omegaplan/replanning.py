"""Derive today's instance from today's job list and the last schedule."""

from collections.abc import Sequence

from omegaplan.errors import InvalidInstance
from omegaplan.model.instance import Instance


def replan(
    instance: Instance, last: Instance, last_order: Sequence[str], freeze: int, carry_experience: bool
) -> Instance:
    """Pin, place and credit the jobs against `last`, whose schedule ran them in `last_order`.

    The first `freeze` jobs still in the list are pinned to positions 1, 2, … With a move cost, each
    remaining job's previous position is its rank among the remaining jobs. Jobs that have left the
    list count as done.
    """
    jobs = instance.jobs
    by_id = {job.id: job for job in jobs}
    remaining = [by_id[job_id] for job_id in last_order if job_id in by_id]
    for position, job in enumerate(remaining[:freeze], 1):
        if job.pinned_position not in (None, position):
            problem = f"the job is frozen in position {position}; remove its pin, or freeze fewer jobs"
            raise InvalidInstance(problem, "pinned_position", str(job.id))
        job.pinned_position = position
    if instance.settings.move_cost:
        for job in jobs:
            job.previous_position = None
        for rank, job in enumerate(remaining, 1):
            job.previous_position = rank
    experience = instance.settings.experience
    if carry_experience:
        # The last instance holds the file's own experience already, with all that was carried before.
        experience = max(experience, last.settings.experience) + len(last_order) - len(remaining)
    return instance.replace(jobs=jobs, experience=experience)

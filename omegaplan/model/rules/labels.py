"""Ids are unique, and ids and attributes can be stored."""

from typing import Any

from omegaplan.model.rules.faults import Faults
from omegaplan.model.size_limits import MAX_ATTRIBUTE_DEPTH
from omegaplan.model.stack import Stack

_HOLDS_NUL = "it holds a NUL character; remove it"


def check(stack: Stack, faults: Faults) -> None:
    for index, table in enumerate(stack.tables):
        found = _id_faults(table.ids) if table.ids else []
        for job, attributes in enumerate(table.attributes or ()):
            if attributes and (problem := _attribute_fault(attributes, MAX_ATTRIBUTE_DEPTH)):
                found.append(((job,), "attributes", problem))
        for jobs, field, problem in found[: faults.per_rule]:
            faults.add(index, jobs, field, problem)


def _id_faults(ids: list[str]) -> list[tuple[tuple[int, ...], str, str]]:
    distinct = set(ids)
    if len(distinct) == len(ids) and "" not in distinct and "\0" not in "".join(ids):
        return []
    found: list[tuple[tuple[int, ...], str, str]] = []
    first_with: dict[str, int] = {}
    for job, job_id in enumerate(ids):
        if not job_id or "\0" in job_id:
            found.append(
                ((job,), "id", _HOLDS_NUL if job_id else f"it is empty in job number {job + 1}; fill it in")
            )
        elif (first := first_with.setdefault(job_id, job)) != job:
            problem = f"the id is repeated, in jobs number {first + 1} and {job + 1}; give each job its own"
            found.append(((first, job), "id", problem))
    return found


def _attribute_fault(value: Any, depth_left: int) -> str | None:
    if isinstance(value, str):
        return _HOLDS_NUL if "\0" in value else None
    if not isinstance(value, dict | list):
        return None
    if not depth_left:
        return f"they nest more than {MAX_ATTRIBUTE_DEPTH} deep; flatten them"
    for part in [*value, *value.values()] if isinstance(value, dict) else value:
        if problem := _attribute_fault(part, depth_left - 1):
            return problem
    return None

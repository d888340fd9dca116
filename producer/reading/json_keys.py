"""JSON from other programs: jobs under keys of their own, which --column and --attribute explain."""

from collections.abc import Mapping
from typing import Any

from omegaplan.errors import InvalidInstance
from omegaplan.model.document import Document
from omegaplan.model.job import JOB_FIELDS
from producer.reading.cells import Cell, Sheet, too_many_cells, trimmed
from producer.reading.limits import MAX_CELLS
from producer.reading.machine_names import split_machines
from producer.reading.options import ReadOptions


def with_own_keys(given: Any, options: ReadOptions) -> Any:
    """The instance with its jobs' keys renamed or carried along. It is changed in place."""
    jobs = given.get("jobs") if isinstance(given, dict) else None
    if not isinstance(jobs, list):
        return given
    fields: dict[str, str | None] = {key.casefold(): None for key in options.attributes}
    fields |= {key.casefold(): field for field, key in options.columns.items()}
    for job in jobs:
        if isinstance(job, dict):
            _rename(job, fields)
    return given


def with_key_remedy(fault: InvalidInstance) -> InvalidInstance:
    if not (fault.jobs and fault.field) or fault.field in JOB_FIELDS or "no such field" not in fault.problem:
        return fault
    remedy = f"give --column FIELD={fault.field}, or --attribute {fault.field} to carry it along"
    is_slip = fault.problem.endswith("?")
    problem = f"{fault.problem} If not, {remedy}" if is_slip else f"a job has no such field; {remedy}"
    return InvalidInstance(problem, fault.field, fault.job_id, fault.jobs)


def as_sheet(jobs: list[dict[str, Any]], label: str) -> Sheet:
    """A bare list of jobs, with a row for each. The header counts as row 0."""
    keys = list(dict.fromkeys(key for job in jobs for key in job))
    if len(keys) * len(jobs) > MAX_CELLS:
        raise too_many_cells(label)
    rows: list[list[Cell]] = [list(keys), *([_cell(job.get(key)) for key in keys] for job in jobs)]
    return Sheet(label, rows=rows, numbers=list(range(len(rows))), format="a JSON list of jobs")


def _cell(value: Any) -> Cell:
    if isinstance(value, list):
        return str(value).replace("'", "") if value else ""
    if isinstance(value, float):
        return value
    return "" if value is None else trimmed(str(value))


def is_job_list(given: Any) -> bool:
    """Whether this is a bare list of jobs, which is a table in all but its form."""
    return bool(given) and all(
        type(job) is dict
        and job.keys() - Document.__struct_fields__
        and not any(
            key == "jobs" or isinstance(value, dict) or _holds_objects(value) for key, value in job.items()
        )
        for job in given
    )


def _holds_objects(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(each, dict) for each in value)


def _rename(job: dict[str, Any], fields: Mapping[str, str | None]) -> None:
    moved = {key: job.pop(key) for key in [*job] if key.casefold() in fields and key != "attributes"}
    carried = {key: value for key, value in moved.items() if not fields[key.casefold()]}
    for key, value in moved.items():
        if field := fields[key.casefold()]:
            if field in job:
                carried[field] = job[field]
            job[field] = split_machines(value) if field == "machines" and isinstance(value, str) else value
    own = job.get("attributes") or {}
    if carried and isinstance(own, dict):
        job["attributes"] = own | carried

"""From the values of fields to jobs and documents."""

from collections.abc import Mapping
from typing import Any

from omegaplan.model.document import Document
from omegaplan.model.job import Job
from producer.reading.machine_names import machines_of
from producer.reading.overrides import (
    PARAMETER_FIELDS,
    PLAIN_ORDER_SETTINGS,
    PLAIN_SETTINGS,
    set_calendar,
    with_parameters,
)
from producer.reading.tables.vocabulary import JOB_COLUMNS, ORDER_COLUMNS

_DEFAULTS = (*JOB_COLUMNS, *(field for field in ORDER_COLUMNS if field != "machines"))


def set_field(job: Job, field: str, value: Any) -> None:
    if field == "learning_rate":
        field = "learning_curve" if value > 0 else "learning_index"
    if field == "quantity":
        job.base_time = job.base_time and job.base_time * value
    else:
        setattr(job, "weight" if field == "priority" else field, value)


def document_of(fields: Mapping[str, Any], jobs: list[Job]) -> Document:
    """Among the settings' `fields`, one of a job's is a default."""
    document = Document(
        jobs=jobs, **{field: fields.get(field) for field in ("name", *PLAIN_SETTINGS, *PLAIN_ORDER_SETTINGS)}
    )
    set_calendar(document, fields)
    if parameters := {field: fields[field] for field in PARAMETER_FIELDS if field in fields}:
        document.objective = with_parameters(document.objective, parameters)
    for field in filter(fields.__contains__, _DEFAULTS):
        document.defaults = document.defaults or Job()
        set_field(document.defaults, field, fields[field])
    if document.machines is None:
        document.machines = machines_of(jobs)
    return document

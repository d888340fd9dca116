"""Turn documents' jobs into tables. Many documents go at once, so a small one costs microseconds."""

import struct
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import accumulate, compress, groupby
from operator import iadd
from typing import Any

import numpy as np
from msgspec.structs import astuple

from omegaplan.arrays import Floats
from omegaplan.model.document import Document
from omegaplan.model.job import DATE_FIELDS, JOB_FIELDS, NAMING_FIELDS, NUMBER_FIELDS, Job
from omegaplan.model.job_table import JobTable, numbered_ids
from omegaplan.model.slim_jobs import full_copy

_MODELS = ("compression", "workload", "curve", "time_function")
# A job that has one of these has made its own choice, and a default must not contradict it.
_OVERRULED_BY = {
    **dict.fromkeys(_MODELS, _MODELS),
    "time_derivative": _MODELS,
    "base_time": ("curve", "time_function"),
    "learning_index": ("learning_curve",),
    "learning_curve": ("learning_index",),
}


def tabulate(documents: Sequence[Document]) -> list[JobTable]:
    """A table for each document, which must have at least one job."""
    jobs = _joined(with_defaults(document.jobs, document.defaults) for document in documents)
    ends = list(accumulate(len(document.jobs) for document in documents))
    starts = [0, *ends[:-1]]
    columns = _columns(jobs)
    dates = {field: _take_texts(columns[field]) for field in DATE_FIELDS if field in columns}
    names = {field: list(map(_as_names, columns[field])) for field in NAMING_FIELDS if field in columns}
    fields = tuple(field for field in NUMBER_FIELDS if field in columns)
    values: Floats = np.empty((len(fields), len(jobs)))
    for row, field in zip(values, fields, strict=True):
        _fill(row, columns[field])
    given = np.logical_or.reduceat(~np.isnan(values), starts, axis=1).T.tolist()
    ids, curves, attributes = columns.get("id"), columns.get("curve"), columns.get("attributes")

    tables = []
    for start, end, has_field in zip(starts, ends, given, strict=True):
        if all(has_field):
            table = JobTable(fields, values[:, start:end])
        else:
            table = JobTable(tuple(compress(fields, has_field)), values[has_field, start:end])
        table.ids = ids and _ids(ids[start:end])
        table.curves = curves and _unless_blank(curves[start:end])
        table.attributes = attributes and _unless_blank([values or None for values in attributes[start:end]])
        if "time_function" in columns:
            pairs = [
                job.time_function and (job.time_function, job.time_derivative) for job in jobs[start:end]
            ]
            table.functions = _unless_blank(pairs)
        if names or dates:
            table.names, table.dates = _part(names, start, end), _part(dates, start, end)
        tables.append(table)
    return tables


def with_defaults(given: list[Job], defaults: Job | None) -> list[Job]:
    if defaults is None:
        return given
    jobs = list(map(full_copy, given))
    for field in JOB_FIELDS:
        if (default := getattr(defaults, field)) is None:
            continue
        rivals = _OVERRULED_BY.get(field, ())
        for job, own in zip(jobs, given, strict=True):
            if field == "attributes":
                job.attributes = default | (own.attributes or {})
            elif getattr(own, field) is None and all(getattr(own, rival) is None for rival in rivals):
                setattr(job, field, default)
    return jobs


def _columns(jobs: list[Job]) -> dict[str, list[Any]]:
    """The fields that some job has."""
    runs = [list(run) for _, run in groupby(jobs, type)]
    parts = list(map(_columns_of_one_type, runs))
    if len(parts) == 1:
        return parts[0]
    return {
        field: _joined(part.get(field) or [None] * len(run) for run, part in zip(runs, parts, strict=True))
        for field in set().union(*parts)
    }


def _columns_of_one_type(jobs: list[Job]) -> dict[str, list[Any]]:
    """Slicing one flat list is far quicker than asking each job for each field."""
    fields, cells = jobs[0].__struct_fields__, _joined(map(astuple, jobs))
    columns = ((field, cells[place :: len(fields)]) for place, field in enumerate(fields))
    return {field: column for field, column in columns if _unless_blank(column)}


def _joined(parts: Iterable[Sequence[Any]]) -> list[Any]:
    return reduce(iadd, parts, [])


def _fill(row: Floats, column: list[Any]) -> None:
    """`struct` is several times as fast as NumPy, but cannot make NaN of a gap."""
    try:
        struct.pack_into(f"{len(column)}d", row.data, 0, *column)
    except struct.error:
        row[:] = np.fromiter(column, float, len(column))


def _take_texts(column: list[Any]) -> list[str | None]:
    """The dates that are text. Each leaves a 0 in the column, until the clock gives its number."""
    texts = [cell if type(cell) is str else None for cell in column]
    if _unless_blank(texts):
        column[:] = [0.0 if type(cell) is str else cell for cell in column]
    return texts


def _as_names(given: Any) -> Any:
    if isinstance(given, list):
        return list(map(str, given))
    return given if isinstance(given, dict) else None if given in (None, "") else str(given)


def _part(columns: dict[str, list[Any]], start: int, end: int) -> dict[str, list[Any]] | None:
    parts = {field: _unless_blank(column[start:end]) for field, column in columns.items()}
    return {field: part for field, part in parts.items() if part} or None


def _unless_blank(column: list[Any]) -> list[Any] | None:
    return None if column[0] is None and column.count(None) == len(column) else column


def _ids(given: list[Any]) -> list[str] | None:
    numbered = numbered_ids(len(given))
    if given == numbered:
        return None
    ids = [
        default if job_id is None else str(job_id) for job_id, default in zip(given, numbered, strict=True)
    ]
    return None if ids == numbered else ids

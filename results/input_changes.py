"""Which settings and job fields differ between two runs."""

import math
from collections.abc import Iterator
from typing import Any

import msgspec
import numpy as np
from msgspec import Struct

from omegaplan import Instance
from omegaplan.arrays import Indices
from omegaplan.display import readable
from omegaplan.model.job import DATE_FIELDS, NAMING_FIELDS, NUMBER_FIELDS, POSITION_FIELDS
from omegaplan.model.job_table import JobTable
from omegaplan.model.objective import objective_document
from omegaplan.model.settings import SETTING_FIELDS
from results.lookup import SolvedRun
from results.two_clocks import is_same_date
from storage.variant_names import is_what_if

_PREVIOUS = ("previous_position", "previous_machine")
# A job's index in each instance, and what it was given there.
_Difference = tuple[int, int, Any, Any]


class InputChange(Struct, frozen=True):
    """`job` is None for a setting of the whole instance, and a value is None where it was not given.

    Of attributes, listed machines, changeovers and a calendar, only the parts that differ are given.
    """

    job: str | None
    field: str
    before: Any = msgspec.field(name="from")
    after: Any = msgspec.field(name="to")


def input_changes(first: SolvedRun, second: SolvedRun) -> list[InputChange]:
    """The settings, and then the jobs that both runs have, in the second's order."""
    return [*_setting_changes(first.instance, second.instance), *_job_changes(first, second)]


def in_words(value: Any) -> str:
    """One side of an `InputChange`."""
    if isinstance(value, dict):
        return ", ".join(_entry(key, part) for key, part in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(
            f"({in_words(part)})" if isinstance(part, dict | list | tuple) else in_words(part)
            for part in value
        )
    return readable(value) if isinstance(value, float) else "" if value is None else str(value)


def _entry(key: str, value: Any) -> str:
    if isinstance(value, dict | list):
        return f"{key} ({in_words(value)})" if value else key
    return f"{key}: {in_words(value)}"


def _setting_changes(first: Instance, second: Instance) -> Iterator[InputChange]:
    for field in SETTING_FIELDS:
        old, new = (getattr(instance.settings, field) for instance in (first, second))
        if old == new:
            continue
        if field == "objective":
            yield InputChange(None, field, objective_document(old), objective_document(new))
            continue
        old, new = msgspec.json.decode(msgspec.json.encode([old, new]))
        if field == "machines" and isinstance(old, list) and isinstance(new, list):
            old, new = ({machine.pop("name"): machine for machine in listed} for listed in (old, new))
            old, new = (list(old), list(new)) if old == new else (old, new)  # only their order differs
        yield InputChange(None, field, *_differing_parts(old, new))


def _differing_parts(old: Any, new: Any) -> tuple[Any, Any]:
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return old, new
    shared = {key: _differing_parts(old[key], new[key]) for key in old if key in new and old[key] != new[key]}
    return (
        {
            key: shared[key][0] if key in new else part
            for key, part in old.items()
            if key in shared or key not in new
        },
        {
            key: shared[key][1] if key in old else part
            for key, part in new.items()
            if key in shared or key not in old
        },
    )


def _job_changes(first: SolvedRun, second: SolvedRun) -> list[InputChange]:
    tables = first.instance.table, second.instance.table
    index_in_first = {job_id: index for index, job_id in enumerate(tables[0].job_ids())}
    shared = [
        (index_in_first[job_id], index)
        for index, job_id in enumerate(tables[1].job_ids())
        if job_id in index_in_first
    ]
    pairs = np.array(shared, dtype=np.intp).reshape(-1, 2).T
    unwanted = _PREVIOUS if _was_given_places(first) or _was_given_places(second) else ()
    found = []
    for field in (*NUMBER_FIELDS, "curve", *NAMING_FIELDS, "attributes"):
        for old_job, job, old, new in () if field in unwanted else _differences(*tables, field, pairs):
            if field in DATE_FIELDS and is_same_date(first.instance, second.instance, field, old, new):
                continue
            if field == "machines" and (_is_frozen(first, old_job, new) or _is_frozen(second, job, old)):
                continue
            found.append((job, field, *_differing_parts(old, new)))
    found.sort(key=lambda change: (change[1] in _PREVIOUS, change[0]))
    return [InputChange(tables[1].job_id(job), *change) for job, *change in found]


def _differences(first: JobTable, second: JobTable, field: str, pairs: Indices) -> list[_Difference]:
    """`pairs` has a row of indices for each table."""
    if field in NUMBER_FIELDS:
        if field not in (*first.fields, *second.fields):
            return []
        old, new = _numbers(first, field)[pairs[0]], _numbers(second, field)[pairs[1]]
        if field not in (first.dates or {}) | (second.dates or {}):
            pairs = pairs[:, (old != new) & ~(np.isnan(old) & np.isnan(new))]
    elif not (_listed(first, field) or _listed(second, field)):
        return []
    old_jobs, new_jobs = pairs.tolist()
    values = zip(
        old_jobs, new_jobs, _given(first, field, old_jobs), _given(second, field, new_jobs), strict=True
    )
    return [difference for difference in values if difference[2] != difference[3]]


def _given(table: JobTable, field: str, jobs: list[int]) -> list[Any]:
    """The jobs' values as the user wrote them."""
    listed = _listed(table, field)
    values = [listed[job] if listed else None for job in jobs]
    if field not in NUMBER_FIELDS:
        return values
    kind, numbers = int if field in POSITION_FIELDS else float, _numbers(table, field)[jobs].tolist()
    return [
        text or (None if math.isnan(number) else kind(number))
        for text, number in zip(values, numbers, strict=True)
    ]


def _listed(table: JobTable, field: str) -> list[Any] | None:
    lists = {
        "curve": table.curves,
        "attributes": table.attributes,
        **(table.names or {}),
        **(table.dates or {}),
    }
    return lists.get(field)


def _numbers(table: JobTable, field: str) -> Any:
    return table.values[table.fields.index(field)] if field in table.fields else np.full(len(table), np.nan)


def _was_given_places(solved: SolvedRun) -> bool:
    """Whether replanning wrote the previous positions and machines."""
    is_placed = bool(solved.instance.settings.move_cost) or solved.run.method == "search"
    return solved.run.previous_run is not None and is_placed


def _is_frozen(solved: SolvedRun, job: int, others: Any) -> bool:
    """Whether replanning pinned the job, and so narrowed its machines to one of those in the other run."""
    table = solved.instance.table
    is_replanned = solved.run.previous_run is not None and not is_what_if(solved.run)
    if not is_replanned or "pinned_position" not in table.fields:
        return False
    own, pin = (table.names or {}).get("machines"), table.values[table.fields.index("pinned_position"), job]
    if not own or len(own[job] or ()) != 1 or math.isnan(pin):
        return False
    [machine] = own[job]
    return _factor(own[job], machine) == _factor(others, machine)


def _factor(machines: Any, machine: str) -> float | None:
    if isinstance(machines, dict):
        return machines.get(machine)
    return 1 if machines is None or machine in machines else None

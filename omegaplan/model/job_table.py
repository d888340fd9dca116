"""An instance's jobs, held as columns."""

from copy import copy
from functools import lru_cache
from typing import Any

import numpy as np
from msgspec import Struct

from omegaplan.arrays import Floats
from omegaplan.model.job import Curve, Job, TimeFunction

TimeFunctions = tuple[TimeFunction, TimeFunction | None]


class JobTable(Struct, eq=False, gc=False):
    """`values` has a row for each of `fields` and a column for each job; NaN means not given.

    Each list has an entry for each job, or is None when no job has one. Without `ids`, the jobs
    are J1, J2, … `names` holds such lists for the fields that name a family or machines, and `dates`
    for the dates that were given as text; their working times are in `values`.
    """

    fields: tuple[str, ...]
    values: Floats
    ids: list[str] | None = None
    curves: list[Curve | None] | None = None
    attributes: list[dict[str, Any] | None] | None = None
    functions: list[TimeFunctions | None] | None = None
    names: dict[str, list[Any]] | None = None
    dates: dict[str, list[str | None]] | None = None

    def __len__(self) -> int:
        return int(self.values.shape[1])

    def job_id(self, index: int) -> str:
        return self.ids[index] if self.ids else f"J{index + 1}"

    def job_ids(self) -> list[str]:
        return self.ids or numbered_ids(len(self))

    def named(self, field: str) -> list[Any]:
        """Each job's family, machines or previous machine."""
        return (self.names or {}).get(field) or [None] * len(self)

    def jobs(self) -> list[Job]:
        jobs = [Job(id=job_id) for job_id in self.job_ids()]
        for field, row in zip(self.fields, self.values, strict=True):
            given = np.flatnonzero(~np.isnan(row))
            for index, value in zip(given.tolist(), row[given].tolist(), strict=True):
                setattr(jobs[index], field, int(value) if field.endswith("_position") else value)
        for index, job in enumerate(jobs):
            job.curve = self.curves[index] if self.curves else None
            job.attributes = self.attributes[index] if self.attributes else None
            if self.functions and (functions := self.functions[index]):
                job.time_function, job.time_derivative = functions
        for field, column in ((self.names or {}) | (self.dates or {})).items():
            for job, value in zip(jobs, column, strict=True):
                if value is not None:
                    setattr(job, field, copy(value))
        return jobs


def numbered_ids(count: int) -> list[str]:
    """J1 to Jn."""
    return _first_ids()[:count] if count <= 1000 else [f"J{place}" for place in range(1, count + 1)]


@lru_cache
def _first_ids() -> list[str]:
    return [f"J{place}" for place in range(1, 1001)]

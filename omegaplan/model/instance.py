"""A checked scheduling problem. Past this module, nothing checks an instance again."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from functools import lru_cache
from operator import attrgetter
from typing import Any

import numpy as np
from msgspec import json
from numpy.typing import ArrayLike

from omegaplan.errors import InvalidInstance
from omegaplan.model.clock_settings import resolve_dates
from omegaplan.model.document import Document, parse_document
from omegaplan.model.job import NUMBER_FIELDS, Job
from omegaplan.model.job_table import JobTable
from omegaplan.model.jobs_to_columns import tabulate
from omegaplan.model.notes import notes_on
from omegaplan.model.objective import objective_document, objective_label
from omegaplan.model.rules import find_faults
from omegaplan.model.scalars import known_fields, text
from omegaplan.model.settings import SETTING_FIELDS, Settings, parse_settings
from omegaplan.model.size_limits import MAX_JOBS, MAX_NAME_LENGTH

UNNAMED = "instance"
_written_settings = attrgetter(*SETTING_FIELDS)


class Instance:
    """Jobs, and the settings that hold for all of them. Invalid data raises `InvalidInstance`.

    The keywords are the fields of the JSON form: `name`, `objective`, `schedule_weight`,
    `resource_weight`, `truncation`, `setup_rate`, `experience`, `move_cost`, `machines`, `changeovers`,
    `effort`, `start`, `time_unit`, `calendar` and `defaults`.
    """

    __slots__ = ("name", "settings", "table")
    name: str
    settings: Settings
    table: JobTable

    def __init__(self, jobs: Iterable[Job | Mapping[str, Any]] = (), **fields: Any) -> None:
        [built] = build_instances([parse_document({"jobs": jobs, **fields})])
        if isinstance(built, list):
            raise built[0]
        self.name, self.settings, self.table = built.name, built.settings, built.table

    @staticmethod
    def from_arrays(*, ids: Iterable[object] | None = None, name: str = UNNAMED, **fields: Any) -> "Instance":
        """Build a large instance quickly. Each numeric job field is an array, or one number for all jobs."""
        fields = known_fields(fields, (*NUMBER_FIELDS, *SETTING_FIELDS), "an instance from arrays")
        settings = parse_settings({field: fields[field] for field in SETTING_FIELDS if field in fields})
        columns = {field: fields[field] for field in NUMBER_FIELDS if field in fields}
        table = _array_table(columns, None if ids is None else [text(job_id, "id") for job_id in ids])
        instance = restore_instance(_name(name), settings, table)
        for faults in find_faults([instance]).values():
            raise faults[0]
        return instance

    def __len__(self) -> int:
        return int(self.table.values.shape[1])

    @property
    def jobs(self) -> list[Job]:
        """A copy of the jobs in input order, with `defaults` applied."""
        return self.table.jobs()

    @property
    def notes(self) -> list[str]:
        """What is allowed, but may not be meant."""
        return notes_on(self.settings, self.table)

    def to_dict(self) -> dict[str, Any]:
        """The instance in its JSON form: `Instance(**instance.to_dict())` is the same instance."""
        settings = json.decode(json.encode(self.settings))
        settings["objective"] = objective_document(self.settings.objective)
        jobs = [
            {field: value for field in job.__struct_fields__ if (value := getattr(job, field)) is not None}
            for job in self.jobs
        ]
        return {"name": self.name, **settings, "jobs": jobs}

    def replace(self, **fields: Any) -> "Instance":
        """The same instance with other values for some fields, such as `truncation` or `jobs`."""
        return Instance(**self.to_dict() | fields)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self):,} jobs, {objective_label(self.settings.objective)}>"


def restore_instance(name: str, settings: Settings, table: JobTable) -> Instance:
    """Put parts together without checking them, as storage does."""
    instance = object.__new__(Instance)
    instance.name, instance.settings, instance.table = name, settings, table
    return instance


def as_instance(given: Instance | Mapping[str, Any]) -> Instance:
    if isinstance(given, Instance):
        return given
    return Instance(**known_fields(given, Document.__struct_fields__, "an instance"))


def build_instances(
    documents: Sequence[Document], per_rule: int = 1
) -> list[Instance | list[InvalidInstance]]:
    """Check many documents at once. Each becomes an instance, or the list of its faults."""
    built: dict[int, Instance | list[InvalidInstance]] = {}
    heads: dict[int, tuple[str, Settings]] = {}
    for place, document in enumerate(documents):
        try:
            check_size(len(document.jobs))
            settings = _settings_of(document)
            heads[place] = _name(document.name), settings
        except InvalidInstance as error:
            built[place] = [error]
    if heads:
        tables = tabulate([documents[place] for place in heads])
        instances = {}
        for (place, (name, settings)), table in zip(heads.items(), tables, strict=True):
            if table.dates and (undated := resolve_dates(table, settings.clock, per_rule)):
                built[place] = undated
            else:
                instances[place] = restore_instance(name, settings, table)
        faults = find_faults(list(instances.values()), per_rule)
        built |= {place: faults.get(index) or instances[place] for index, place in enumerate(instances)}
    return [built[place] for place in range(len(documents))]


def _settings_of(document: Document) -> Settings:
    given = _written_settings(document)
    if not isinstance(document.start, datetime):  # one moment in two zones would count as the same
        try:
            return _plain_settings(*given)
        except TypeError:  # a list or an object cannot be looked up
            pass
    return _plain_settings.__wrapped__(*given)


@lru_cache(maxsize=256, typed=True)
def _plain_settings(*given: Any) -> Settings:
    """The instances of a batch mostly share their settings."""
    return parse_settings(dict(zip(SETTING_FIELDS, given, strict=True)))


def _name(given: object) -> str:
    name = UNNAMED if given is None or given == "" else text(given, "name")
    if len(name) > MAX_NAME_LENGTH:
        raise InvalidInstance(f"it is over {MAX_NAME_LENGTH} characters long; shorten it", "name")
    return name


def check_size(size: int) -> None:
    if size == 0:
        raise InvalidInstance("there are none; give at least one job", "jobs")
    if size > MAX_JOBS:
        raise InvalidInstance(f"{size:,} is over the limit of {MAX_JOBS:,}; split the list", "jobs")


def _array_table(columns: Mapping[str, ArrayLike], ids: list[str] | None) -> JobTable:
    size = len(ids) if ids is not None else max(map(np.size, columns.values()), default=0)
    check_size(size)
    table = JobTable(tuple(columns), np.empty((len(columns), size)), ids)
    for row, (field, column) in zip(table.values, columns.items(), strict=True):
        try:
            row[:] = column
        except (TypeError, ValueError):
            raise InvalidInstance(f"it does not fit; give one number, or {size:,} of them", field) from None
        if (missing := np.isnan(row)).any():
            job = int(missing.argmax())
            raise InvalidInstance(
                "NaN is not allowed; give a finite number", field, table.job_id(job), (job,)
            )
        if field == "max_resource":
            row[row == np.inf] = np.nan
    return table

"""An instance as it is written down, before its rules are checked."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import msgspec
from msgspec import Struct
from msgspec.structs import asdict

from omegaplan.errors import InvalidInstance
from omegaplan.model.job import DATE_FIELDS, FUNCTION_FIELDS, JOB_FIELDS, Curve, Job
from omegaplan.model.scalars import known_fields, number, number_or_date, shorten, text
from omegaplan.model.settings import PAPER_NUMBER_SETTINGS


class Document(Struct, kw_only=True, forbid_unknown_fields=True, omit_defaults=True, gc=False):
    """The JSON form of an instance. msgspec decodes a well-formed one straight into this."""

    name: str | int | float | None = None
    objective: Any = None
    schedule_weight: float | None = None
    resource_weight: float | None = None
    truncation: float | None = None
    setup_rate: float | None = None
    experience: float | None = None
    move_cost: float | None = None
    machines: Any = None
    changeovers: Any = None
    effort: float | None = None
    start: Any = None
    time_unit: Any = None
    calendar: Any = None
    defaults: Job | None = None
    jobs: list[Job] = []


def parse_document(given: object) -> Document:
    """Read plain Python values as a document, and explain the first that has the wrong type or name."""
    fields = known_fields(given, Document.__struct_fields__, "an instance")
    for field, value in fields.items():
        if field == "name":
            fields[field] = text(value, field)
        elif field == "defaults":
            fields[field] = _parse_job(value, "defaults", ())
        elif field == "jobs":
            jobs = enumerate(_items(value, field, "jobs"))
            fields[field] = [_parse_job(job, f"J{index + 1}", (index,)) for index, job in jobs]
        elif field in (*PAPER_NUMBER_SETTINGS, "effort"):
            fields[field] = number(value, field)
    return Document(**fields)


def _parse_job(given: object, default_id: str, place: tuple[int, ...]) -> Job:
    if isinstance(given, Job):
        given = asdict(given)
    job_id = default_id
    try:
        if isinstance(given, Mapping) and given.get("id") is not None:
            job_id = text(given["id"], "id")
        fields = known_fields(given, JOB_FIELDS, "a job")
        return Job(**{field: _parse_job_field(field, value) for field, value in fields.items()})
    except InvalidInstance as error:
        raise InvalidInstance(error.problem, error.field, job_id, place) from None


def _parse_job_field(field: str, value: Any) -> Any:
    if field in ("id", "family", "previous_machine"):
        return text(value, field)
    if field == "machines":
        return _parse_job_machines(value)
    if field in DATE_FIELDS and isinstance(moment := number_or_date(value, field), str):
        return moment
    if field == "curve":
        return _parse_curve(value)
    if field == "attributes":
        return _parse_attributes(value)
    if field in FUNCTION_FIELDS:
        if not callable(value):
            raise InvalidInstance("it takes a Python function; in a file, give a curve instead", field)
        return value
    amount = number(value, field)
    if field == "max_resource" and amount == math.inf:
        return None
    if not math.isfinite(amount):
        raise InvalidInstance(
            f"{'NaN' if math.isnan(amount) else amount} is not allowed; give a finite number", field
        )
    return amount


def _parse_curve(given: object) -> Curve:
    points = [_items(point, "curve", "[resource, time] points") for point in _items(given, "curve", "points")]
    if any(len(point) != 2 for point in points):
        raise InvalidInstance("a point is not a pair; write each as [resource, time]", "curve")
    return [(number(resource, "curve"), number(time, "curve")) for resource, time in points]


def _parse_job_machines(given: object) -> list[str] | dict[str, float]:
    if isinstance(given, Mapping):
        return {text(name, "machines"): number(factor, "machines") for name, factor in given.items()}
    names = [given] if isinstance(given, str) else _items(given, "machines", "names")
    return [text(name, "machines") for name in names]


def _parse_attributes(given: object) -> Any:
    """Attributes as they will come back from storage: a date as text, a NaN as null."""
    if not isinstance(given, Mapping):
        raise InvalidInstance(f"{shorten(given)} is not an object; give names and values", "attributes")
    try:
        return msgspec.json.decode(msgspec.json.encode(dict(given), enc_hook=lambda value: value.tolist()))
    except (AttributeError, TypeError, ValueError, RecursionError, msgspec.MsgspecError):
        raise InvalidInstance("they do not fit in JSON; use text, numbers and lists", "attributes") from None


def _items(given: object, field: str, what: str) -> list[Any]:
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InvalidInstance(f"{shorten(given)} is not a list; give a list of {what}", field)
    return list(given)

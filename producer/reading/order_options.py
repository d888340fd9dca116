"""An order list's options, from the text that a person types to the JSON form of an instance."""

from collections.abc import Callable, Mapping
from typing import Any

from omegaplan.errors import InvalidInstance
from omegaplan.model.job import DATE_FIELDS
from omegaplan.model.scalars import shorten
from producer.reading.machine_names import split_machines
from producer.reading.tables.dates import NO_DATE, Dates, iso
from producer.reading.tables.numbers import Unclear, Unreadable
from producer.reading.tables.order_settings import holidays_of, json_in, machines_in, start_of


def typed_out(given: Mapping[str, Any], date_order: str | None) -> dict[str, Any]:
    """The same options, with each text among them read. What is not text is left to the model."""
    fields = dict(given)
    holidays = _as_list(fields.get("holidays", []))
    texts = [text for text in (fields.get("start"), *holidays) if isinstance(text, str)]
    dates = Dates(date_order, [part for text in texts for part in text.split(",")])
    readers: dict[str, Callable[[str], Any]] = {
        "start": lambda text: start_of(text, dates),
        "machines": lambda text: machines_in([text]),
        "changeovers": _changeovers,
    }
    for field in filter(fields.__contains__, readers):
        fields[field] = _read(fields[field], readers[field], field)
    if "holidays" in fields:
        read = (_read(each, lambda text: holidays_of(text, dates), "holidays") for each in holidays)
        fields["holidays"] = [day for days in read for day in _as_list(days)]
    if isinstance(defaults := fields.get("defaults"), Mapping):
        readers = dict.fromkeys(DATE_FIELDS, lambda text: _date(text, dates)) | {"machines": split_machines}
        fields["defaults"] = {
            field: _read(value, readers[field], field, "defaults") if field in readers else value
            for field, value in defaults.items()
        }
    return fields


def _read(given: Any, read: Callable[[str], Any], field: str, job_id: str | None = None) -> Any:
    try:
        return read(given.strip()) if isinstance(given, str) else given
    except (Unreadable, Unclear) as error:
        raise InvalidInstance(f"{shorten(given)} {error}", field, job_id) from None


def _as_list(given: Any) -> list[Any]:
    return list(given) if isinstance(given, list | tuple) else [given]


def _date(text: str, dates: Dates) -> str:
    if moment := dates(text):
        return iso(moment)
    raise Unreadable(NO_DATE)


def _changeovers(text: str) -> Any:
    if text.startswith("{"):
        return json_in(text)
    try:
        return float(text)
    except ValueError:
        raise Unreadable(
            'is not a time or JSON; give a number in the unit of the jobs\' times, or {"red": {"white": 2}}'
        ) from None

"""A plan's schedule starts at its firing, unless its start says otherwise."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from omegaplan.errors import InvalidInstance
from omegaplan.model.instance import Instance
from producer.entries import Entry
from producer.reading import Rejected


def from_firing(entries: Iterable[Entry], fired_at: datetime) -> Iterator[Entry]:
    """A start that has passed moves up to the firing. One given as today or tomorrow stays."""
    for entry in entries:
        instance = entry.instance
        if isinstance(instance, Instance) and instance.settings.start and entry.start_word in (None, "now"):
            try:
                instance = _moved_up(instance, fired_at, is_fixed=entry.start_word is None)
            except InvalidInstance as error:
                instance = Rejected(instance.name, f"{instance.name}, started at its firing: {error}")
        yield entry._replace(instance=instance)


def _moved_up(instance: Instance, fired_at: datetime, is_fixed: bool) -> Instance:
    clock, minute = instance.settings.clock, fired_at.replace(second=0, microsecond=0)
    if clock is None or clock.start.timestamp() >= minute.timestamp():
        return instance
    start = minute.astimezone(clock.zone).isoformat(timespec="minutes")
    document: dict[str, Any] = instance.to_dict() | {"start": start}
    if is_fixed:
        _count_from(document, clock.working_time(start, is_due=False))
    return Instance(**document)


def _count_from(document: dict[str, Any], elapsed: float) -> None:
    """A date that is a number counts from the start. It must still mean the same moment."""
    machines = document["machines"] if isinstance(document.get("machines"), list) else []
    for fields in [*document["jobs"], *machines]:
        if isinstance(fields.get("due_date"), float):
            fields["due_date"] -= elapsed
        for field in ("release_date", "available_from"):
            if isinstance(fields.get(field), float):
                fields[field] = max(fields[field] - elapsed, 0.0)

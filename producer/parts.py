"""Entries in the form in which they are stored, a transaction's worth at a time."""

from collections.abc import Callable, Iterable, Iterator

import msgspec

from omegaplan.errors import InvalidInstance
from omegaplan.model.objective import objective_label
from omegaplan.model.structure import uses_shop_model
from omegaplan.solver import choose
from producer.entries import Entry
from producer.reading import Rejected
from storage.chunking import MOST_RUNS
from storage.instance_format import digest, pack_instance
from storage.upload import NewRun

_PART_BYTES = 8 << 20


def in_parts(
    entries: Iterable[Entry], strict: bool, observe: Callable[[Entry, NewRun], None] | None
) -> Iterator[list[NewRun]]:
    part: list[NewRun] = []
    size = 0
    for entry in entries:
        new = new_run(entry)
        if strict and new.error:
            raise InvalidInstance(f"{new.error} (--strict: nothing was stored)")
        if observe:
            observe(entry, new)
        part.append(new)
        size += len(new.body or new.rejected_text or "")
        # Several chunks at once would have the workers crowd out the reading, and then idle.
        if len(part) == MOST_RUNS or size > _PART_BYTES:
            yield part
            part, size = [], 0
    if part:
        yield part


def new_run(entry: Entry) -> NewRun:
    instance, previous_run, settings = entry.instance, entry.previous_run, entry.variant
    variant = msgspec.json.encode(settings).decode() if settings else None
    if not isinstance(instance, Rejected):
        try:
            body, objective = pack_instance(instance), objective_label(instance.settings.objective)
            seconds = choose(instance).seconds_needed() if uses_shop_model(instance) else None
            return NewRun(
                instance.name, body, digest(body), objective, len(instance), previous_run, variant, seconds
            )
        except InvalidInstance as error:
            instance = Rejected(instance.name, f"{instance.name}: {error}")
    given = digest((instance.text or instance.error).encode())
    return NewRun(
        instance.name, b"", given, None, None, previous_run, variant, None, instance.error, instance.text
    )

"""What a key stands for: that which the user gave, and nothing that was derived from it."""

import hashlib
from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from omegaplan.errors import UsageError
from omegaplan.model.instance import Instance, restore_instance
from producer.entries import Entry
from producer.parts import new_run
from storage.database import Database
from storage.instance_format import digest, pack_instance
from storage.records import Batch
from storage.upload import NewRun, find_by_key


class KeyTaken(UsageError):
    """The key was used before, for other content."""


class Fingerprint:
    def __init__(self, request: str = "") -> None:
        self._hash = hashlib.sha256(request.encode(errors="backslashreplace"))

    def add(self, entry: Entry, new: NewRun) -> None:
        content = new.digest
        if entry.start_word and new.body and isinstance(entry.instance, Instance):
            content = digest(pack_instance(_as_given(entry.instance, entry.start_word)))
        self._hash.update(b"%b\0%b" % (new.name.encode(), content))

    def taken_from(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        """Passes the entries on, and adds each."""
        for entry in entries:
            self.add(entry, new_run(entry))
            yield entry

    def digest(self) -> bytes:
        return self._hash.digest()


def _as_given(instance: Instance, start_word: str) -> Instance:
    """Without the moment that the word stood for, and the working times that were counted from it."""
    table, values = instance.table, instance.table.values.copy()
    for field, dates in (table.dates or {}).items():
        values[table.fields.index(field), [date is not None for date in dates]] = 0
    return restore_instance(
        instance.name, replace(instance.settings, start=start_word), replace(table, values=values)
    )


def first_batch(database: Database, key: str, *fingerprints: Fingerprint) -> Batch:
    """The batch with this key, if it has one of these fingerprints."""
    batch, content = find_by_key(database, key) or (None, None)
    if batch is None or content not in [fingerprint.digest() for fingerprint in fingerprints]:
        owner = f"batch {batch.batch}" if batch else "a batch that was just deleted"
        raise KeyTaken(f"the key {key} belongs to {owner}, which has other content; use a new key")
    return batch

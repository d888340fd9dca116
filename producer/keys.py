"""What a key stands for: that which the user gave, and nothing that was derived from it."""

import hashlib
from collections.abc import Iterable, Iterator

from omegaplan.errors import UsageError
from producer.entries import Entry
from producer.parts import new_run
from storage.database import Database
from storage.records import Batch
from storage.upload import NewRun, find_by_key


class Fingerprint:
    def __init__(self, request: str = "") -> None:
        self._hash = hashlib.sha256(request.encode(errors="backslashreplace"))

    def add(self, new: NewRun) -> None:
        self._hash.update(b"%b\0%b" % (new.name.encode(), new.digest))

    def taken_from(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        """Passes the entries on, and adds each."""
        for entry in entries:
            self.add(new_run(entry))
            yield entry

    def digest(self) -> bytes:
        return self._hash.digest()


def first_batch(database: Database, key: str, *fingerprints: Fingerprint) -> Batch:
    """The batch with this key, if it has one of these fingerprints."""
    batch, content = find_by_key(database, key) or (None, None)
    if batch is None or content not in [fingerprint.digest() for fingerprint in fingerprints]:
        owner = f"batch {batch.batch}" if batch else "a batch that was just deleted"
        raise UsageError(f"the key {key} belongs to {owner}, which has other content; use a new key")
    return batch

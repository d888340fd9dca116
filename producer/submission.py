"""Store a batch, then tell the workers. SQL is the record, so a lost message loses nothing."""

import hashlib
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple, get_args

import msgspec

from omegaplan.errors import InvalidInstance, Unavailable, UsageError
from omegaplan.model.objective import objective_label
from omegaplan.model.scalars import storable
from omegaplan.model.size_limits import MAX_NAME_LENGTH
from producer.entries import Entry, Source, as_sources, describe, log, read_entries
from producer.reading import ReadOptions, Rejected
from producer.replanning import against_run
from storage.chunking import MOST_RUNS, Ticket
from storage.database import Database
from storage.instance_format import digest, pack_instance
from storage.omegas import OmegaPolicy
from storage.patience import Heartbeat, patiently
from storage.pruning import discard_upload
from storage.records import Batch
from storage.schema import connect
from storage.upload import LEASE, Firing, NewRun, Superseded, Upload, find_by_key
from worker.dispatch import Broker

_PART_RUNS = 2 * MOST_RUNS
_PART_BYTES = 8 << 20


class Terms(NamedTuple):
    """How a batch is to be labelled and treated."""

    source: str
    key: str | None = None
    tags: Sequence[str] = ()
    strict: bool = False
    omega: OmegaPolicy = "auto"
    time_limit: float | None = None
    firing: Firing | None = None


def submit(
    sources: Source | Iterable[Source],
    *,
    options: ReadOptions | None = None,
    key: str | None = None,
    tags: Sequence[str] = (),
    strict: bool = False,
    omega: OmegaPolicy = "auto",
    time_limit: float | None = None,
    previous: int | str | None = None,
    freeze: int = 0,
    carry_experience: bool = False,
    progress: Callable[[int], None] | None = None,
    database: str | None = None,
    broker: str | None = None,
) -> Batch:
    """Store and enqueue files, folders, instances or dicts as one batch: all of it, or on an error none.

    An invalid instance is stored as failed, unless `strict` refuses the batch. A repeated `key` gives
    the first batch again. `time_limit` is in seconds for each instance. `previous` names a run to
    replan against. `progress` is told of the bytes read.
    """
    sources, store = as_sources(sources), connect(database)
    entries = against_run(read_entries(sources, options, progress), store, previous, freeze, carry_experience)
    terms = Terms(describe(sources), key, tags, strict, omega, time_limit)
    return store_batch(entries, terms, store, Broker(store, broker))


def store_batch(entries: Iterable[Entry], terms: Terms, database: Database, broker: Broker) -> Batch:
    terms = _checked(terms)
    content = hashlib.sha256()
    parts = _parts(entries, terms.strict, content.update)
    if terms.key is not None and find_by_key(database, terms.key):
        for _ in parts:
            pass
        return _first_batch(database, terms.key, content.digest())

    part = next(parts, None)
    if part is None:
        raise UsageError(f"there are no instances in {terms.source}; nothing was submitted")
    upload, announcer = Upload(database), Announcer(broker)
    patiently(lambda: upload.open(storable(terms.source), terms.tags, terms.omega, terms.time_limit))
    try:
        with Heartbeat(upload.renew, LEASE.total_seconds() / 6):
            tickets = patiently(partial(upload.add, part))
            for part in parts:
                announcer.send(tickets)
                tickets = patiently(partial(upload.add, part))
            batch = patiently(lambda: upload.seal(terms.key, content.digest(), terms.firing))
    except BaseException as error:
        with suppress(Unavailable):  # a worker sweeps up what is left
            discard_upload(database, upload.batch)
        if isinstance(error, Superseded) and terms.key is not None:
            return _first_batch(database, terms.key, content.digest())
        raise
    announcer.send(tickets)
    announcer.report(batch)
    return batch


class Announcer:
    """Publishes tickets until the broker fails once. Workers find the others in SQL."""

    def __init__(self, broker: Broker) -> None:
        self._broker = broker
        self._trouble: Unavailable | None = None

    def send(self, tickets: list[Ticket]) -> None:
        if self._trouble is None:
            try:
                self._broker.publish(tickets)
            except Unavailable as error:
                self._trouble = error

    def report(self, batch: Batch) -> None:
        if self._trouble is not None:
            log.warning(
                "batch %s is stored, and will run once the broker is back: %s", batch.batch, self._trouble
            )


def check_time_limit(seconds: float | None) -> None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise UsageError(f"{seconds} is not a time limit; give seconds above 0")


def check_label(label: str, what: str) -> None:
    if not 0 < len(label) <= MAX_NAME_LENGTH or not label.isprintable():
        raise UsageError(f"{label[:40]!r} is not a {what}; give 1 to {MAX_NAME_LENGTH} printable characters")


def _checked(terms: Terms) -> Terms:
    terms = terms._replace(tags=[terms.tags] if isinstance(terms.tags, str) else terms.tags)
    check_time_limit(terms.time_limit)
    if terms.omega not in get_args(OmegaPolicy):
        raise UsageError(f"{terms.omega!r} is not a choice for omega; use auto, always or never")
    if terms.key is not None:
        check_label(terms.key, "key")
    for tag in terms.tags:
        check_label(tag, "tag")
    return terms


def _parts(
    entries: Iterable[Entry], strict: bool, fingerprint: Callable[[bytes], None]
) -> Iterator[list[NewRun]]:
    part: list[NewRun] = []
    size = 0
    for entry in entries:
        new = _new_run(entry)
        if strict and new.error:
            raise InvalidInstance(f"{new.error} (--strict: nothing was stored)")
        fingerprint(b"%b\0%b" % (new.name.encode(), new.digest))
        part.append(new)
        size += len(new.body or new.rejected_text or "")
        if len(part) == _PART_RUNS or size > _PART_BYTES:
            yield part
            part, size = [], 0
    if part:
        yield part


def _new_run(entry: Entry) -> NewRun:
    instance, previous_run, settings = entry
    variant = msgspec.json.encode(settings).decode() if settings else None
    if not isinstance(instance, Rejected):
        try:
            body, objective = pack_instance(instance), objective_label(instance.settings.objective)
            return NewRun(instance.name, body, digest(body), objective, len(instance), previous_run, variant)
        except InvalidInstance as error:
            instance = Rejected(instance.name, f"{instance.name}: {error}")
    given = digest((instance.text or instance.error).encode())
    return NewRun(instance.name, b"", given, None, None, previous_run, variant, instance.error, instance.text)


def _first_batch(database: Database, key: str, content: bytes) -> Batch:
    batch, first_content = find_by_key(database, key) or (None, None)
    if batch is None or content != first_content:
        owner = f"batch {batch.batch}" if batch else "a batch that was just pruned"
        raise UsageError(f"the key {key} belongs to {owner}, which has other content; use a new key")
    return batch

"""Store a batch, then tell the workers. SQL is the record, so a lost message loses nothing."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple, get_args

from omegaplan.errors import NotFound, Unavailable, UsageError
from omegaplan.model.scalars import storable
from omegaplan.model.size_limits import MAX_NAME_LENGTH
from producer.announcer import Announcer
from producer.entries import Entry, Source, as_sources, describe, read_entries
from producer.keys import Fingerprint, first_batch
from producer.parts import in_parts
from producer.reading import ReadOptions
from producer.replanning import against_run
from storage.database import Database
from storage.omegas import OmegaPolicy
from storage.patience import Heartbeat, patiently
from storage.pruning import discard_upload
from storage.records import Batch
from storage.schema import connect
from storage.upload import LEASE, Firing, Superseded, Upload, find_by_key
from worker.dispatch import Broker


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
    label: str | None = None,
    database: str | None = None,
    broker: str | None = None,
) -> Batch:
    """Store and enqueue files, folders, instances or dicts as one batch: all of it, or on an error none.

    An invalid instance is stored as failed, unless `strict` refuses the batch. A repeated `key` gives
    the first batch again. `time_limit` is in seconds for each instance. `previous` names a run to
    replan against. `progress` is told of the bytes read. `label` names the source, in history and in
    messages, in place of its path.
    """
    sources, store = as_sources(sources), connect(database)
    terms = _checked(Terms(label or describe(sources), key, tags, strict, omega, time_limit))
    entries: Iterable[Entry] = read_entries(sources, options, progress, label=label)
    given = None
    if key is not None and previous is not None:
        given = Fingerprint(repr((str(previous), int(freeze), bool(carry_experience))))
        entries = given.taken_from(entries)
    try:
        entries = against_run(entries, store, previous, freeze, carry_experience)
    except NotFound:  # a repeat does not need the run that the first try started from
        if key is None or given is None or not find_by_key(store, key):
            raise
        deque(entries, maxlen=0)
        return first_batch(store, key, given)
    return store_batch(entries, terms, store, Broker(store, broker), given)


def store_batch(
    entries: Iterable[Entry],
    terms: Terms,
    database: Database,
    broker: Broker,
    given: Fingerprint | None = None,
) -> Batch:
    """`given` is for entries that were derived: the fingerprint of what they were derived from."""
    terms, stored = _checked(terms), Fingerprint()
    given = given or stored
    parts = in_parts(entries, terms.strict, None if terms.key is None else stored.add)
    if terms.key is not None and find_by_key(database, terms.key):
        deque(parts, maxlen=0)
        # Version 1.0 took the fingerprint of the derived entries.
        return first_batch(database, terms.key, given, stored)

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
            batch = _seal(upload, terms, given.digest())
    except BaseException as error:
        with suppress(Unavailable):  # a worker sweeps up what is left
            discard_upload(database, upload.batch)
        if isinstance(error, Superseded) and terms.key is not None:
            return first_batch(database, terms.key, given)
        raise
    announcer.send(tickets)
    announcer.report(batch)
    return batch


def _seal(upload: Upload, terms: Terms, content: bytes) -> Batch:
    try:
        return patiently(lambda: upload.seal(terms.key, content, terms.firing))
    except Unavailable as error:  # the commit may have gone through, and only its answer been lost
        advice = f"look at `omegaplan status {upload.batch}` before you submit it again without a key"
        raise Unavailable(f"batch {upload.batch} may be stored, so {advice}: {error}") from None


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

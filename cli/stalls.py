"""Why stored work is not moving."""

import time

from cli.output import note
from omegaplan.errors import OmegaplanError
from storage.batches import is_in_hand
from storage.database import Database
from storage.fleet import Load, current_load
from storage.records import Batch
from worker.dispatch import Broker

NO_WORKER = "no worker is live; start `omegaplan worker`"
NOT_TAKEN = "workers are live but take no work; read their logs, and check that they use this broker"
# A worker takes a while to start, and the reconcilers to send a lost message.
GRACE_SECONDS = 30.0
_LOOK_EVERY_SECONDS = 5.0
_WATCH_SECONDS = 3.0


def is_work_untaken(database: Database, load: Load) -> bool:
    """Watches for a moment, because between two chunks a healthy worker holds none either."""
    if not load.workers or not load.queued_chunks or load.oldest_chunk_seconds < GRACE_SECONDS:
        return False
    deadline, current = time.monotonic() + _WATCH_SECONDS, load
    while not current.leased_chunks and current.runs["solved"] == load.runs["solved"]:
        if time.monotonic() > deadline:
            return True
        time.sleep(0.1)
        current = current_load(database)
    return False


class StallNotes:
    """Told of a batch again and again, it says why the batch stands still: each reason once."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._progress = -1.0
        self._moved_at = self._looked_at = 0.0
        self._said: set[str] = set()

    def observe(self, batch: Batch) -> None:
        now = time.monotonic()
        if batch.progress != self._progress:
            self._progress, self._moved_at, self._looked_at = batch.progress, now, now
        elif now - self._looked_at >= _LOOK_EVERY_SECONDS:
            reason = self._reason(batch, now - self._moved_at)
            self._looked_at = time.monotonic()
            if reason and reason not in self._said:
                self._said.add(reason)
                note(f"note: batch {batch.batch} is waiting: {reason}")

    def _reason(self, batch: Batch, waited: float) -> str | None:
        try:
            if is_in_hand(self._database, batch.batch):  # a long solve, or the search's first compile
                return None
            Broker(self._database).ping()
            if waited < GRACE_SECONDS:
                return None
            load = current_load(self._database)
            if not load.workers:
                return NO_WORKER
            if load.leased_chunks:
                return "the workers are busy with work that came first"
            return NOT_TAKEN if is_work_untaken(self._database, load) else None
        except OmegaplanError as error:
            return str(error)

"""Follow, stop or redo a submitted batch."""

import time
from collections.abc import Callable

from producer.announcer import Announcer
from producer.submission import check_time_limit
from storage.batches import get_batch
from storage.control import cancel_batch, retry_batch
from storage.patience import patiently
from storage.records import Batch, batch_id
from storage.schema import connect
from worker.dispatch import Broker


def wait(
    batch: Batch | int,
    *,
    timeout: float | None = None,
    progress: Callable[[Batch], None] | None = None,
    database: str | None = None,
) -> Batch:
    """The batch once nothing in it is pending. Raises TimeoutError after `timeout` seconds."""
    store, started = connect(database), time.monotonic()
    while True:
        current = patiently(lambda: get_batch(store, batch_id(batch)))
        if progress:
            progress(current)
        if not current.pending:
            return current
        waited = time.monotonic() - started
        if timeout is not None and waited > timeout:
            raise TimeoutError(
                f"batch {current.batch} has {current.pending} runs pending after {timeout:g} s"
            )
        time.sleep(min(0.03 + waited / 100, 0.5))


def cancel(batch: Batch | int, *, database: str | None = None) -> Batch:
    """Cancel what is still pending. Outcomes that are stored already stay."""
    store = connect(database)
    patiently(lambda: cancel_batch(store, batch_id(batch)))
    return get_batch(store, batch_id(batch))


def retry(
    batch: Batch | int,
    *,
    time_limit: float | None = None,
    database: str | None = None,
    broker: str | None = None,
) -> Batch:
    """Queue the cancelled and failed runs again, except those whose instance was invalid."""
    check_time_limit(time_limit)
    store = connect(database)
    announcer = Announcer(Broker(store, broker))
    tickets = patiently(lambda: retry_batch(store, batch_id(batch), time_limit))
    current = get_batch(store, batch_id(batch))
    announcer.send(tickets)
    announcer.report(current)
    return current

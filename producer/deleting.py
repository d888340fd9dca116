"""Delete a batch or a run for good."""

from msgspec import Struct

from storage import deleting, pruning
from storage.batches import get_batch
from storage.database import Database
from storage.patience import patiently
from storage.records import Batch, Run, batch_id
from storage.runs import find_run
from storage.schema import connect


class Deleted(Struct, frozen=True):
    """`run` is None for a whole batch. `plan` names a plan that goes back to its schedule before."""

    batch: int
    run: int | None
    name: str
    runs: int
    plan: str | None


def delete(batch: Batch | int, *, dry_run: bool = False, database: str | None = None) -> Deleted:
    """Delete a batch with all its runs, pending ones too, and free its key. `dry_run` only looks."""
    store = connect(database)
    found = get_batch(store, batch_id(batch))
    deleted = Deleted(found.batch, None, found.source, found.total, _plan_set_back(store, found, None))
    if not dry_run:
        patiently(lambda: pruning.delete_batch(store, found.batch))
    return deleted


def delete_run(run: Run | int | str, *, dry_run: bool = False, database: str | None = None) -> Deleted:
    """Delete one run, and its batch if that has no other. A name means its latest solved run."""
    store = connect(database)
    found = find_run(store, run.run if isinstance(run, Run) else run)
    plan = _plan_set_back(store, get_batch(store, found.batch), found.run)
    if not dry_run:
        patiently(lambda: deleting.delete_run(store, found))
    return Deleted(found.batch, found.run, found.name, 1, plan)


def _plan_set_back(database: Database, batch: Batch, run: int | None) -> str | None:
    return batch.plan if batch.plan and deleting.holds_current_schedule(database, batch.batch, run) else None

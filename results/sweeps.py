"""A sweep's batch as a table."""

from typing import Any

from omegaplan.errors import UsageError
from omegaplan.schedules.schedule import Costs
from storage.batches import get_batch
from storage.records import Batch, batch_id
from storage.runs import pages_of_batch
from storage.schema import connect
from storage.variant_names import swept_name

OUTCOME_FIELDS = ("run", "status", *Costs._fields, "optimal", "lower_bound", "gap", "late_count")


def sweep_table(batch: Batch | int, *, database: str | None = None) -> list[dict[str, Any]]:
    """A row for each point of the grid: run, instance, swept settings, status, costs, gap and late jobs."""
    with connect(database).snapshot() as store:
        found = get_batch(store, batch_id(batch))
        rows = [
            {"run": run.run, "instance": swept_name(run.name, run.variant), **run.variant}
            | {field: getattr(run, field) for field in OUTCOME_FIELDS}
            for page in pages_of_batch(store, found.batch)
            for run in page
            if run.variant
        ]
    if not rows:
        raise UsageError(f"batch {found.batch} is not a sweep; make one with `omegaplan sweep`")
    return rows

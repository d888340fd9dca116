"""Batches and runs, as plain values."""

from datetime import datetime
from typing import Any, Literal

from msgspec import Struct

from omegaplan.schedules.schedule import Method

BatchStatus = Literal["queued", "running", "done", "cancelled"]
RunStatus = Literal["pending", "solved", "failed", "cancelled"]
LARGEST_ID = 2**63 - 1


class Batch(Struct, frozen=True):
    """One submission. `pending` counts the runs that are queued or being solved."""

    batch: int
    status: BatchStatus
    total: int
    solved: int
    failed: int
    cancelled: int
    pending: int
    source: str
    tags: list[str]
    key: str | None
    plan: str | None
    slot: datetime | None
    submitted_at: datetime
    finished_at: datetime | None


class Run(Struct, frozen=True):
    """One instance's outcome in a batch. `variant` holds the settings that a sweep gave it."""

    run: int
    batch: int
    name: str
    status: RunStatus
    total_cost: float | None
    schedule_cost: float | None
    resource_cost: float | None
    change_cost: float | None
    objective: str | None
    job_count: int | None
    method: Method | None
    error: str | None
    previous_run: int | None
    variant: dict[str, Any] | None
    seconds: float | None
    worker: str | None
    version: str | None
    submitted_at: datetime
    finished_at: datetime | None


def batch_id(batch: Batch | int) -> int:
    return batch.batch if isinstance(batch, Batch) else int(batch)

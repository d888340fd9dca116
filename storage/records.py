"""Batches and runs, as plain values."""

from datetime import datetime
from typing import Any, Literal

from msgspec import Struct

from omegaplan.schedules.schedule import Method

BatchStatus = Literal["queued", "running", "done", "cancelled"]
RunStatus = Literal["pending", "solved", "failed", "cancelled"]
LARGEST_ID = 2**63 - 1


class Batch(Struct, frozen=True):
    """One submission. `pending` counts the runs that are queued or being solved.

    `progress` is the share of the runs that is done, from 0 to 1, and moves during a search too.
    """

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
    progress: float = 0.0


class Run(Struct, frozen=True):
    """One instance's outcome in a batch. `variant` holds the settings that a sweep gave it.

    `previous_run` is what it was replanned against, or is a what-if of. `optimal`, `lower_bound`, `gap`
    and `cut_short` are its schedule's. `late_count` is None without given due dates.
    """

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
    optimal: bool | None = None
    lower_bound: float | None = None
    gap: float | None = None
    cut_short: bool = False
    late_count: int | None = None


def batch_id(batch: Batch | int) -> int:
    return batch.batch if isinstance(batch, Batch) else int(batch)

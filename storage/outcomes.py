"""Store a chunk's outcomes and finish it, in one transaction."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from msgspec import Struct
from sqlalchemy import Connection, delete

from omegaplan.arrays import Floats
from omegaplan.exact.omega import Factors
from omegaplan.model.instance import Instance
from omegaplan.model.scalars import storable
from omegaplan.schedules.schedule import EXACT_METHODS, Costs, Schedule
from omegaplan.version import __version__
from storage.batches import count_runs
from storage.bulk import insert_rows, update_rows
from storage.database import Database
from storage.leases import Claim, is_held
from storage.omegas import pack_omega
from storage.schedule_format import pack_schedule
from storage.tables import chunks, omega_blocks, runs, schedule_blocks

_SUMMARY = ("method", *Costs._fields, "lower_bound", "cut_short", "late_count")


class Solved(Struct, gc=False):
    run: int
    instance: Instance
    schedule: Schedule
    omega: Floats | Factors | None
    seconds: float


def finish_chunk(
    database: Database, claim: Claim, worker: str, solved: Sequence[Solved], failed: Mapping[int, str]
) -> bool:
    """False means that the token is no longer current, and nothing was stored."""
    summaries = [(*_summary(one.schedule), one.seconds, one.run) for one in solved]
    schedules = [(one.run, *block) for one in solved for block in pack_schedule(one.schedule)]
    omegas: Iterable[tuple[int, int, bytes]] = (
        (one.run, *block) for one in solved for block in pack_omega(one.instance, one.omega, claim.omega)
    )
    # An Ω that was never built may not fit in memory, so then the blocks are made as they are stored.
    if all(one.omega is not None for one in solved):
        omegas = list(omegas)

    with database.write() as connection:
        if not connection.execute(delete(chunks).where(is_held(claim.chunk, claim.token))).rowcount:
            return False
        now = database.now(connection)
        outcome = {"status": "solved", "worker": worker, "version": __version__, "finished_at": now}
        update_rows(connection, runs, (*_SUMMARY, "seconds"), summaries, outcome)
        insert_rows(connection, schedule_blocks, ("run_id", "first_position", "jobs", "frame"), schedules)
        insert_rows(connection, omega_blocks, ("run_id", "first_row", "cells"), omegas)
        fail_runs(connection, failed, worker, now)
        count_runs(connection, claim.batch, now, solved=len(solved), failed=len(failed))
    return True


def _summary(schedule: Schedule) -> tuple[Any, ...]:
    bound = None if schedule.method in EXACT_METHODS else float(schedule.lower_bound)
    late_count = len(schedule.late_jobs) if schedule.frame.due_dates_given else None
    return schedule.method, *schedule.costs, bound, schedule.cut_short or None, late_count


def fail_runs(connection: Connection, reasons: Mapping[int, str], worker: str, now: datetime) -> None:
    outcome = {"status": "failed", "worker": worker, "version": __version__, "finished_at": now}
    update_rows(
        connection, runs, ("error",), [(storable(reason), run) for run, reason in reasons.items()], outcome
    )

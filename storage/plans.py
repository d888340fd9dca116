"""Recurring plans: their definitions, their next firing, and how the last one went."""

from datetime import datetime, timedelta
from typing import Any, Literal

import msgspec
from msgspec import Struct
from sqlalchemy import ColumnElement, Connection, func, insert, select, update

from omegaplan.errors import NotFound, UsageError
from omegaplan.model.scalars import storable
from storage.batches import IS_STORED, lock_ledger, select_batches
from storage.database import Database
from storage.records import Batch
from storage.tables import batches, plan_failures, plans

PlanState = Literal["active", "paused", "removed"]
_OVERDUE = timedelta(minutes=10)


class Failure(Struct, frozen=True):
    """A firing that stored no batch."""

    slot: datetime
    failed_at: datetime
    tries: int
    reason: str


class Plan(Struct, frozen=True):
    """`failure` is set while the last firing stands failed. `stale_reason` says what is out of date."""

    id: int
    name: str
    state: PlanState
    source: str
    cron: str
    timezone: str
    read_options: dict[str, Any]
    freeze: int
    carry_experience: bool
    next_firing: datetime | None
    last_batch: Batch | None
    failure: Failure | None
    stale: bool
    stale_reason: str | None


def save_plan(database: Database, name: str, **definition: Any) -> None:
    """Add a plan. A removed one comes back with the new definition, and carries on from its history."""
    values = definition | {"state": "active", "next_try": None}
    with database.write() as connection:
        lock_ledger(connection)
        state = connection.execute(select(plans.c.state).where(plans.c.name == name)).scalar()
        if state is None:
            connection.execute(insert(plans).values(name=name, **values))
        elif state == "removed":
            connection.execute(update(plans).where(plans.c.name == name).values(values))
        else:
            raise UsageError(f"there is a plan {name} already; to change it, remove it and add it again")


def set_plan_state(
    database: Database, plan: Plan, state: PlanState, next_slot: datetime | None = None
) -> None:
    values: dict[str, Any] = {"state": state} | (
        {"next_slot": next_slot, "next_try": None} if next_slot else {}
    )
    with database.write() as connection:
        connection.execute(update(plans).where(plans.c.id == plan.id).values(values))


def list_plans(database: Database) -> list[Plan]:
    return _select_plans(database, plans.c.state != "removed")


def get_plan(database: Database, name: str, *, or_removed: bool = False) -> Plan:
    for plan in _select_plans(database, plans.c.name == storable(name)):
        if or_removed or plan.state != "removed":
            return plan
    raise NotFound(f"there is no plan {name}; `omegaplan plan list` lists the plans")


def due_plans(database: Database, now: datetime) -> list[Plan]:
    return _select_plans(database, _is_due(now))


def claim_firing(database: Database, plan: Plan, now: datetime, until: datetime) -> bool:
    """Keep other schedulers off this firing for a while. It saves work; sealing is what keeps it single."""
    with database.write() as connection:
        still_due = update(plans).where(
            plans.c.id == plan.id, plans.c.next_slot == plan.next_firing, _is_due(now)
        )
        return connection.execute(still_due.values(next_try=until)).rowcount > 0


def record_failure(database: Database, plan: Plan, slot: datetime, now: datetime, reason: str) -> datetime:
    """Gives the time of this slot's first failure."""
    with database.write() as connection:
        lock_ledger(connection)
        last_batch = select(func.coalesce(func.max(batches.c.id), 0)).where(
            IS_STORED, batches.c.plan_id == plan.id
        )
        values = {"failed_at": now, "reason": storable(reason), "after_batch": last_batch.scalar_subquery()}
        first: datetime | None = connection.execute(
            update(plan_failures)
            .where(plan_failures.c.plan_id == plan.id, plan_failures.c.slot == slot)
            .values(**values, tries=plan_failures.c.tries + 1)
            .returning(plan_failures.c.first_failed_at)
        ).scalar()
        if first is None:
            connection.execute(
                insert(plan_failures).values(
                    **values, plan_id=plan.id, slot=slot, first_failed_at=now, tries=1
                )
            )
        return first or now


def postpone(database: Database, plan: Plan, next_slot: datetime, next_try: datetime | None) -> None:
    with database.write() as connection:
        unmoved = update(plans).where(plans.c.id == plan.id, plans.c.next_slot == plan.next_firing)
        connection.execute(unmoved.values(next_slot=next_slot, next_try=next_try))


def list_failures(database: Database, plan: Plan, limit: int) -> list[Failure]:
    with database.read() as connection:
        return _select_failures(connection, limit, plan_failures.c.plan_id == plan.id)


def _is_due(now: datetime) -> ColumnElement[bool]:
    may_try = plans.c.next_try.is_(None) | (plans.c.next_try <= now)
    return (plans.c.state == "active") & (plans.c.next_slot <= now) & may_try


def _select_plans(database: Database, condition: ColumnElement[bool]) -> list[Plan]:
    with database.read() as connection:
        rows = connection.execute(select(plans).where(condition).order_by(plans.c.name)).all()
        return [_record(connection, row, database.now(connection)) for row in rows]


def _select_failures(connection: Connection, limit: int, *conditions: ColumnElement[bool]) -> list[Failure]:
    query = select(*(plan_failures.c[field] for field in Failure.__struct_fields__)).where(*conditions)
    return [
        Failure(*row)
        for row in connection.execute(query.order_by(plan_failures.c.failed_at.desc()).limit(limit))
    ]


def _record(connection: Connection, row: Any, now: datetime) -> Plan:
    batch = next(iter(select_batches(connection, batches.c.plan_id == row.id)), None)
    since_batch = plan_failures.c.after_batch >= (batch.batch if batch else 0)
    failure = next(
        iter(_select_failures(connection, 1, plan_failures.c.plan_id == row.id, since_batch)), None
    )
    next_firing = row.next_slot if row.state == "active" else None
    # Nobody expects a paused plan to be up to date.
    reason = _stale_reason(failure, next_firing, batch, now) if next_firing else None
    definition = row.source, row.cron, row.timezone, msgspec.json.decode(row.read_options), row.freeze
    return Plan(
        row.id,
        row.name,
        row.state,
        *definition,
        row.carry_experience,
        next_firing,
        batch,
        failure,
        bool(reason),
        reason,
    )


def _stale_reason(
    failure: Failure | None, next_firing: datetime, batch: Batch | None, now: datetime
) -> str | None:
    if failure:
        return f"the last firing failed: {failure.reason}"
    if next_firing < now - _OVERDUE:
        return "a firing is overdue; start `omegaplan scheduler`"
    if batch and (unsolved := batch.failed + batch.cancelled):
        return f"{unsolved} of {batch.total} instances in batch {batch.batch} were not solved"
    if batch and batch.status == "queued" and batch.submitted_at < now - _OVERDUE:
        return f"batch {batch.batch} is still waiting; start `omegaplan worker`"
    return None

"""Recurring plans: a file or folder that is read afresh and replanned at each firing."""

from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import msgspec

from omegaplan.errors import UsageError
from producer.entries import log
from producer.firing_start import from_firing
from producer.reading import ReadOptions
from producer.reading.clock import local_zone
from producer.replanning import against_last, check_freeze
from producer.settled import read_settled
from producer.slots import first_slot_after
from producer.submission import Terms, check_label, store_batch
from storage.database import Database
from storage.plans import Plan, get_plan, record_failure, save_plan, set_plan_state
from storage.records import Batch
from storage.runs import latest_in_plan
from storage.schema import connect
from storage.upload import Firing
from worker.dispatch import Broker


def add_plan(
    name: str,
    source: str | Path,
    cron: str,
    *,
    timezone: str | None = None,
    options: ReadOptions | None = None,
    freeze: int = 0,
    carry_experience: bool = False,
    database: str | None = None,
) -> Plan:
    """Store a plan. `timezone` defaults to this machine's, and a move cost is an override in `options`."""
    check_label(name, "plan name")
    check_freeze(freeze)
    if str(source) == "-":
        raise UsageError(
            "a plan reads its source again each time; give a file or a folder, not standard input"
        )
    store, path, timezone = connect(database), Path(source).expanduser().absolute(), timezone or local_zone()
    check_label(str(path), "path")
    save_plan(
        store,
        name,
        source=str(path),
        cron=cron,
        timezone=timezone,
        read_options=msgspec.json.encode(options or ReadOptions()).decode(),
        freeze=freeze,
        carry_experience=carry_experience,
        next_slot=first_slot_after(cron, timezone, current_time(store)),
    )
    if not path.exists():
        log.warning("%s does not exist yet; the plan will fail until it does", path)
    return get_plan(store, name)


def run_plan(name: str, *, database: str | None = None, broker: str | None = None) -> Batch:
    """Fire a plan now, even a paused one. Its next scheduled firing stays as it is."""
    store = connect(database)
    plan, queue, now = get_plan(store, name), Broker(store, broker), current_time(store)
    try:
        return fire(plan, Firing(plan.id), now, store, queue)
    except UsageError as error:
        record_failure(store, plan, now, now, str(error))
        raise


def pause_plan(name: str, *, database: str | None = None) -> Plan:
    """Stop a plan from firing until it is resumed."""
    store = connect(database)
    set_plan_state(store, get_plan(store, name), "paused")
    return get_plan(store, name)


def resume_plan(name: str, *, database: str | None = None) -> Plan:
    """Let a paused plan fire again from its next slot on. The slots that it slept through are not made up."""
    store = connect(database)
    if (plan := get_plan(store, name)).state == "paused":
        set_plan_state(store, plan, "active", first_slot_after(plan.cron, plan.timezone, current_time(store)))
    return get_plan(store, name)


def remove_plan(name: str, *, database: str | None = None) -> Plan:
    """End a plan. Its batches stay, and a plan added under the same name carries on from them."""
    store = connect(database)
    set_plan_state(store, get_plan(store, name), "removed")
    return get_plan(store, name, or_removed=True)


def fire(plan: Plan, firing: Firing, now: datetime, database: Database, broker: Broker) -> Batch:
    # A start of "today" means the slot's day, even if the firing is late or is tried again.
    due = (firing.slot or now).astimezone(ZoneInfo(plan.timezone))
    options = msgspec.structs.replace(msgspec.convert(plan.read_options, ReadOptions), now=due)
    entries = against_last(
        from_firing(read_settled(Path(plan.source), options), now),
        database,
        lambda name: latest_in_plan(database, plan.id, name),
        plan.freeze,
        plan.carry_experience,
    )
    return store_batch(entries, Terms(plan.source, firing=firing), database, broker)


def current_time(database: Database) -> datetime:
    with database.read() as connection:
        return database.now(connection)

"""Fires the plans that are due. Any number of schedulers may run: a slot still gets one batch."""

import threading
from datetime import datetime, timedelta

from omegaplan.errors import OmegaplanError, Unavailable
from producer.entries import log
from producer.plans import current_time, fire
from producer.slots import last_and_next_slot
from storage.database import Database
from storage.plans import Plan, claim_firing, due_plans, postpone, record_failure
from storage.records import Batch
from storage.upload import Firing, Superseded
from worker.dispatch import Broker

_CLAIM = timedelta(seconds=15)
_RETRY_EVERY = timedelta(seconds=30)
_RETRY_FOR = timedelta(hours=6)


def run_scheduler(database: Database, broker: Broker, stop: threading.Event) -> None:
    log.info("the scheduler is ready on %s", database.label)
    is_out = False
    while not stop.is_set():
        try:
            fire_due_plans(database, broker, current_time(database))
            is_out = False
        except Unavailable as error:
            if not is_out:
                log.warning("trying again: %s", error)
            is_out = True
        stop.wait(1)


def fire_due_plans(database: Database, broker: Broker, now: datetime) -> list[Batch]:
    claimed = (plan for plan in due_plans(database, now) if claim_firing(database, plan, now, now + _CLAIM))
    return [batch for plan in claimed if (batch := _fire_slot(plan, database, broker, now))]


def _fire_slot(plan: Plan, database: Database, broker: Broker, now: datetime) -> Batch | None:
    due = slot = following = plan.next_firing or now
    try:
        # After downtime, only the last of the missed slots is made up.
        slot, following = last_and_next_slot(plan.cron, plan.timezone, due, now)
        batch = fire(plan, Firing(plan.id, slot, due, following), now, database, broker)
    except Superseded:
        return None
    except Unavailable:
        raise
    except Exception as error:  # one plan's trouble must not stop the others
        reason = str(error) if isinstance(error, OmegaplanError) else f"an unexpected {error!r}"
        log.warning("plan=%s failed: %s", plan.name, reason)
        if now - record_failure(database, plan, slot, now, reason) < _RETRY_FOR:
            postpone(database, plan, due, now + _RETRY_EVERY)
        else:
            postpone(database, plan, following, now + _RETRY_EVERY)
        return None
    log.info("plan=%s batch=%s fired for %s with %s instances", plan.name, batch.batch, slot, batch.total)
    return batch

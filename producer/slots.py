"""When a cron expression fires, in a time zone whose clocks may change."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from difflib import get_close_matches
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from cronsim import CronSim, CronSimError

from omegaplan.errors import UsageError


def first_slot_after(cron: str, timezone: str, now: datetime) -> datetime:
    # Coming from before any clock change keeps the repeated hour from offering its slot twice.
    return last_and_next_slot(cron, timezone, now - timedelta(hours=3), now)[1]


def last_and_next_slot(cron: str, timezone: str, due: datetime, now: datetime) -> tuple[datetime, datetime]:
    """From the slot `due` on: the last slot that has come, and the first that has not."""
    for slot in _slots_after(cron, timezone, due):
        if slot > now:
            return due, slot
        due = max(due, slot)
    raise UsageError(f"the cron expression {cron!r} never fires; check its day and month")


def _slots_after(cron: str, timezone: str, start: datetime) -> Iterator[datetime]:
    try:
        zone = ZoneInfo(timezone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        nearest = get_close_matches(timezone, available_timezones(), n=1) or ["Europe/Berlin"]
        raise UsageError(f"{timezone} is not a time zone; give a name such as {nearest[0]}") from None
    try:
        return (slot.astimezone(UTC) for slot in CronSim(cron, start.astimezone(zone)))
    except CronSimError as error:
        remedy = 'give minute, hour, day, month and weekday, such as "0 2 * * *"'
        raise UsageError(f"{cron!r} is not a cron expression ({str(error).lower()}); {remedy}") from None

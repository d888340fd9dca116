"""A calendar that counts minute by minute. It shares no code with the clock."""

from datetime import UTC, timedelta
from zoneinfo import ZoneInfo

MINUTE = timedelta(minutes=1)


def working_minutes(first, days, zone, shifts, holidays):
    """Each real minute from `first` on, and whether it is worked. A shift is (weekdays, opens, closes)."""
    minutes, latest = [], first.astimezone(ZoneInfo(zone)).replace(tzinfo=None)
    for count in range(days * 24 * 60):
        moment = first.astimezone(UTC) + count * MINUTE
        # While the wall clock repeats an hour, no shift opens or closes a second time.
        latest = max(latest, moment.astimezone(ZoneInfo(zone)).replace(tzinfo=None))
        minutes.append((moment, _is_worked(latest, shifts, holidays)))
    return minutes


def _is_worked(wall, shifts, holidays):
    today, minute = wall.date(), 60 * wall.hour + wall.minute
    for weekdays, opens, closes in shifts:
        if opens <= minute and (minute < closes or closes < opens):
            opened_on = today
        elif minute < closes < opens:
            opened_on = today - timedelta(1)
        else:
            continue
        if opened_on.weekday() in weekdays and opened_on not in holidays:
            return True
    return False

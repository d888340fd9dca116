from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from omegaplan import UsageError
from producer.slots import first_slot_after, last_and_next_slot

BERLIN = "Europe/Berlin"


@pytest.mark.parametrize(
    ("start", "times"),
    [
        ("2026-03-28", ["28 02:30 CET", "29 03:00 CEST", "30 02:30 CEST"]),
        ("2026-10-24", ["24 02:30 CEST", "25 02:30 CEST", "26 02:30 CET"]),
    ],
)
def test_a_daily_time_in_the_skipped_or_repeated_hour_fires_once(start, times):
    midnight = datetime.fromisoformat(start).replace(tzinfo=UTC)
    moments = [midnight + timedelta(minutes=10 * step) for step in range(2 * 24 * 6)]
    slots = sorted({first_slot_after("30 2 * * *", BERLIN, now) for now in moments})
    assert [f"{slot.astimezone(ZoneInfo(BERLIN)):%d %H:%M %Z}" for slot in slots] == times
    assert last_and_next_slot("30 2 * * *", BERLIN, slots[1], slots[1]) == (slots[1], slots[2])


@pytest.mark.parametrize(
    ("cron", "zone", "message"),
    [("nightly", BERLIN, "such as"), ("0 2 * * *", "Europe/Berln", BERLIN), ("0 2 30 2 *", BERLIN, "cron")],
)
def test_a_bad_cron_or_zone_is_explained(cron, zone, message):
    with pytest.raises(UsageError, match=message):
        first_slot_after(cron, zone, datetime.now(UTC))

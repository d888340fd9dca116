"""The one time zone in which a page shows all its times."""

from datetime import UTC, datetime, tzinfo
from functools import cache
from zoneinfo import ZoneInfo

from tzlocal import get_localzone

from omegaplan import Schedule


@cache
def server_zone() -> tzinfo:
    try:
        return get_localzone()
    except (LookupError, ValueError):
        return UTC


def zone_of(schedule: Schedule | None) -> tzinfo | None:
    clock = schedule.frame.clock if schedule else None
    return clock.zone if clock else None


def zone_name(zone: tzinfo) -> str:
    """Such as Europe/Berlin, or UTC+02:00 for a zone that has only an offset."""
    if isinstance(zone, ZoneInfo) and zone.key and zone.key != "local":
        return zone.key.removeprefix("Etc/") if zone.key == "Etc/UTC" else zone.key
    offset = f"{datetime.now(zone):%z}"
    return "UTC" if offset == "+0000" else f"UTC{offset[:3]}:{offset[3:5]}"

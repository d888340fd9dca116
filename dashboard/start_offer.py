"""The start that the form fills in for a file that needs one."""

from contextlib import suppress
from datetime import datetime, tzinfo
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

from msgspec import to_builtins
from msgspec.structs import replace

from dashboard.zones import server_zone, zone_name
from omegaplan import Instance, UsageError
from producer.reading import ReadOptions
from producer.reading.context import Context
from producer.reading.reader import checked


class StartOffer(NamedTuple):
    """`start` is now, by the clocks of the schedule's zone. `timezone` is empty if the file has another."""

    start: str
    timezone: str


def offer_start(path: Path, options: ReadOptions, browser_zone: str) -> StartOffer:
    usual = _zone(browser_zone) or server_zone()
    now = datetime.now(usual)
    zone = _zone(_zone_as_read(path, replace(options, now=now))) or usual
    return StartOffer(f"{now.astimezone(zone):%Y-%m-%dT%H:%M}", zone_name(zone) if zone == usual else "")


def _zone_as_read(path: Path, options: ReadOptions) -> object:
    """Of the first instance, even if it has faults. Only the reader knows all the places for a zone."""
    with suppress(UsageError):
        for outcome, _ in checked(
            [path], Context(replace(options, overrides=options.overrides | {"start": "now"}))
        ):
            settings = outcome.settings if isinstance(outcome, Instance) else outcome.document
            calendar = to_builtins(settings.calendar)
            return calendar.get("timezone") if isinstance(calendar, dict) else None
    return None


def _zone(name: object) -> tzinfo | None:
    with suppress(LookupError, OSError, ValueError):
        return ZoneInfo(name) if isinstance(name, str) else None
    return None

"""A what-if as a request states it."""

from typing import Any

from msgspec import DecodeError, Struct, json
from msgspec.structs import asdict

import producer
import results
from dashboard.parameters import ServiceUrls
from dashboard.what_if_machines import keeping_details, keeping_factors, moved_to
from dashboard.zones import server_zone, zone_name
from omegaplan import Instance, UsageError
from omegaplan.model.settings import PAPER_NUMBER_SETTINGS, Settings
from producer.reading import ReadOptions
from producer.reading.overrides import CALENDAR_SETTINGS
from results.lookup import resolve
from storage.schema import connect


class Changes(Struct, forbid_unknown_fields=True):
    """`jobs` has new fields by job id. Null takes a job's field away, and sets a setting back."""

    jobs: dict[str, dict[str, Any]] = {}
    settings: dict[str, Any] = {}


CHANGES_BODY = {
    "requestBody": {"content": {"application/json": {"schema": json.schema(Changes)["$defs"]["Changes"]}}}
}
_UNSET: dict[str, Any] = {"shifts": [], "holidays": [], "machines": 1} | {
    field: asdict(Settings())[field] for field in (*PAPER_NUMBER_SETTINGS, "changeovers", "effort")
}


def parse_changes(body: bytes) -> Changes:
    try:
        changes = json.decode(body, type=Changes)
    except (DecodeError, UnicodeError, RecursionError) as error:
        example = '{"jobs": {"A7": {"pinned_position": 1}}, "settings": {"machines": 3}}'
        raise UsageError(f"the changes cannot be read ({error}); write them like {example}") from None
    if not (changes.settings or any(changes.jobs.values())):
        raise UsageError("nothing is changed; change a job or a setting")
    return changes


def submit_what_if(run: str, changes: Changes, urls: ServiceUrls) -> results.Batch:
    first = resolve(connect(urls.database), run)
    instance = results.instance(first, database=urls.database)
    _check_calendar(instance, changes.settings)
    settings, jobs = dict(changes.settings), keeping_factors(instance, changes.jobs)
    if "machines" in settings:
        settings["machines"] = keeping_details(instance, settings["machines"])
        for job, fields in moved_to(instance, settings["machines"]).items():
            jobs[job] = fields | jobs.get(job, {})
    settings = {field: _unset(field) if value is None else value for field, value in settings.items()}
    return producer.what_if(first, jobs=jobs, options=ReadOptions(overrides=settings), **urls._asdict())


def _unset(field: str) -> Any:
    """What a submission that leaves the setting out would have."""
    if field == "timezone":
        return zone_name(server_zone())
    if field == "start":
        raise UsageError("the schedule's dates count from its start, so it needs one; give another start")
    if field not in _UNSET:
        raise UsageError(f"a what-if cannot take {field[:60]} away; give it another value")
    return _UNSET[field]


def _check_calendar(instance: Instance, settings: dict[str, Any]) -> None:
    """The comparison would show no change, as if the calendar cost nothing."""
    if not (instance.settings.start or settings.get("start")):
        for field in filter(settings.get, CALENDAR_SETTINGS):
            raise UsageError(f"with no start, a change of {field} does nothing; give a start too")

"""A what-if as a request states it."""

from typing import Any

from msgspec import DecodeError, Struct, json, to_builtins
from msgspec.structs import asdict

import producer
import results
from dashboard.parameters import ServiceUrls
from omegaplan import Instance, UsageError
from omegaplan.model.machines import listed_machines
from omegaplan.model.settings import PAPER_NUMBER_SETTINGS, Settings
from omegaplan.model.size_limits import MAX_MACHINES
from producer.reading import ReadOptions
from producer.reading.order_options import typed_out
from results.lookup import resolve
from storage.schema import connect


class Changes(Struct, forbid_unknown_fields=True):
    """`jobs` has new fields by job id. Null takes a job's field away, and sets a setting back."""

    jobs: dict[str, dict[str, Any]] = {}
    settings: dict[str, Any] = {}


CHANGES_BODY = {
    "requestBody": {"content": {"application/json": {"schema": json.schema(Changes)["$defs"]["Changes"]}}}
}
_UNSET: dict[str, Any] = {"shifts": [], "holidays": []} | {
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
    settings = {field: _setting(instance, field, value) for field, value in changes.settings.items()}
    given = dict(zip(instance.table.job_ids(), instance.jobs, strict=True))
    jobs = {job: dict(fields) for job, fields in changes.jobs.items()}
    for job, fields in jobs.items():
        if job in given and isinstance(fields.get("machines"), str):
            fields["machines"] = _with_factors(fields["machines"], given[job].machines)
    return producer.what_if(first, jobs=jobs, options=ReadOptions(overrides=settings), **urls._asdict())


def _setting(instance: Instance, field: str, value: Any) -> Any:
    if value is None:
        if field not in _UNSET:
            raise UsageError(f"a what-if cannot take {field[:60]} away; give it another value")
        return _UNSET[field]
    return _with_details(value, instance) if field == "machines" else value


def _with_details(given: Any, instance: Instance) -> Any:
    """A machine that is only named or counted keeps its speed, its experience and so on."""
    machines, present = typed_out({"machines": given}, None)["machines"], instance.settings.machines
    if not isinstance(present, tuple):
        return machines
    known = {machine.name: machine for machine in present}
    if isinstance(machines, int) and 0 < machines <= MAX_MACHINES:
        spare = [
            each for each in listed_machines(machines + len(known))[len(known) :] if each.name not in known
        ]
        return to_builtins([*present, *spare][:machines])
    if isinstance(given, str) and isinstance(machines, list) and not given.lstrip().startswith("["):
        return [to_builtins(known.get(each["name"], {})) | each for each in machines]
    return machines


def _with_factors(text: str, present: Any) -> Any:
    """Machines that are only named keep the job's time factors."""
    machines = typed_out({"defaults": {"machines": text}}, None)["defaults"]["machines"]
    if isinstance(machines, list) and isinstance(present, dict):
        return {name: present.get(name, 1.0) for name in machines}
    return machines

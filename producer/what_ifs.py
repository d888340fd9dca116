"""Solve a stored run again with some changes, and leave it the current one."""

from collections.abc import Mapping
from typing import Any

from msgspec.structs import replace

from omegaplan.errors import InvalidInstance, NotFound, UsageError, suggest
from omegaplan.model.instance import Instance
from producer.entries import Entry, read_entries
from producer.reading import ReadOptions, Rejected
from producer.submission import Terms, store_batch
from storage.records import Batch, Run
from storage.runs import find_run, load_instances
from storage.schema import connect
from storage.variant_names import what_if_name
from worker.dispatch import Broker


def what_if(
    run: Run | int | str,
    *,
    jobs: Mapping[str, Mapping[str, Any]] | None = None,
    options: ReadOptions | None = None,
    time_limit: float | None = None,
    database: str | None = None,
    broker: str | None = None,
) -> Batch:
    """Submit a run's instance with other job fields or settings. Its `previous_run` is `run`.

    `jobs` gives new fields by job id, such as {"A7": {"pinned_position": 1}}; None takes a field away.
    Settings are overrides in `options`. An invalid change raises `InvalidInstance`, and stores nothing.
    """
    store, options = connect(database), options or ReadOptions()
    first = find_run(store, run.run if isinstance(run, Run) else run)
    instance = load_instances(store, [first]).get(first.run)
    if not isinstance(instance, Instance):
        raise NotFound(f"run {first.run} has no valid instance: {first.error}")
    name, label = what_if_name(first.name), f"what-if of run {first.run}"
    options = replace(options, overrides=options.overrides | {"name": name})
    [entry] = read_entries([_changed(instance, jobs or {})], options, label=label)
    if isinstance(entry.instance, Rejected):
        raise InvalidInstance(entry.instance.error)
    terms = Terms(label, time_limit=time_limit)
    return store_batch([Entry(entry.instance, first.run)], terms, store, Broker(store, broker))


def _changed(instance: Instance, changes: Mapping[str, Mapping[str, Any]]) -> dict[str, Any]:
    document = instance.to_dict()
    by_id = {job["id"]: job for job in document["jobs"]}
    for job_id, fields in changes.items():
        if job_id not in by_id:
            raise UsageError(f"{instance.name} has no job {job_id}; {suggest(str(job_id), by_id)}")
        by_id[job_id].update(fields)
    return document

"""What `doctor` looks at. Each problem comes with its remedy."""

from collections.abc import Iterator, Sequence

from msgspec import Struct

from cli.stalls import NOT_TAKEN, is_work_untaken
from omegaplan.errors import OmegaplanError, UsageError, suggest
from storage.database import Database
from storage.fleet import Load, current_load
from storage.location import database_url
from storage.plans import list_plans
from storage.schema import connect, revisions, stored_revision
from worker.dispatch import Broker, configured_broker_url

CHECKS = ("database", "schema", "broker", "workers", "backlog", "plans")
_LONG_WAIT_SECONDS = 3600


class Finding(Struct, frozen=True):
    check: str
    ok: bool
    detail: str


def run_checks(only: Sequence[str] | None) -> list[Finding]:
    for name in only or ():
        if name not in CHECKS:
            raise UsageError(f"there is no check {name}; {suggest(name, CHECKS)}")
    # Nothing else can be checked without these two, so their problems always count.
    return [
        finding
        for finding in _findings()
        if finding.check in (only or CHECKS) or (finding.check in CHECKS[:2] and not finding.ok)
    ]


def _findings() -> Iterator[Finding]:
    check = "database"
    try:
        database = Database(database_url())
        stored_revision(database)
        yield Finding(check, True, database.label)
        check = "schema"
        database = connect()
        yield Finding(check, True, f"format {revisions()[-1]}")
    except OmegaplanError as error:
        yield Finding(check, False, str(error))
        return
    load = current_load(database)
    # With the embedded broker and nothing to do, it is right that nothing runs.
    is_idle = configured_broker_url() is None and not load.runs["pending"]
    yield _broker(database, is_idle)
    yield _workers(load, is_idle)
    yield _backlog(database, load)
    plans = list_plans(database)
    stale = [
        Finding("plans", False, f"{plan.name} is stale: {plan.stale_reason}") for plan in plans if plan.stale
    ]
    yield from stale or [Finding("plans", True, f"{len(plans)} stored, none stale")]


def _broker(database: Database, is_idle: bool) -> Finding:
    try:
        broker = Broker(database)
        broker.ping()
    except OmegaplanError as error:
        return Finding(
            "broker", is_idle, "not running; `run` and `up` start the embedded one" if is_idle else str(error)
        )
    return Finding("broker", True, broker.label)


def _workers(load: Load, is_idle: bool) -> Finding:
    if load.outdated_workers:
        detail = (
            f"{load.outdated_workers} from before the upgrade can take no work; stop them, and start new ones"
        )
        return Finding("workers", False, f"{load.workers} live; {detail}")
    if load.workers:
        return Finding("workers", True, f"{load.workers} live, with {load.processes} processes")
    return Finding(
        "workers",
        is_idle,
        "none is live; start `omegaplan worker` or `omegaplan up` to solve submitted batches",
    )


def _backlog(database: Database, load: Load) -> Finding:
    chunks, waited = load.queued_chunks + load.leased_chunks, load.oldest_chunk_seconds
    if not chunks:
        return Finding("backlog", True, "empty")
    detail = f"{load.runs['pending']:,} runs in {chunks:,} chunks, the oldest from {waited:,.0f} s ago"
    if is_work_untaken(database, load):
        return Finding("backlog", False, f"{detail}; {NOT_TAKEN}")
    if load.queued_chunks and (waited > _LONG_WAIT_SECONDS or not load.workers):
        return Finding("backlog", False, f"{detail}; start more workers, or cancel a batch")
    return Finding("backlog", True, detail)

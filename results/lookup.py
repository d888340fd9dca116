"""One batch, one run, one instance."""

from typing import Any, NamedTuple

from msgspec import Struct, to_builtins

import omegaplan
from omegaplan import Instance, NotFound, Schedule
from omegaplan.display import printable
from omegaplan.proof.verification import Proof
from storage.batches import get_batch, list_batches
from storage.database import Database
from storage.plans import Plan, list_plans
from storage.records import Batch, Run, batch_id
from storage.runs import find_run, load_instances, load_schedules
from storage.schema import connect

RunReference = Run | int | str


class Result(Struct, frozen=True):
    """A stored run, with its schedule if it is solved."""

    run: Run
    schedule: Schedule | None

    def to_dict(self) -> dict[str, Any]:
        """The result in its JSON form."""
        fields = {field: value for field, value in to_builtins(self.run).items() if value is not None}
        if not fields.get("cut_short"):
            fields.pop("cut_short", None)
        return fields | (self.schedule.to_dict() if self.schedule else {})

    def summary(self) -> list[str]:
        """The lateness, if there are due dates to meet, and then the run with its cost or its fate."""
        run = self.run
        fate = ": ".join(filter(None, [run.name, run.status, run.error]))
        *lateness, outcome = self.schedule.summary() if self.schedule else [fate]
        return [*lateness, f"run {run.run} of batch {run.batch}, {outcome}"]

    def __repr__(self) -> str:
        summary = list(map(printable, self.summary()))
        table = repr(self.schedule).split("\n")[len(summary) :] if self.schedule else []
        return "\n".join(summary + table)


class SolvedRun(NamedTuple):
    run: Run
    instance: Instance
    schedule: Schedule


def status(batch: Batch | int, *, database: str | None = None) -> Batch:
    """A batch as it stands now."""
    return get_batch(connect(database), batch_id(batch))


def batches(
    *, limit: int = 50, before: int | None = None, plan: str | None = None, database: str | None = None
) -> list[Batch]:
    """Batches, newest first. `before` is the last batch of the page before."""
    return list_batches(connect(database), limit, before, plan)


def plans(*, database: str | None = None) -> list[Plan]:
    """The recurring plans, each with its next firing and its last outcome."""
    return list_plans(connect(database))


def show(run: RunReference, *, database: str | None = None) -> Result:
    """A run and its schedule."""
    with connect(database).snapshot() as store:
        found = resolve(store, run)
        return Result(found, load_schedules(store, [found]).get(found.run))


def instance(run: RunReference, *, database: str | None = None) -> Instance:
    """The instance that a run was given, ready to be solved again."""
    store = connect(database)
    return instance_of(store, resolve(store, run))


def verify(run: RunReference, *, database: str | None = None) -> Proof:
    """Check a stored schedule's timeline, its cost, and its claim to be optimal or within a gap."""
    solved = load_solved(connect(database), run)
    return omegaplan.verify(solved.instance, solved.schedule)


def resolve(database: Database, run: RunReference) -> Run:
    return find_run(database, run.run if isinstance(run, Run) else run)


def instance_of(database: Database, run: Run) -> Instance:
    stored = load_instances(database, [run]).get(run.run)
    if not isinstance(stored, Instance):
        raise NotFound(f"run {run.run} has no valid instance: {run.error}")
    return stored


def load_solved(database: Database, run: RunReference) -> SolvedRun:
    with database.snapshot() as store:
        found = resolve(store, run)
        schedule = load_schedules(store, [found]).get(found.run)
        if schedule is None:
            raise NotFound(f"run {found.run} has no schedule: {found.error or f'it is {found.status}'}")
        return SolvedRun(found, instance_of(store, found), schedule)

"""A plan as a planner asks about it: the current schedule, and what changed since the night before."""

from contextlib import suppress
from typing import NamedTuple

from omegaplan.errors import NotFound
from results.comparison import Comparison, compare
from results.search import history
from storage.batches import list_batches
from storage.plans import Failure, Plan, get_plan, list_failures
from storage.records import Batch, Run
from storage.schema import connect

_RECENT = 14


class PlanReport(NamedTuple):
    plan: Plan
    names: list[str]
    current: Run | None
    comparison: Comparison | None
    batches: list[Batch]
    failures: list[Failure]


def report_on_plan(name: str, instance: str | None, database: str | None) -> PlanReport:
    """`instance` chooses among the plan's instances. The default is the first by name."""
    store = connect(database)
    plan = get_plan(store, name, or_removed=True)
    names = sorted(
        {run.name for run in history(plan=name, status="solved", limit=100, database=database).runs}
    )
    latest = history(
        plan=name, name=instance or min(names, default=None), status="solved", limit=1, database=database
    )
    current, comparison = next(iter(latest.runs), None), None
    if current and current.previous_run:
        with suppress(NotFound):  # the night before may have been pruned
            comparison = compare(current.previous_run, current, database=database)
    return PlanReport(
        plan,
        names,
        current,
        comparison,
        list_batches(store, _RECENT, plan=name),
        list_failures(store, plan, _RECENT),
    )

"""Search the runs, a page at a time.

SQLite has no statistics to go by, and PostgreSQL's lag behind a large batch. So this module picks
the index itself, and hides the other columns from the planner behind `+ 0` and `|| ''`.
"""

from collections.abc import Callable
from datetime import datetime
from typing import Any, Literal

from msgspec import Struct
from msgspec.structs import replace
from sqlalchemy import ColumnElement, Connection, Select, Text, and_, func, literal_column, select, tuple_

from omegaplan.errors import NotFound
from storage.database import Database
from storage.records import Run, RunStatus
from storage.runs import VISIBLE_RUNS, fetch_runs
from storage.tables import batch_tags, batches, plans, runs

Sort = Literal["newest", "oldest", "cost", "-cost", "name"]
_SORT_COLUMNS = {"newest": "id", "oldest": "id", "cost": "total_cost", "-cost": "total_cost", "name": "name"}
_FEW = 5_000
_Test = Callable[[ColumnElement[Any]], ColumnElement[bool]]


class Filter(Struct, frozen=True, kw_only=True):
    """`search` is any part of a name, in any case. `since` and `until` bound the time of submission."""

    batch: int | None = None
    name: str | None = None
    search: str | None = None
    tag: str | None = None
    plan: str | None = None
    status: RunStatus | None = None
    objective: str | None = None
    since: datetime | None = None
    until: datetime | None = None
    min_cost: float | None = None
    max_cost: float | None = None


def search_runs(database: Database, wanted: Filter, sort: Sort, limit: int, after: int | None) -> list[Run]:
    """`after` is the last run of the page before. Sorting by cost leaves out runs that have none."""
    sort_column, is_falling = _SORT_COLUMNS[sort], sort in ("newest", "-cost")
    names = list(dict.fromkeys([sort_column, "id"]))
    with database.read() as connection:
        last = None if after is None else _sort_key(connection, names, after)
        if last and sort_column == "total_cost" and last[0] is not None:
            wanted = _from_cost(wanted, last[0], is_falling)
        tests = _tests(wanted)
        # A bitmap is built whole, whatever the limit.
        _forbid(connection, "bitmapscan")
        narrow = next(
            (name for name, test in tests.items() if _matches_few(connection, test(runs.c[name]))), None
        )
        if not (narrow or wanted.search):
            # A test on a hidden column is taken to match almost nothing, which would make a sort look cheap.
            _forbid(connection, "sort")
        # Each index but that on cost lists equal values by id, so it can serve the order too.
        in_id_order = next((name for name in tests if name != "total_cost" and sort_column == "id"), None)
        index = narrow or in_id_order or sort_column

        def column(name: str) -> ColumnElement[Any]:
            return runs.c[name] if name == index or (name == "id" and not narrow) else _unindexed(name)

        query = VISIBLE_RUNS.where(*(test(column(name)) for name, test in tests.items()))
        if wanted.search:
            # SQLite's LIKE ignores case by itself, three times faster than with lower().
            holds = runs.c.name.contains if connection.dialect.name == "sqlite" else runs.c.name.icontains
            query = query.where(holds(wanted.search, autoescape=True))
        if sort_column == "total_cost":
            query = query.where(column("total_cost").is_not(None))
        keys = [column(name) for name in names]
        if last:
            key, bound = tuple_(*keys), tuple_(*last)
            query = query.where(key < bound if is_falling else key > bound)
        return fetch_runs(
            connection, query.order_by(*(key.desc() if is_falling else key for key in keys)).limit(limit)
        )


def _from_cost(wanted: Filter, cost: float, is_falling: bool) -> Filter:
    """Of two bounds on one side, SQLite may start from the farther. So move the filter's up to the page."""
    if is_falling:
        return replace(wanted, max_cost=cost if wanted.max_cost is None else min(cost, wanted.max_cost))
    return replace(wanted, min_cost=max(cost, wanted.min_cost or 0))


def _tests(wanted: Filter) -> dict[str, _Test]:
    """A test for each indexed column that the filter speaks of, the most telling first."""
    low, high, chosen = wanted.min_cost, wanted.max_cost, _chosen_batches(wanted)
    tests: dict[str, _Test] = {}
    if wanted.name is not None:
        tests["name"] = lambda column: column == wanted.name
    if chosen is not None:
        tests["batch_id"] = lambda column: column.in_(chosen)
    elif wanted.batch is not None:
        tests["batch_id"] = lambda column: column == wanted.batch
    if wanted.objective is not None:
        tests["objective"] = lambda column: column == wanted.objective
    if wanted.status is not None:
        tests["status"] = lambda column: column == wanted.status
    if low is not None or high is not None:
        tests["total_cost"] = lambda column: column.between(
            low or 0.0, float("inf") if high is None else high
        )
    return tests


def _chosen_batches(wanted: Filter) -> Select[Any] | None:
    conditions: list[ColumnElement[bool]] = []
    if wanted.tag is not None:
        conditions.append(
            batches.c.id.in_(select(batch_tags.c.batch_id).where(batch_tags.c.tag == wanted.tag))
        )
    if wanted.plan is not None:
        conditions.append(batches.c.plan_id.in_(select(plans.c.id).where(plans.c.name == wanted.plan)))
    if wanted.since is not None:
        conditions.append(batches.c.submitted_at >= wanted.since)
    if wanted.until is not None:
        conditions.append(batches.c.submitted_at < wanted.until)
    if conditions and wanted.batch is not None:
        conditions.append(batches.c.id == wanted.batch)
    return select(batches.c.id).where(and_(*conditions)) if conditions else None


def _forbid(connection: Connection, step: str) -> None:
    """Keep PostgreSQL's planner from a kind of step, for the rest of the transaction."""
    if connection.dialect.name == "postgresql":
        connection.exec_driver_sql(f"SET LOCAL enable_{step} = off")


def _matches_few(connection: Connection, condition: ColumnElement[bool]) -> bool:
    sample = select(literal_column("1")).select_from(runs).where(condition).limit(_FEW).subquery()
    return connection.execute(select(func.count()).select_from(sample)).scalar_one() < _FEW


def _unindexed(name: str) -> ColumnElement[Any]:
    column = runs.c[name]
    return (
        column.concat(literal_column("''")) if isinstance(column.type, Text) else column + literal_column("0")
    )


def _sort_key(connection: Connection, names: list[str], run: int) -> list[Any]:
    if names == ["id"]:
        return [run]
    row = connection.execute(select(*(runs.c[name] for name in names)).where(runs.c.id == run)).first()
    if row is None:
        raise NotFound(f"there is no run {run} to continue after; start from the first page")
    return list(row)

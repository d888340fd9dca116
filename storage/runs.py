"""Find runs, and load what they stored."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

import msgspec
from msgspec.structs import replace
from sqlalchemy import ColumnElement, Connection, Select, false, func, null, select

from omegaplan.errors import NotFound
from omegaplan.model.instance import Instance
from omegaplan.model.scalars import storable
from omegaplan.schedules.schedule import Schedule, relative_gap
from storage.database import Database
from storage.instance_format import unpack_instance
from storage.records import LARGEST_ID, Run
from storage.schedule_format import decode_frame, unpack_schedule
from storage.tables import batches, instances, plans, runs, schedule_blocks

# Subqueries rather than a join, which would let SQLite start from the batches and sort all their runs.
_SUBMITTED_AT = select(batches.c.submitted_at).where(batches.c.id == runs.c.batch_id).scalar_subquery()
_HIDDEN = select(batches.c.id).where(batches.c.state.in_(["loading", "discarded"]))
_BOUND = func.coalesce(runs.c.lower_bound, runs.c.total_cost)
_SOURCES: dict[str, ColumnElement[Any]] = {
    "run": runs.c.id,
    "batch": runs.c.batch_id,
    "submitted_at": _SUBMITTED_AT,
    "optimal": runs.c.total_cost <= _BOUND,
    "lower_bound": _BOUND,
    "gap": null(),
    "cut_short": func.coalesce(runs.c.cut_short, false()),
}
_COLUMNS = [_SOURCES[field] if field in _SOURCES else runs.c[field] for field in Run.__struct_fields__]
VISIBLE_RUNS = select(*_COLUMNS).where(runs.c.batch_id.not_in(_HIDDEN))
_BY_NAME = "name:"


def fetch_runs(connection: Connection, query: Select[Any]) -> list[Run]:
    """Run a query made from `VISIBLE_RUNS`."""
    rows: Iterable[Sequence[Any]] = connection.execute(query)
    return [_completed(Run(*row)) for row in rows]


def _completed(run: Run) -> Run:
    variant = msgspec.json.decode(str(run.variant)) if run.variant else None
    gap = None if run.total_cost is None else relative_gap(run.total_cost, run.lower_bound or 0.0)
    return replace(run, variant=variant, gap=gap)


def find_run(database: Database, reference: int | str) -> Run:
    """The run with this id, or else the latest solved run with this name. `name:7` is only ever a name."""
    text = str(reference)
    with database.read() as connection:
        is_id = text.isascii() and text.isdigit() and len(text) < 20 and int(text) <= LARGEST_ID
        found = fetch_runs(connection, VISIBLE_RUNS.where(runs.c.id == int(text))) if is_id else []
        if not found and isinstance(reference, str) and text == storable(text):
            latest = (
                VISIBLE_RUNS.where(runs.c.name == text.removeprefix(_BY_NAME))
                .order_by(runs.c.id.desc())
                .limit(1)
            )
            # Only solved runs have a method. Asking by status would tempt the planner with a useless index.
            found = fetch_runs(connection, latest.where(runs.c.method.is_not(None)))
            for run in [] if found else fetch_runs(connection, latest):
                raise NotFound(
                    f"{text} has no solved run; its latest is run {run.run}, which is {run.status}"
                )
            if not found and connection.execute(select(plans.c.id).where(plans.c.name == text)).first():
                raise NotFound(f"{text} is a plan; `omegaplan history --plan {text}` lists its runs")
    if not found:
        raise NotFound(f"there is no run with the id or name {text}; `omegaplan history` lists the runs")
    return found[0]


def latest_in_plan(database: Database, plan: int, name: str) -> Run | None:
    """The last solved run with this name among a plan's batches."""
    in_plan = (runs.c.batch_id + 0).in_(select(batches.c.id).where(batches.c.plan_id == plan))
    query = VISIBLE_RUNS.where(runs.c.name == name, in_plan, runs.c.method.is_not(None))
    with database.read() as connection:
        found = fetch_runs(connection, query.order_by(runs.c.id.desc()).limit(1))
    return found[0] if found else None


def pages_of_batch(database: Database, batch: int, most_jobs: int = 20_000) -> Iterator[list[Run]]:
    """A batch's runs in input order, in pages small enough to load with their schedules."""
    after = 0
    while True:
        query = (
            VISIBLE_RUNS.where(runs.c.batch_id == batch, runs.c.id > after).order_by(runs.c.id).limit(1_000)
        )
        with database.read() as connection:
            found = fetch_runs(connection, query)
        if not found:
            return
        page: list[Run] = []
        jobs = 0
        for run in found:
            if page and jobs + (run.job_count or 0) > most_jobs:
                yield page
                page, jobs = [], 0
            page.append(run)
            jobs += run.job_count or 0
        yield page
        after = found[-1].run


def load_schedules(database: Database, wanted: Sequence[Run]) -> dict[int, Schedule]:
    """The schedules of those runs that are solved, by run."""
    solved = {run.run: run for run in wanted if run.method}
    query = select(schedule_blocks.c.run_id, schedule_blocks.c.jobs, schedule_blocks.c.frame).where(
        schedule_blocks.c.run_id.in_(solved)
    )
    with database.read() as connection:
        rows = connection.execute(
            query.order_by(schedule_blocks.c.run_id, schedule_blocks.c.first_position)
        ).all()
    return {
        run: unpack_schedule(solved[run], [(block.jobs, block.frame) for block in blocks])
        for run, blocks in groupby(rows, key=lambda row: row.run_id)
    }


def time_units(database: Database, wanted: Sequence[int]) -> dict[int, str | None]:
    """By run, for those with a frame."""
    query = select(schedule_blocks.c.run_id, schedule_blocks.c.frame).where(
        schedule_blocks.c.run_id.in_(wanted), schedule_blocks.c.frame.is_not(None)
    )
    with database.read() as connection:
        return {run: decode_frame(frame).time_unit for run, frame in connection.execute(query)}


def load_instances(database: Database, wanted: Sequence[Run]) -> dict[int, Instance | str]:
    """Each run's instance or, if that was rejected, the text that was submitted (empty for a table)."""
    query = (
        select(runs.c.id, runs.c.name, runs.c.rejected_text, instances.c.body)
        .outerjoin(instances, instances.c.id == runs.c.instance_id)
        .where(runs.c.id.in_([run.run for run in wanted]))
    )
    with database.read() as connection:
        rows = connection.execute(query).all()
    return {row.id: unpack_instance(row.name, row.body) if row.body else row.rejected_text for row in rows}

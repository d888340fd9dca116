"""Stored format 2: machines, given due dates, clock time, and schedules that are not proved optimal.

Every new column may be null, and null says what format 1 meant, so no stored row is touched.
"""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

JOB_NUMBERS = (
    *("resource", "setup", "start", "processing_time", "completion"),
    *("due_date", "window_start", "window_end", "earliness", "tardiness"),
)
JOB_TEXTS = ("machine", "start_at", "completion_at", "due_date_at")
NEW_COLUMNS: dict[str, dict[str, Any]] = {
    "chunks": {"progress": sa.Double},
    "runs": {
        "lower_bound": sa.Double,
        "cut_short": sa.Boolean,
        "late_count": sa.Integer,
        "expected_seconds": sa.Double,
    },
    "schedule_blocks": {"frame": sa.Text},
    "workers": {"format": sa.Integer},
}


def upgrade() -> None:
    is_sqlite = op.get_bind().dialect.name == "sqlite"
    if not is_sqlite:
        # Writers take these first, so none is left holding a table that is altered below.
        op.execute("LOCK TABLE ledger, chunks")
    _lock_out_format_1()
    for table, columns in NEW_COLUMNS.items():
        for name, kind in columns.items():
            op.add_column(table, sa.Column(name, kind))
    _replace_sqlite_view() if is_sqlite else _replace_postgresql_view()


def _lock_out_format_1() -> None:
    """A running worker or scheduler never looks at the format again, and would skip fields that it lacks.

    The worker names `process` when it claims, blames or reconciles, but not when it finishes the chunk
    in its hands. The scheduler names `retry_at` when it looks for plans. Both take a missing column
    for an outage, and wait.
    """
    op.execute("ALTER TABLE chunks RENAME COLUMN process TO process_id")
    op.execute("ALTER TABLE plans RENAME COLUMN retry_at TO next_try")


def _replace_sqlite_view() -> None:
    op.execute("DROP VIEW IF EXISTS scheduled_jobs")
    columns = [
        "coalesce(json_extract(job.value, '$[16]'), block.first_position + job.key) AS position",
        *(
            f"json_extract(job.value, '$[{at}]') AS {name}"
            for at, name in enumerate(("job", *JOB_NUMBERS, "attributes", *JOB_TEXTS))
        ),
    ]
    _define_view("CREATE", columns, "json_each(block.jobs) AS job")


def _replace_postgresql_view() -> None:
    """In place, so that grants on it and views built on it stay."""
    columns = [
        "coalesce((job.value ->> 16)::bigint, block.first_position + job.place - 1) AS position",
        "job.value ->> 0 AS job",
        *(f"(job.value ->> {at})::float8 AS {name}" for at, name in enumerate(JOB_NUMBERS, 1)),
        "nullif(job.value -> 11, 'null') AS attributes",
        *(f"job.value ->> {at} AS {name}" for at, name in enumerate(JOB_TEXTS, 12)),
    ]
    jobs = "jsonb_array_elements(block.jobs::jsonb) WITH ORDINALITY AS job (value, place)"
    _define_view("CREATE OR REPLACE", columns, jobs)


def _define_view(verb: str, columns: list[str], jobs: str) -> None:
    op.get_bind().exec_driver_sql(
        f"""{verb} VIEW scheduled_jobs AS
        SELECT runs.id AS run, runs.batch_id AS batch, runs.name, batches.submitted_at, {", ".join(columns)},
            coalesce(runs.lower_bound, runs.total_cost) >= runs.total_cost AS optimal,
            CASE WHEN runs.lower_bound < runs.total_cost
                THEN 1 - runs.lower_bound / runs.total_cost ELSE 0.0 END AS gap
        FROM runs
        JOIN batches ON batches.id = runs.batch_id AND batches.state = 'stored'
        JOIN schedule_blocks AS block ON block.run_id = runs.id
        CROSS JOIN {jobs}"""
    )

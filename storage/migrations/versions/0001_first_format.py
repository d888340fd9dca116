"""Stored format 1."""

import secrets
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

ID = sa.BigInteger().with_variant(sa.Integer, "sqlite")
TIME = sa.DateTime(timezone=True)
JOB_NUMBERS = (
    *("resource", "setup", "start", "processing_time", "completion"),
    *("due_date", "window_start", "window_end", "earliness", "tardiness"),
)


def upgrade() -> None:
    ledger = op.create_table("ledger", _key("identity", sa.Text), *_required(last_run=sa.BigInteger))
    op.bulk_insert(ledger, [{"identity": secrets.token_hex(6), "last_run": 0}])
    _create_plans()
    _create_batches()
    _create_runs()
    _create_work()
    if op.get_bind().dialect.name == "sqlite":
        _create_sqlite_view()
    else:
        _create_postgresql_view()
        # Floats hardly compress, so keep rows of a few kB whole and in line.
        for table in ("instances", "schedule_blocks", "omega_blocks"):
            op.execute(f"ALTER TABLE {table} SET (toast_tuple_target = 8160)")
        op.execute("ALTER TABLE omega_blocks ALTER COLUMN cells SET STORAGE EXTERNAL")


def _create_plans() -> None:
    op.create_table(
        "plans",
        _key("id", ID),
        *_required(name=sa.Text, state=sa.Text, source=sa.Text, cron=sa.Text, timezone=sa.Text),
        *_required(read_options=sa.Text, freeze=sa.Integer, carry_experience=sa.Boolean, next_slot=TIME),
        *_optional(retry_at=TIME),
        sa.UniqueConstraint("name"),
    )
    op.create_table(
        "plan_failures",
        _key("plan_id", ID),
        _key("slot", TIME),
        *_required(first_failed_at=TIME, failed_at=TIME, tries=sa.Integer, reason=sa.Text),
        *_required(after_batch=sa.BigInteger),
        sa.ForeignKeyConstraint(["plan_id"], ["plans.id"]),
    )


def _create_batches() -> None:
    op.create_table(
        "batches",
        _key("id", ID),
        *_required(state=sa.Text, token=sa.Text, lease_until=TIME),
        *_optional(key=sa.Text, digest=sa.LargeBinary),
        *_required(source=sa.Text, omega=sa.Text),
        *_optional(time_limit=sa.Double, plan_id=ID, slot=TIME),
        *_required(submitted_at=TIME),
        *_optional(finished_at=TIME),
        *_required(total=sa.BigInteger, solved=sa.BigInteger, failed=sa.BigInteger, cancelled=sa.BigInteger),
        sa.UniqueConstraint("token"),
        sa.UniqueConstraint("key"),
        sa.UniqueConstraint("plan_id", "slot"),
        sa.ForeignKeyConstraint(["plan_id"], ["plans.id"]),
        sqlite_autoincrement=True,
    )
    op.create_index("batches_by_state", "batches", ["state", "id"])
    op.create_table(
        "batch_tags",
        _key("batch_id", ID),
        _key("tag", sa.Text),
        sa.ForeignKeyConstraint(["batch_id"], ["batches.id"], ondelete="CASCADE"),
    )
    op.create_index("batch_tags_by_tag", "batch_tags", ["tag", "batch_id"])


def _create_runs() -> None:
    op.create_table(
        "instances",
        _key("id", ID, autoincrement=False),
        *_required(digest=sa.LargeBinary, body=sa.LargeBinary),
        sa.UniqueConstraint("digest"),
    )
    op.create_table(
        "runs",
        _key("id", ID, autoincrement=False),
        *_required(batch_id=sa.BigInteger, name=sa.Text, status=sa.Text),
        *_optional(instance_id=sa.BigInteger, objective=sa.Text, job_count=sa.Integer),
        *_optional(previous_run=sa.BigInteger, variant=sa.Text, method=sa.Text),
        *_optional(total_cost=sa.Double, schedule_cost=sa.Double, resource_cost=sa.Double),
        *_optional(change_cost=sa.Double, seconds=sa.Double, worker=sa.Text, version=sa.Text),
        *_optional(finished_at=TIME, error=sa.Text, rejected_text=sa.Text),
    )
    op.create_index("runs_by_batch", "runs", ["batch_id", "id"])
    for column in ("name", "status", "objective"):
        op.create_index(f"runs_by_{column}", "runs", [column, "id"])
    op.create_index("runs_by_instance", "runs", ["instance_id"])
    has_cost = sa.text("total_cost IS NOT NULL")
    op.create_index(
        "runs_by_cost", "runs", ["total_cost", "id"], sqlite_where=has_cost, postgresql_where=has_cost
    )
    op.create_table(
        "schedule_blocks",
        _key("run_id", sa.BigInteger),
        _key("first_position", sa.Integer),
        *_required(jobs=sa.Text),
    )
    op.create_table(
        "omega_blocks",
        _key("run_id", sa.BigInteger),
        _key("first_row", sa.Integer),
        *_required(cells=sa.LargeBinary),
    )


def _create_work() -> None:
    op.create_table(
        "chunks",
        _key("id", ID),
        *_required(batch_id=ID, priority=sa.Integer, attempts=sa.Integer, created_at=TIME, published_at=TIME),
        *_optional(token=sa.Text, lease_until=TIME, worker=sa.Text, process=sa.Integer),
        *_required(run_ids=sa.Text),
        sa.ForeignKeyConstraint(["batch_id"], ["batches.id"]),
        sqlite_autoincrement=True,
    )
    op.create_index("chunks_by_batch", "chunks", ["batch_id"])
    op.create_index("chunks_by_lease", "chunks", ["lease_until"])
    op.create_table(
        "workers", _key("name", sa.Text), *_required(concurrency=sa.Integer, version=sa.Text, seen_at=TIME)
    )


def _create_sqlite_view() -> None:
    numbers = [f"json_extract(job.value, '$[{at}]') AS {name}" for at, name in enumerate(JOB_NUMBERS, 1)]
    columns = [
        "block.first_position + job.key AS position",
        "json_extract(job.value, '$[0]') AS job",
        *numbers,
    ]
    _create_view([*columns, "json_extract(job.value, '$[11]') AS attributes"], "json_each(block.jobs) AS job")


def _create_postgresql_view() -> None:
    numbers = [f"(job.value ->> {at})::float8 AS {name}" for at, name in enumerate(JOB_NUMBERS, 1)]
    columns = ["block.first_position + job.place - 1 AS position", "job.value ->> 0 AS job", *numbers]
    jobs = "jsonb_array_elements(block.jobs::jsonb) WITH ORDINALITY AS job (value, place)"
    _create_view([*columns, "nullif(job.value -> 11, 'null') AS attributes"], jobs)


def _create_view(columns: list[str], jobs: str) -> None:
    op.get_bind().exec_driver_sql(
        f"""CREATE VIEW scheduled_jobs AS
        SELECT runs.id AS run, runs.batch_id AS batch, runs.name, batches.submitted_at, {", ".join(columns)}
        FROM runs
        JOIN batches ON batches.id = runs.batch_id AND batches.state = 'stored'
        JOIN schedule_blocks AS block ON block.run_id = runs.id
        CROSS JOIN {jobs}"""
    )


def _key(name: str, kind: Any, **options: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, primary_key=True, **options)


def _required(**kinds: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name, kind in kinds.items()]


def _optional(**kinds: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name, kind in kinds.items()]

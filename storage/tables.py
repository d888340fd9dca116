"""The schema. A change here needs a migration beside it."""

from datetime import UTC, datetime

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    UniqueConstraint,
    text,
)


class UtcTime(TypeDecorator[datetime]):
    """An aware time. SQLite keeps no zone, so every time goes in and comes out as UTC."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


# Only a column called INTEGER becomes SQLite's row id. It has 64 bits there all the same.
Id = BigInteger().with_variant(Integer, "sqlite")
metadata = MetaData()
FORMAT = 2

# One row. Its lock puts submissions, cancels, retries and prunes in line.
ledger = Table(
    "ledger",
    metadata,
    Column("identity", Text, primary_key=True),
    Column("last_run", BigInteger, nullable=False),
)

plans = Table(
    "plans",
    metadata,
    Column("id", Id, primary_key=True),
    Column("name", Text, nullable=False, unique=True),
    Column("state", Text, nullable=False),  # active, paused or removed
    Column("source", Text, nullable=False),
    Column("cron", Text, nullable=False),
    Column("timezone", Text, nullable=False),
    Column("read_options", Text, nullable=False),
    Column("freeze", Integer, nullable=False),
    Column("carry_experience", Boolean, nullable=False),
    Column("next_slot", UtcTime, nullable=False),
    Column("next_try", UtcTime),
)

plan_failures = Table(
    "plan_failures",
    metadata,
    Column("plan_id", Id, ForeignKey("plans.id"), primary_key=True),
    Column("slot", UtcTime, primary_key=True),
    Column("first_failed_at", UtcTime, nullable=False),
    Column("failed_at", UtcTime, nullable=False),
    Column("tries", Integer, nullable=False),
    Column("reason", Text, nullable=False),
    Column("after_batch", BigInteger, nullable=False),  # the plan's last batch at the time, or 0
)

batches = Table(
    "batches",
    metadata,
    Column("id", Id, primary_key=True),
    Column("state", Text, nullable=False),  # loading, stored or discarded; readers see only stored
    Column("token", Text, nullable=False, unique=True),
    Column("lease_until", UtcTime, nullable=False),
    Column("key", Text, unique=True),
    Column("digest", LargeBinary),
    Column("source", Text, nullable=False),
    Column("omega", Text, nullable=False),
    Column("time_limit", Double),
    Column("plan_id", Id, ForeignKey("plans.id")),
    Column("slot", UtcTime),
    Column("submitted_at", UtcTime, nullable=False),
    Column("finished_at", UtcTime),
    Column("total", BigInteger, nullable=False),
    Column("solved", BigInteger, nullable=False),
    Column("failed", BigInteger, nullable=False),
    Column("cancelled", BigInteger, nullable=False),
    UniqueConstraint("plan_id", "slot"),
    Index("batches_by_state", "state", "id"),
    sqlite_autoincrement=True,
)

batch_tags = Table(
    "batch_tags",
    metadata,
    Column("batch_id", Id, ForeignKey("batches.id", ondelete="CASCADE"), primary_key=True),
    Column("tag", Text, primary_key=True),
    Index("batch_tags_by_tag", "tag", "batch_id"),
)

# An instance takes the id of the first run that used it.
instances = Table(
    "instances",
    metadata,
    Column("id", Id, primary_key=True, autoincrement=False),
    Column("digest", LargeBinary, nullable=False, unique=True),
    Column("body", LargeBinary, nullable=False),
)

# Runs and their blocks have no foreign keys: checking them row by row would slow every batch.
runs = Table(
    "runs",
    metadata,
    Column("id", Id, primary_key=True, autoincrement=False),
    Column("batch_id", BigInteger, nullable=False),
    Column("name", Text, nullable=False),
    Column("status", Text, nullable=False),  # pending, solved, failed or cancelled
    Column("instance_id", BigInteger),
    Column("objective", Text),
    Column("job_count", Integer),
    Column("previous_run", BigInteger),
    Column("variant", Text),
    Column("method", Text),
    Column("total_cost", Double),
    Column("schedule_cost", Double),
    Column("resource_cost", Double),
    Column("change_cost", Double),
    Column("seconds", Double),
    Column("worker", Text),
    Column("version", Text),
    Column("finished_at", UtcTime),
    Column("error", Text),
    Column("rejected_text", Text),
    Column("lower_bound", Double),  # null for an exact method, whose bound is its cost
    Column("cut_short", Boolean),
    Column("late_count", Integer),  # null without given due dates
    Column("expected_seconds", Double),  # null where the job count tells
    Index("runs_by_batch", "batch_id", "id"),
    Index("runs_by_name", "name", "id"),
    Index("runs_by_status", "status", "id"),
    Index("runs_by_objective", "objective", "id"),
    Index("runs_by_instance", "instance_id"),
    Index(
        "runs_by_cost",
        "total_cost",
        "id",
        sqlite_where=text("total_cost IS NOT NULL"),
        postgresql_where=text("total_cost IS NOT NULL"),
    ),
)

schedule_blocks = Table(
    "schedule_blocks",
    metadata,
    Column("run_id", BigInteger, primary_key=True),
    Column("first_position", Integer, primary_key=True),
    Column("jobs", Text, nullable=False),
    Column("frame", Text),  # on a run's first block, if it has one
)

omega_blocks = Table(
    "omega_blocks",
    metadata,
    Column("run_id", BigInteger, primary_key=True),
    Column("first_row", Integer, primary_key=True),
    Column("cells", LargeBinary, nullable=False),
)

# Work still to do. A chunk's row goes in the transaction that stores its outcomes.
chunks = Table(
    "chunks",
    metadata,
    Column("id", Id, primary_key=True),
    Column("batch_id", Id, ForeignKey("batches.id"), nullable=False),
    Column("priority", Integer, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("created_at", UtcTime, nullable=False),
    Column("published_at", UtcTime, nullable=False),
    Column("token", Text),
    Column("lease_until", UtcTime),
    Column("worker", Text),
    Column("process_id", Integer),
    Column("run_ids", Text, nullable=False),
    Column("progress", Double),  # how many runs' worth its holder has done
    Index("chunks_by_batch", "batch_id"),
    Index("chunks_by_lease", "lease_until"),
    sqlite_autoincrement=True,
)

workers = Table(
    "workers",
    metadata,
    Column("name", Text, primary_key=True),
    Column("concurrency", Integer, nullable=False),
    Column("version", Text, nullable=False),
    Column("seen_at", UtcTime, nullable=False),
    Column("format", Integer),  # the stored format that it reads; null for the first
)

"""How much a page of history reads, counted rather than timed."""

import pytest
from sqlalchemy import event

import results
from tests.support.backends import on_postgresql
from tests.support.in_process import solve_queued
from tests.support.samples import small

RUNS = 30_000
_KEPT = "batch_id, status, instance_id, objective, job_count, method"


def rows_read(plan):
    """From the table of runs and its indexes."""
    is_of_runs = plan.get("Relation Name") == "runs" or plan.get("Index Name", "").startswith("runs")
    own = plan["Actual Loops"] * (plan["Actual Rows"] + plan.get("Rows Removed by Filter", 0))
    return is_of_runs * own + sum(map(rows_read, plan.get("Plans", ())))


@on_postgresql
@pytest.mark.parametrize("has_statistics", [False, True])
def test_a_page_of_a_large_batch_reads_little_of_it(site, has_statistics):
    site.submit(small(1), tags=["large"])
    solve_queued(site)
    site.sql("ALTER TABLE runs SET (autovacuum_enabled = false)")
    site.sql(
        f"INSERT INTO runs (id, name, total_cost, {_KEPT}) SELECT n, 'copy-' || n, n * 7919 % 10007, {_KEPT} "
        f"FROM generate_series(2, {RUNS}) AS n, runs"
    )
    if has_statistics:
        site.sql("ANALYZE runs")
    counts = []

    @event.listens_for(site.store.backend.engine, "before_cursor_execute")
    def count(_connection, cursor, statement, parameters, *_):
        if "FROM runs" in statement:
            cursor.execute(f"EXPLAIN (ANALYZE, FORMAT JSON) {statement}", parameters)
            counts.append(rows_read(cursor.fetchone()[0][0]["Plan"]))

    for wanted in (
        {"batch": 1, "status": "solved"},
        {"tag": "large", "status": "solved"},
        {"batch": 1, "objective": "total_completion", "sort": "cost"},
        {"batch": 1, "sort": "name"},
    ):
        assert len(results.history(**wanted, limit=20, database=site.database).runs) == 20
    assert 20 < max(counts) < RUNS / 4

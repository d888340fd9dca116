from datetime import UTC, datetime, timedelta

import pytest

import omegaplan
import results
from omegaplan import NotFound, UsageError
from tests.results.archive import HOSTILE, RUNS, TUESDAY, WINDOWS

pytestmark = pytest.mark.usefixtures("_configured")


def found(**query):
    return [run.run for run in results.history(**query).runs]


@pytest.mark.parametrize(
    ("query", "runs"),
    [
        ({"batch": 1}, [5, 4, 3, 2, 1]),
        ({"name": "shop"}, [6, 1]),
        ({"name": HOSTILE}, [5]),
        ({"name": "shop", "tag": "monday"}, [1]),
        ({"status": "failed"}, [4]),
        ({"objective": "makespan"}, [8]),
        ({"search": "EXAMPLE-2"}, [8, 3]),
        ({"search": "%"}, []),
        ({"name": "' OR 1=1 --\0"}, []),
        ({"plan": "nightly"}, [16, 15]),
        ({"min_cost": 389, "max_cost": 390}, [3]),
        ({"batch": 1, "sort": "cost"}, [1, 5, 3, 2]),
        ({"until": "2020-01-01"}, []),
    ],
)
def test_history_is_filtered(query, runs):
    assert found(**query) == runs


def test_a_day_counts_whole_and_a_moment_is_exact():
    submitted = results.status(2).submitted_at
    day = submitted.astimezone().date()
    assert found(name="shop", since=day, until=day)[0] == 6
    assert found(name="shop", since=submitted) == [6]
    assert found(name="shop", until=submitted) == [1]
    assert found(since=datetime.now(UTC) + timedelta(days=1)) == []


@pytest.mark.parametrize("sort", ["newest", "oldest", "cost", "-cost", "name"])
def test_pages_join_up_to_the_whole_list(sort):
    paged, page = [], results.history(sort=sort, limit=3)
    while paged.extend(page.runs) or page.next:
        page = results.history(sort=sort, limit=3, after=page.next)
    assert paged == results.history(sort=sort).runs
    assert len(paged) == (15 if "cost" in sort else 16)
    if "cost" in sort:
        assert paged == sorted(paged, key=lambda run: (run.total_cost, run.run), reverse=sort == "-cost")


@pytest.mark.parametrize("sort", ["cost", "-cost"])
def test_a_later_page_keeps_the_range_of_costs(sort):
    query = {"sort": sort, "min_cost": 30, "max_cost": 400}
    first, *others = found(**query)
    assert found(**query, after=first) == others != []
    assert found(**query, after=found(sort=sort)[0]) == [first, *others]


@pytest.mark.parametrize("query", [{"sort": "best"}, {"status": "done"}, {"since": "monday"}, {"limit": 0}])
def test_a_bad_query_is_refused(query):
    with pytest.raises(UsageError):
        results.history(**query)


def test_a_name_means_its_latest_solved_run():
    assert results.show("shop").schedule.to_dict() == omegaplan.solve(TUESDAY).to_dict()
    for unknown in ("ghost", 999, "9" * 30):
        with pytest.raises(NotFound):
            results.show(unknown)


def test_a_stored_schedule_and_instance_come_back_bit_for_bit():
    assert results.show(RUNS["windows"]).schedule.to_dict() == omegaplan.solve(WINDOWS).to_dict()
    assert results.instance(RUNS["windows"]).to_dict() == omegaplan.Instance(**WINDOWS).to_dict()


def test_a_job_is_followed_across_runs():
    records = results.job_history("lid", name="shop")
    assert [(record.run, record.position, record.completion) for record in records] == [
        (6, 1, 1.5),
        (1, 3, 8),
    ]


def test_the_sql_view_has_a_row_for_each_scheduled_job(archive):
    fields = ["position", "resource", "setup", "start", "completion", "window_start", "due_date", "tardiness"]
    rows = archive.sql(f"SELECT job, {', '.join(fields)} FROM scheduled_jobs WHERE run = 5 ORDER BY position")
    jobs = omegaplan.solve(WINDOWS).jobs
    assert rows == [pytest.approx((job.id, *(getattr(job, field) for field in fields))) for job in jobs]
    assert archive.sql("SELECT attributes ->> 'customer' FROM scheduled_jobs WHERE job = '=1+1'") == [
        ("@SUM(A1)",)
    ]

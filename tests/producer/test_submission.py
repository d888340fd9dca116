import math
from concurrent.futures import ThreadPoolExecutor

import pytest

import producer
import results
from omegaplan import Instance, InvalidInstance, Job, UsageError
from storage.chunking import MOST_RUNS
from tests.support.backends import on_sqlite
from tests.support.samples import fixed, small

BAD = fixed("bad", lid=-1)


def assert_nothing_stored(site):
    assert [site.sql(f"SELECT id FROM {table}") for table in ("batches", "runs", "instances", "chunks")] == [
        []
    ] * 4


def test_many_instances_share_a_chunk_and_a_large_one_has_its_own(site, valkey):
    site.submit([*small(MOST_RUNS + 200), *producer.generate(1, 900), *small(5, seed=1)])
    sizes = [run_ids.count(",") + 1 for (run_ids,) in site.sql("SELECT run_ids FROM chunks ORDER BY id")]
    assert sizes == [MOST_RUNS, 200, 1, 5]
    assert len(valkey.messages()) == 4


def test_the_same_jobs_are_stored_once_whatever_their_name(site):
    site.submit([fixed("a", x=1), fixed("b", x=1)])
    spelled_out = {"objective": {"kind": "total_completion", "weight": 1}, "truncation": 0}
    site.submit([fixed("c", x=1) | spelled_out, fixed("c", x=2)])
    assert site.sql("SELECT instance_id FROM runs ORDER BY id") == [(1,), (1,), (1,), (4,)]


def test_an_invalid_instance_is_stored_as_failed_and_retry_leaves_it(site):
    batch = site.submit(site.write("jobs.jsonl", [*small(1), BAD]))
    assert (batch.pending, batch.failed) == (1, 1)
    error = results.show(2, database=site.database).run.error
    assert error.endswith("jobs.jsonl, line 2, job lid, field base_time: -1 is negative; give 0 or more")
    assert producer.retry(batch, **site.urls).failed == 1


def test_strict_stores_nothing_even_if_the_fault_comes_late(site):
    with pytest.raises(InvalidInstance, match="nothing was stored"):
        site.submit([*small(4_100), BAD], strict=True)
    assert_nothing_stored(site)


def test_a_repeated_key_gives_the_first_batch_and_other_content_is_an_error(site):
    first = site.submit(small(3), key="monday")
    assert site.submit(small(3), key="monday") == first
    with pytest.raises(UsageError, match="belongs to batch 1, which has other content"):
        site.submit(small(4), key="monday")
    assert site.sql("SELECT count(*) FROM runs") == [(3,)]


def test_producers_that_race_with_one_key_get_one_batch(site):
    assert results.batches(database=site.database) == []
    with ThreadPoolExecutor(4) as pool:
        batches = list(pool.map(lambda _: site.submit(small(300), key="race").batch, range(4)))
    assert len(set(batches)) == 1
    assert site.sql("SELECT count(*) FROM runs") == site.sql("SELECT count(*) FROM instances") == [(300,)]


@on_sqlite
def test_code_never_travels_through_the_queue(site):
    site.submit(Instance([Job(time_function=lambda u: math.exp(-u), resource_cost=1)]))
    assert "code cannot travel" in results.show(1, database=site.database).run.error


@on_sqlite
@pytest.mark.parametrize(
    ("sources", "options", "message"),
    [
        ([], {}, "no instances"),
        (small(1), {"time_limit": 0}, "not a time limit"),
        (small(1), {"omega": "maybe"}, "use auto, always or never"),
        (small(1), {"tags": ["a\nb"]}, "not a tag"),
        (small(1), {"freeze": 1}, "add --previous RUN"),
        (small(1), {"previous": "ghost"}, "there is no run"),
    ],
)
def test_a_bad_request_stores_nothing(site, sources, options, message):
    with pytest.raises(UsageError, match=message):
        site.submit(sources, **options)
    assert_nothing_stored(site)

"""Stopping, limits and fairness, with real workers."""

import psutil
import pytest

import producer
import results
from omegaplan import Instance
from omegaplan.solver import choose
from storage.chunking import MOST_RUNS
from tests.support.backends import on_sqlite
from tests.support.samples import small
from tests.support.waiting import wait_until


def test_cancel_ends_a_solve_in_hand_and_retry_redoes_it(site):
    instances = small(30, waits=3)
    batch = site.submit(instances)
    site.worker(lease=2)
    process = site.wait_at_gate()
    cancelled = producer.cancel(batch, database=site.database)
    assert (cancelled.status, cancelled.cancelled, cancelled.pending) == ("cancelled", 30, 0)
    wait_until(lambda: not psutil.pid_exists(process), "the solve is ended")
    assert site.sql("SELECT count(*) FROM schedule_blocks") == [(0,)]
    site.open_gate()
    site.assert_one_right_outcome_each(producer.retry(batch, **site.urls), instances)


@on_sqlite
def test_a_time_limit_fails_only_the_slow_instance_and_retry_can_raise_it(site):
    instances = small(2, waits=1)
    batch = site.submit(instances, time_limit=1)
    site.worker()
    site.assert_one_right_outcome_each(batch, instances, failed={"waits"})
    assert "time limit of 1 s" in results.show(2, database=site.database).run.error
    site.open_gate()
    site.assert_one_right_outcome_each(producer.retry(batch, time_limit=60, **site.urls), instances)


@on_sqlite
def test_memory_is_checked_before_a_solve_starts(site):
    instances = [*small(3), *producer.generate(1, 150_000, model="fixed", seed=1)]
    batch, worker = site.submit(instances[:3]), site.worker()
    site.wait(batch)
    in_use = max(child.memory_info().rss for child in worker.children()) >> 20
    worker.terminate()
    worker.wait()
    batch = site.submit(instances)
    site.worker("--memory-limit", in_use + (choose(Instance(**instances[3])).memory_needed() >> 21))
    site.assert_one_right_outcome_each(batch, instances, failed={"fixed-1-1"})
    assert "the solve needs about" in results.show(7, database=site.database).run.error


@on_sqlite
@pytest.mark.parametrize("is_nearly_done", [True, False])
def test_sigterm_finishes_or_hands_back_the_work_in_hand(site, valkey, is_nearly_done):
    instances = small(5, waits=0)
    batch, worker = site.submit(instances), site.worker(lease=3600)
    site.wait_at_gate()
    worker.terminate()
    if is_nearly_done:
        site.open_gate()
    assert worker.wait(60) == 0
    assert site.sql("SELECT name FROM workers") == []
    if is_nearly_done:
        site.assert_one_right_outcome_each(batch, instances)
    else:
        assert site.sql("SELECT token, attempts FROM chunks") == [(None, 0)]
        assert len(valkey.messages()) == 1


@on_sqlite
def test_a_small_batch_overtakes_a_large_one(site):
    large = site.submit(
        [{"name": "waits" if at == 6_000 else "x", "jobs": [{"base_time": 1}]} for at in range(20_000)]
    )
    site.worker()
    site.wait_at_gate()
    urgent = site.submit(small(10))
    site.open_gate()
    finished_at = site.wait(urgent).finished_at
    site.wait(large)
    runs = results.history(batch=large, limit=20_000, database=site.database).runs
    assert sum(run.finished_at < finished_at for run in runs) == 3 * MOST_RUNS


@on_sqlite
def test_a_backlog_is_not_flooded_with_copies(site, valkey):
    site.submit(small(1, waits=0))
    site.worker(lease=1)
    site.wait_at_gate()
    for seed in range(5):
        site.submit(small(1, seed))
    site.sql("UPDATE chunks SET published_at = '2020-01-01 00:00:00'")
    [queue] = valkey.queues()
    valkey.client.rpop(queue)
    wait_until(lambda: len(valkey.messages()) == 5, "the lost message is sent again")
    rounds = set()
    wait_until(
        lambda: rounds.update(site.sql("SELECT seen_at FROM workers")) or len(rounds) > 3, "more rounds"
    )
    assert len(valkey.messages()) == 5

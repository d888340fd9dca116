"""The promise: an acknowledged instance ends as exactly one stored outcome, whatever is killed."""

import os
import resource
import signal
import sqlite3
import time
from contextlib import closing

import psutil
import pytest
from sqlalchemy import make_url

import producer
import results
from storage.chunking import MOST_RUNS
from tests.support.backends import on_postgresql, on_sqlite
from tests.support.proxy import Proxy
from tests.support.samples import small
from tests.support.waiting import wait_until


def submit_in_three(site):
    """Batches with a chunk each. A lone process finishes the first, and stops in the middle of the second."""
    groups = [small(20, seed=1), small(20, seed=2, waits=10), small(20, seed=3)]
    return [(site.submit(group), group) for group in groups]


def assert_all_right(site, submitted):
    for batch, instances in submitted:
        site.assert_one_right_outcome_each(batch, instances)


def test_a_killed_pool_process_loses_nothing_and_no_lease_has_to_run_out(site):
    submitted, worker = submit_in_three(site), site.worker(lease=3600)
    os.kill(site.wait_at_gate(), signal.SIGKILL)
    site.open_gate()
    assert_all_right(site, submitted)
    assert "batch=2 chunk=2 its process died" in worker.log
    assert worker.poll() is None


def test_a_killed_worker_loses_nothing(site):
    submitted, first = submit_in_three(site), site.worker(lease=1)
    site.wait_at_gate()
    first.signal_group(signal.SIGKILL)
    site.open_gate()
    second = site.worker(lease=2)
    assert_all_right(site, submitted)
    assert "ran out" in second.log


def test_a_worker_paused_past_its_lease_is_turned_away(site):
    instances = small(20, waits=10)
    batch, sleeper = site.submit(instances), site.worker(lease=1)
    site.wait_at_gate()
    with site.store.write():  # on SQLite, a writer paused in mid-transaction would hold everyone up
        sleeper.signal_group(signal.SIGSTOP)
    site.open_gate()
    other = site.worker(lease=2)
    site.wait(batch)
    sleeper.signal_group(signal.SIGCONT)
    sleeper.wait_for_log("turned away")
    site.assert_one_right_outcome_each(batch, instances)
    [(name,)] = site.sql("SELECT DISTINCT worker FROM runs")
    assert f":{other.pid}:" in name


def test_a_heartbeat_keeps_the_lease_through_a_long_solve(site):
    instances = small(5, waits=0)
    batch = site.submit(instances)
    site.worker(lease=4)
    site.wait_at_gate()
    [(token,)], renewals = site.sql("SELECT token FROM chunks"), set()
    wait_until(
        lambda: renewals.update(site.sql("SELECT lease_until FROM chunks")) or len(renewals) > 6, "renewed"
    )
    assert site.sql("SELECT token, attempts FROM chunks") == [(token, 1)]
    site.open_gate()
    site.assert_one_right_outcome_each(batch, instances)


@pytest.mark.parametrize("fault", ["restarted", "flushed"])
def test_the_same_worker_carries_on_when_the_broker_is_emptied(site, valkey, fault):
    submitted, worker = submit_in_three(site), site.worker()
    process = site.wait_at_gate()
    assert len(valkey.messages()) == 1
    if fault == "flushed":
        valkey.client.flushall()
    else:
        valkey.kill()
        worker.wait_for_log("cannot reach the broker")
        valkey.start()
    site.open_gate()
    assert_all_right(site, submitted)
    assert worker.poll() is None
    assert psutil.pid_exists(process)


@on_postgresql
def test_a_restart_of_postgresql_costs_no_attempt(site, postgres):
    submitted, worker = submit_in_three(site), site.worker(lease=2)
    site.wait_at_gate()
    postgres.crash()
    try:
        lease_end = time.monotonic() + 2
        site.open_gate()
        worker.wait_for_log("trying again")
        wait_until(lambda: time.monotonic() > lease_end, "the outage has outlasted the lease")
    finally:
        postgres.start()
    assert_all_right(site, submitted)
    assert "the chunk was" not in worker.log


@on_postgresql
def test_a_worker_that_starts_during_an_outage_waits_for_its_end(site, postgres):
    batch = site.submit(instances := small(5))
    postgres.crash()
    try:
        site.worker().wait_for_log("trying again")
    finally:
        postgres.start()
    site.assert_one_right_outcome_each(batch, instances)


@on_postgresql
def test_a_commit_that_succeeds_but_reports_an_error_is_not_applied_twice(site, postgres):
    steps = [b"INSERT INTO batches", b"COPY runs", b"SET state=", b"UPDATE chunks", b"COPY schedule_blocks"]
    instances = small(50)
    with Proxy(postgres.socket, lose_commit_of=steps) as proxy:
        url = f"postgresql://postgres@127.0.0.1:{proxy.port}/{make_url(site.database).database}"
        assert results.batches(database=site.database) == []
        batch = producer.submit(instances, database=url, broker=site.broker)
        site.worker(OMEGAPLAN_DATABASE_URL=url)
        site.assert_one_right_outcome_each(batch, instances)
        wait_until(lambda: not proxy.yet_to_lose, "each step has lost its answer")
    assert site.sql("SELECT count(*) FROM batches") == [(1,)]


def test_every_message_delivered_twice(site, valkey):
    instances = list(producer.generate(6, 450, model="fixed"))
    batch = site.submit(instances)
    for queue in valkey.queues():
        messages = valkey.client.lrange(queue, 0, -1)
        valkey.client.delete(queue)
        valkey.client.rpush(queue, *(message for message in messages for _ in range(2)))
    assert len(valkey.messages()) == 6
    worker = site.worker(concurrency=2)
    site.wait(batch)
    wait_until(lambda: not valkey.messages(), "the copies are taken too")
    worker.terminate()
    assert worker.wait() == 0
    site.assert_one_right_outcome_each(batch, instances)
    assert worker.log.count(" solved ") == 3


@pytest.mark.parametrize(("name", "reason"), [("kills", "killed"), ("exhausts", "ran out of memory")])
def test_one_deadly_instance_fails_alone_among_500(site, name, reason):
    instances = small(501, **{name: 321})
    batch, worker = site.submit(instances), site.worker(lease=2)
    site.assert_one_right_outcome_each(batch, instances, failed={name})
    assert reason in site.sql("SELECT error FROM runs WHERE status = 'failed'")[0][0]
    assert worker.poll() is None


def test_a_producer_killed_before_its_commit_leaves_no_batch(site):
    file = site.write("batch.jsonl", small(MOST_RUNS + 1))
    site.run("submit", file, "--key", "night", faulty=True, KILL_AT="before commit", status=-signal.SIGKILL)
    assert site.sql("SELECT count(*) FROM runs") == [(MOST_RUNS + 1,)]
    assert results.batches(database=site.database) == results.history(database=site.database).runs == []

    site.sql("UPDATE batches SET lease_until = submitted_at")
    site.worker()
    wait_until(lambda: not site.sql("SELECT id FROM batches"), "the remains are swept away")
    for table in ("runs", "instances", "chunks", "schedule_blocks", "omega_blocks"):
        assert site.sql(f"SELECT count(*) FROM {table}") == [(0,)]
    instances = small(5)
    site.assert_one_right_outcome_each(site.submit(instances, key="night"), instances)


def test_a_producer_killed_just_after_its_commit_leaves_a_whole_batch(site, valkey):
    instances = small(50)
    file = site.write("batch.jsonl", instances)
    site.run("submit", file, "--key", "night", faulty=True, KILL_AT="after commit", status=-signal.SIGKILL)
    assert valkey.messages() == []
    site.worker()
    site.assert_one_right_outcome_each(1, instances)
    assert site.submit(file, key="night").batch == 1


@on_sqlite
def test_a_locked_database_only_delays_the_outcome(site):
    submitted, worker = submit_in_three(site), site.worker(lease=2)
    site.wait_at_gate()
    with closing(sqlite3.connect(site.home / "omegaplan.db", timeout=60)) as intruder:
        intruder.execute("BEGIN IMMEDIATE")
        site.open_gate()
        worker.wait_for_log("locked")
    assert_all_right(site, submitted)
    assert "the chunk was" not in worker.log


@on_sqlite
@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="only Linux can limit another process")
def test_a_full_disk_only_delays_the_outcome(site):
    submitted, worker = submit_in_three(site), site.worker(lease=2)
    process = site.wait_at_gate()
    # The log is still below this size, and the database's files are far above it.
    resource.prlimit(process, resource.RLIMIT_FSIZE, (16_000, resource.RLIM_INFINITY))
    site.open_gate()
    worker.wait_for_log("trying again")
    assert site.sql("SELECT solved FROM batches WHERE id = 2") == [(0,)]
    resource.prlimit(process, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    assert_all_right(site, submitted)


@on_postgresql
def test_a_read_only_database_only_delays_the_outcome(site, postgres):
    def set_read_only(value):
        name = make_url(site.database).database
        postgres.administer(f"ALTER DATABASE {name} SET default_transaction_read_only = {value}")
        postgres.administer(
            f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{name}'"
        )

    submitted, worker = submit_in_three(site), site.worker(lease=2)
    site.wait_at_gate()
    set_read_only("on")
    site.open_gate()
    worker.wait_for_log("read-only transaction")
    set_read_only("off")
    assert_all_right(site, submitted)
    assert "the chunk was" not in worker.log

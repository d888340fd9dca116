"""A search in a batch: how it is queued, followed, limited and stopped."""

import pytest

import omegaplan
import producer
import results
from cli import stalls
from storage.leases import claim_chunk
from tests.support.backends import on_sqlite
from tests.support.in_process import solve_queued
from tests.support.samples import orders, small
from tests.support.waiting import wait_until

ENDLESS = orders(1, 200, effort=1000)


@pytest.fixture(scope="module", autouse=True)
def _compiled():
    """Once, here, and not by each worker."""
    omegaplan.solve(orders(1)[0])


@on_sqlite
def test_long_searches_get_chunks_of_their_own_and_on_retry_too(site):
    batch = site.submit([*orders(2, 60), *small(3)])
    queued = site.sql("SELECT run_ids FROM chunks ORDER BY id")
    assert queued == [("[1]",), ("[2]",), ("[3,4,5]",)]
    producer.retry(producer.cancel(batch, database=site.database), **site.urls)
    assert site.sql("SELECT run_ids FROM chunks ORDER BY id") == queued


def test_searched_and_exact_runs_share_a_chunk_and_keep_their_own_claims(site):
    instances = [*small(1), *orders(2, 30, effort=0.02), *small(1, seed=1)]
    batch = site.submit(instances)
    assert len(site.sql("SELECT id FROM chunks")) == 1
    solve_queued(site)
    site.assert_one_right_outcome_each(batch, instances)
    runs = results.history(sort="oldest", database=site.database).runs
    assert [run.optimal for run in runs] == [True, False, False, True]
    assert runs[1].seconds != runs[2].seconds
    for run, instance in zip(runs, instances, strict=True):
        solved = omegaplan.solve(instance)
        assert results.show(run, database=site.database).schedule.to_dict() == solved.to_dict()
        assert (run.lower_bound, run.gap) == (solved.lower_bound, solved.gap)
    claims = site.sql("SELECT DISTINCT run, optimal, gap FROM scheduled_jobs ORDER BY run")
    assert claims == [(run.run, run.optimal, run.gap) for run in runs]


@on_sqlite
def test_a_time_limit_keeps_the_best_schedule_and_says_so(site):
    site.submit(ENDLESS, time_limit=0.2)
    solve_queued(site)
    result = results.show(1, database=site.database)
    assert (result.run.status, result.run.cut_short, result.run.optimal) == ("solved", True, False)
    assert "cut short by the time limit" in repr(result)
    assert len(result.schedule) == 200


@on_sqlite
def test_progress_moves_and_cancel_and_sigterm_stop_a_search_in_its_process(site):
    batch, worker = site.submit(ENDLESS), site.worker(lease=3600)

    def progress():
        return results.status(batch, database=site.database).progress

    first = wait_until(progress, "the search reports")
    wait_until(lambda: first < progress() < 1, "it reports more")
    [(process,)] = site.sql("SELECT process_id FROM chunks")
    producer.cancel(batch, database=site.database)
    worker.wait_for_log("turned away")

    assert producer.retry(batch, **site.urls).progress == 0
    wait_until(progress, "the search starts again")
    assert site.sql("SELECT process_id FROM chunks") == [(process,)]
    worker.terminate()
    assert worker.wait(60) == 0
    assert site.sql("SELECT token, attempts, progress FROM chunks") == [(None, 0, None)]


@on_sqlite
def test_a_batch_in_hand_is_not_called_waiting(site, monkeypatch):
    said = []
    monkeypatch.setattr(stalls, "note", said.append)
    for name in ("GRACE_SECONDS", "_LOOK_EVERY_SECONDS"):
        monkeypatch.setattr(stalls, name, 0)
    in_hand, behind = site.submit(ENDLESS), site.submit(small(1))
    claim_chunk(site.store, 1, "token", "worker", 1, lease=60)
    for batch in (in_hand, behind):
        notes = stalls.StallNotes(site.store)
        notes.observe(batch)
        notes.observe(batch)
    assert [line.partition(" is waiting")[0] for line in said] == ["note: batch 2"]

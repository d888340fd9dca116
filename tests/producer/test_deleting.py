import json

import pytest

import producer
import results
from omegaplan import NotFound
from storage.leases import claim_chunk
from storage.outcomes import finish_chunk
from tests.support.backends import on_sqlite
from tests.support.in_process import invoke, solve_queued
from tests.support.samples import fixed, small

TABLES = ("batches", "batch_tags", "runs", "instances", "schedule_blocks", "omega_blocks", "chunks")


def rows(site):
    return [site.sql(f"SELECT count(*) FROM {table}")[0][0] for table in TABLES]


def test_a_batch_goes_whole_but_for_what_another_shares(site):
    solved = site.submit(small(3), key="k", tags=["wrong"])
    solve_queued(site)
    pending = site.submit(small(1))
    assert producer.delete(solved, dry_run=True, database=site.database).runs == 3
    assert rows(site) == [2, 1, 4, 3, 3, 3, 1]
    producer.delete(solved, database=site.database)
    assert rows(site) == [1, 0, 1, 1, 0, 0, 1]
    producer.delete(pending, database=site.database)
    assert rows(site) == [0] * 7
    assert site.submit(small(2), key="k").batch == 3
    with pytest.raises(NotFound):
        producer.delete(solved, database=site.database)


def test_a_run_leaves_its_batch_with_the_right_counts_and_the_last_takes_it_along(site):
    batch = site.submit([fixed("a", x=1), fixed("b", x=1), fixed("bad", x=-1)], tags=["t"])
    solve_queued(site)
    finished_at = results.status(batch, database=site.database).finished_at
    for run, counts in (("a", (2, 1, 1)), (3, (1, 1, 0))):
        producer.delete_run(run, database=site.database)
        now = results.status(batch, database=site.database)
        assert ((now.total, now.solved, now.failed), now.finished_at) == (counts, finished_at)
    assert results.verify("b", database=site.database)
    producer.delete_run("b", database=site.database)
    assert rows(site) == [0] * 7


def test_a_run_that_a_worker_holds_is_not_stored_after_all(site):
    batch = site.submit(instances := small(12))
    claim = claim_chunk(site.store, 1, "token", "worker", 1, 30)
    producer.delete_run(1, database=site.database)
    assert not finish_chunk(site.store, claim, "worker", [], {})
    solve_queued(site)
    site.assert_one_right_outcome_each(batch, instances[1:])


def test_a_plan_goes_back_to_its_schedule_before(site):
    def fire(**times):
        site.write_settled("shop.jsonl", [fixed("shop", **times)])
        batch = producer.run_plan("shop", **site.urls)
        solve_queued(site)
        return batch

    producer.add_plan("shop", site.folder / "shop.jsonl", "0 2 * * *", freeze=1, database=site.database)
    oldest, right, wrong = fire(a=1), fire(a=9, b=2), fire(b=1)
    assert producer.delete(oldest, database=site.database).plan is None
    assert producer.delete(wrong, database=site.database).plan == "shop"
    assert results.plans(database=site.database)[0].last_batch.batch == right.batch
    fire(a=9, b=2)
    current = results.show("shop", database=site.database)
    assert (current.run.previous_run, current.schedule.order) == (2, ["a", "b"])


@on_sqlite
def test_the_command_asks_first(site):
    site.submit(small(3))
    for answer in ("", "n\n", "\n"):
        refused = invoke(site, "delete", 1, stdin=answer)
        assert (refused.exit_code, "batch 1 (Python) with 3 runs" in refused.stderr) == (1, True)
    assert invoke(site, "delete").exit_code == invoke(site, "delete", 1, "--run", 1).exit_code == 2
    assert json.loads(invoke(site, "delete", "--run", 2, "--yes", "--json").stdout)["run"] == 2
    assert "Deleted batch 1 (Python) with 2 runs." in invoke(site, "delete", 1, stdin="y\n").stdout
    assert rows(site) == [0] * 7


@on_sqlite
def test_a_replan_whose_run_is_deleted_meanwhile_says_so(site):
    first = site.submit(fixed("shop", a=1))
    solve_queued(site)

    def lists():
        producer.delete(first, database=site.database)
        yield fixed("shop", a=2)

    with pytest.raises(NotFound, match="run 1 was deleted"):
        producer.submit(lists(), previous="shop", **site.urls)
    assert results.batches(database=site.database) == []

"""What a user is told decides whether a batch is submitted twice."""

import pytest

import producer
import results
from omegaplan import Unavailable, UsageError
from producer.entries import read_entries
from producer.replanning import against_run
from producer.submission import Terms, store_batch
from storage.upload import Upload
from tests.support.backends import on_sqlite
from tests.support.in_process import invoke, solve_queued
from tests.support.samples import fixed, small
from worker.dispatch import Broker

pytestmark = on_sqlite
TUESDAY = fixed("shop", a=5, b=2, c=1) | {"move_cost": 0.1}


def fail(*_, **__):
    raise TypeError("unforeseen")


@pytest.fixture
def monday(site):
    batch = site.submit(fixed("shop", a=1, b=2))
    solve_queued(site)
    return batch


def test_a_key_covers_what_was_given_and_not_what_was_derived(site, monday):
    first = site.submit(TUESDAY, previous="shop", key="k").batch
    solve_queued(site)
    assert site.submit(TUESDAY, previous="shop", key="k").batch == first
    for other in ({"previous": "shop", "freeze": 1}, {"previous": 2}, {}):
        with pytest.raises(UsageError, match="use a new key"):
            site.submit(TUESDAY, key="k", **other)
    with pytest.raises(UsageError, match="use a new key"):
        site.submit(TUESDAY | {"move_cost": 1}, previous="shop", key="k")


def test_a_repeat_does_not_need_the_run_that_it_started_from(site, monday):
    first = site.submit(TUESDAY, previous=1, key="k")
    producer.delete(monday, database=site.database)
    assert site.submit(TUESDAY, previous=1, key="k") == first


def test_a_key_that_was_stored_for_the_derived_instances_still_holds(site, monday):
    derived = against_run(read_entries([TUESDAY], None), site.store, 1, 0, False)
    first = store_batch(derived, Terms("Python", "k"), site.store, Broker(site.store, site.broker))
    assert site.submit(TUESDAY, previous=1, key="k") == first


def test_no_trouble_with_the_broker_undoes_a_submission(site, monkeypatch, caplog):
    monkeypatch.setattr(Broker, "publish", fail)
    assert site.submit(small(1)).total == 1
    assert "batch 1 is stored" in caplog.text


@pytest.mark.parametrize(("step", "flags"), [("print_batch", []), ("wait", ["--wait"])])
def test_an_error_after_the_commit_says_that_the_batch_is_stored(site, monkeypatch, step, flags):
    monkeypatch.setattr(f"cli.following.{step}", fail)
    error = invoke(site, "submit", site.write("a.jsonl", small(1)), *flags).exception
    assert (type(error), str(error).startswith("batch 1 is stored")) == (Unavailable, True)


def test_a_commit_that_was_never_answered_is_reported_as_in_doubt(site, monkeypatch):
    def seal_unanswered(*arguments, seal=Upload.seal):
        seal(*arguments)
        raise Unavailable("the connection was cut")

    monkeypatch.setattr(Upload, "seal", seal_unanswered)
    monkeypatch.setattr("producer.submission.patiently", lambda action: action())
    with pytest.raises(Unavailable, match="batch 1 may be stored"):
        site.submit(small(1))
    assert results.status(1, database=site.database).total == 1

import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest

import producer
import results
from omegaplan import Instance, NotFound, UsageError
from producer import ReadOptions
from producer.scheduler import fire_due_plans
from producer.settled import read_settled
from storage.plans import get_plan, set_plan_state
from tests.support import brute_force
from tests.support.backends import on_sqlite
from tests.support.samples import fixed
from tests.support.waiting import wait_until
from worker.dispatch import Broker

JOBS = {job["id"]: job for job in next(producer.generate(1, 12, model="mixed", seed=5))["jobs"]}
SETTINGS = {"name": "shop", "truncation": 0.5, "setup_rate": 0.1}
MOVE_COST = 25


def october(day, hour, minute=0):
    return datetime(2036, 10, day, hour, minute, tzinfo=UTC)


def save(file, text):
    file.write_text(text)
    os.utime(file, (0, 0))
    return file


def add_plan(site, file, due, cron="30 2 * * *", **options):
    producer.add_plan("shop", file, cron, timezone="Europe/Berlin", database=site.database, **options)
    set_plan_state(site.store, get_plan(site.store, "shop"), "active", due)


def two_schedulers(site, now):
    """The batches that they fire between them."""
    broker = Broker(site.store, site.broker)
    with ThreadPoolExecutor(2) as pool:
        rounds = pool.map(lambda _: fire_due_plans(site.store, broker, now), range(2))
    return [batch for fired in rounds for batch in fired]


def derived(ids, last_order, experience):
    """The night's instance, as the rules of replanning state it."""
    ranks = {job: rank for rank, job in enumerate((job for job in last_order if job in ids), 1)}
    jobs = [JOBS[job] | ({"previous_position": ranks[job]} if job in ranks else {}) for job in ids]
    jobs = [job | ({"pinned_position": 1} if job.get("previous_position") == 1 else {}) for job in jobs]
    return SETTINGS | {"jobs": jobs, "move_cost": MOVE_COST, "experience": experience}


def test_a_week_of_nights(site):
    """02:30 in Berlin is 00:30 UTC until the clocks go back on the 26th, when it comes twice."""
    site.worker()
    file, url = site.folder / "shop.json", site.database
    options = ReadOptions(overrides={"move_cost": MOVE_COST})
    add_plan(site, file, october(23, 0, 30), options=options, freeze=1, carry_experience=True)
    arrivals, order, experience = iter(JOBS), [], 0

    def night(now, slot, finished, arrived):
        nonlocal order, experience
        ids = sorted([*order[finished:], *(next(arrivals) for _ in range(arrived))])
        site.write_settled(file.name, [SETTINGS | {"jobs": [JOBS[job] for job in ids]}])
        [batch] = two_schedulers(site, now)
        assert (site.wait(batch).solved, batch.slot) == (1, slot)
        experience += finished
        expected, schedule = derived(ids, order, experience), results.show("shop", database=url).schedule
        assert results.instance("shop", database=url).to_dict() == Instance(**expected).to_dict()
        assert schedule.total_cost == pytest.approx(brute_force.least_cost(expected), rel=1e-7)
        assert not get_plan(site.store, "shop").stale
        assert two_schedulers(site, now + timedelta(minutes=1)) == []
        order = schedule.order

    assert two_schedulers(site, october(23, 0, 29)) == []
    night(october(23, 0, 30), october(23, 0, 30), finished=0, arrived=4)
    night(october(24, 0, 31), october(24, 0, 30), finished=1, arrived=2)
    night(october(25, 0, 30), october(25, 0, 30), finished=2, arrived=1)
    night(october(26, 0, 30), october(26, 0, 30), finished=0, arrived=1)
    assert two_schedulers(site, october(26, 1, 30)) == []

    # Nothing runs for the 27th and the 28th. One batch makes up for both.
    night(october(28, 9), october(28, 1, 30), finished=3, arrived=2)

    save(file, '{"jobs": [')
    assert two_schedulers(site, october(29, 1, 30)) == two_schedulers(site, october(29, 1, 31)) == []
    plan = get_plan(site.store, "shop")
    assert (plan.stale, plan.failure.tries, "shop.json" in plan.stale_reason) == (True, 2, True)
    assert results.show("shop", database=url).schedule.order == order
    night(october(29, 1, 32), october(29, 1, 30), finished=1, arrived=2)
    assert site.sql("SELECT count(*), count(DISTINCT slot) FROM batches") == [(6, 6)]


def test_a_real_scheduler_fires_once_through_a_real_worker_after_another_was_killed_in_mid_firing(site):
    instance = fixed("shop", lid=5, box=2)
    add_plan(site, site.write_settled("shop.json", [instance]), october(1, 0).replace(year=2020), "0 0 1 1 *")
    killed = site.start("scheduler", faulty=True, KILL_AT="before commit")
    assert killed.wait(60) == -signal.SIGKILL
    site.sql("UPDATE plans SET next_try = next_slot")
    schedulers = [site.start("scheduler") for _ in range(2)]
    site.worker()
    [batch] = wait_until(lambda: results.batches(database=site.database), "the plan fires")
    site.assert_one_right_outcome_each(batch, [instance])
    for scheduler in schedulers:
        scheduler.wait_for_log("ready")
        scheduler.terminate()
        assert scheduler.wait(60) == 0
    assert len(results.batches(database=site.database)) == 1


def test_a_scheduler_that_outlives_its_claim_cannot_fire_the_slot_again(site, monkeypatch):
    add_plan(site, site.write_settled("shop.json", [fixed("shop", a=1)]), october(23, 0, 30))
    both_have_claimed = threading.Barrier(2)
    monkeypatch.setattr("producer.scheduler.claim_firing", lambda *_: both_have_claimed.wait() >= 0)
    assert len(two_schedulers(site, october(23, 0, 30))) == 1
    assert site.sql("SELECT count(*) FROM runs") == [(1,)]


@on_sqlite
@pytest.mark.parametrize(
    ("content", "reason"), [(None, "no such file"), ("", "empty"), ("\0\1\2", "shop.csv")]
)
def test_a_bad_file_is_a_recorded_failure_that_is_tried_for_some_hours(site, content, reason):
    file = site.folder / "shop.csv"
    add_plan(site, file if content is None else save(file, content), october(23, 0, 30))
    for hour in (1, 2, 8, 9):
        assert two_schedulers(site, october(23, hour)) == []
    plan = get_plan(site.store, "shop")
    assert (plan.failure.tries, plan.next_firing) == (3, october(24, 0, 30))
    assert reason in plan.stale_reason.lower()


@on_sqlite
def test_a_file_that_is_still_changing_is_no_batch(site):
    file, done = site.folder / "shop.csv", threading.Event()
    add_plan(site, save(file, "id,time\n"), october(23, 0, 30))

    def keep_writing():
        with file.open("a", buffering=1) as stream:
            while stream.write(f"J{stream.tell()},1\n") and not done.wait(0.01):
                pass

    with ThreadPoolExecutor() as pool:
        pool.submit(keep_writing)
        wait_until(lambda: file.stat().st_mtime, "the writing begins")
        try:
            with pytest.raises(UsageError, match="still changing"):
                producer.run_plan("shop", **site.urls)
        finally:
            done.set()
    assert site.sql("SELECT id FROM batches") == []


@on_sqlite
def test_a_stale_plan_shows_everywhere(site):
    add_plan(site, site.folder / "gone.csv", october(23, 0, 30))
    two_schedulers(site, october(23, 1))
    assert "STALE" in site.run("plan", "list").stdout
    assert "shop is stale" in site.run("doctor", "--check", "plans", status=1).stdout
    with site.serve() as client:
        assert 'omegaplan_plan_stale{plan="shop"} 1.0' in client.get("/metrics").text
        assert all("is stale" in client.get(page).text for page in ("/", "/plans", "/plans/shop"))


def test_pause_resume_and_remove_keep_the_history(site):
    file, url = site.write_settled("shop.json", [fixed("shop", a=1)]), site.database
    add_plan(site, file, october(23, 0, 30))
    with pytest.raises(UsageError, match="already"):
        add_plan(site, file, october(23, 0, 30))
    assert producer.pause_plan("shop", database=url).next_firing is None
    assert two_schedulers(site, october(24, 0)) == []
    assert producer.resume_plan("shop", database=url).next_firing > datetime.now(UTC)
    assert len(two_schedulers(site, october(24, 0))) == 1
    producer.remove_plan("shop", database=url)
    assert two_schedulers(site, october(26, 0)) == results.plans(database=url) == []
    assert len(results.history(plan="shop", database=url).runs) == 1
    with pytest.raises(NotFound):
        producer.run_plan("shop", **site.urls)


@on_sqlite
def test_a_late_firing_reads_its_file_as_of_its_slot(site, monkeypatch):
    moments = []
    monkeypatch.setattr(
        "producer.plans.read_settled",
        lambda source, options: moments.append(options.now) or read_settled(source, options),
    )
    add_plan(site, site.write_settled("shop.jsonl", [fixed("shop", a=1)]), october(1, 0, 30))
    fire_due_plans(site.store, Broker(site.store, site.broker), october(1, 23))
    assert [moment.isoformat() for moment in moments] == ["2036-10-01T02:30:00+02:00"]

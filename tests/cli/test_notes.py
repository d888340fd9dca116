"""Commands say why nothing happens."""

import pytest

import producer
import results
from cli import stalls
from omegaplan import UsageError
from storage.fleet import check_in
from storage.leases import claim_chunk
from tests.support.backends import on_sqlite
from tests.support.in_process import invoke, solve_queued
from tests.support.samples import fixed, small

pytestmark = on_sqlite


@pytest.fixture
def _impatient(monkeypatch):
    for name in ("GRACE_SECONDS", "_LOOK_EVERY_SECONDS", "_WATCH_SECONDS"):
        monkeypatch.setattr(stalls, name, 0)


@pytest.mark.usefixtures("_impatient")
def test_a_wait_that_makes_no_progress_gives_each_reason_once(site, valkey, monkeypatch):
    events = [
        lambda: valkey.client.config_set("maxmemory", 1),
        lambda: valkey.client.config_set("maxmemory", 0),
        lambda: check_in(site.store, "worker", 1),
        lambda: site.submit(small(1)) and claim_chunk(site.store, 2, "token", "worker", 1, 30),
        lambda: None,
        lambda: producer.cancel(1, database=site.database),
    ]

    def wait(batch, progress):
        return producer.wait(batch, progress=lambda now: (progress(now), events and events.pop(0)()))

    monkeypatch.setattr("cli.following.wait", wait)
    said = invoke(site, "submit", site.write("a.jsonl", small(1)), "--wait").stderr
    notes = [line for line in said.splitlines() if "is waiting: " in line]
    reasons = ["refuses work", "no worker is live", "take no work", "are busy"]
    assert all(reason in line for reason, line in zip(reasons, notes, strict=True))


@pytest.mark.usefixtures("_impatient")
def test_doctor_finds_live_workers_that_take_no_work(site):
    site.submit(small(1))
    site.submit(small(1))
    check_in(site.store, "worker", 1)
    assert "take no work" in invoke(site, "doctor", "--check", "backlog").output
    claim_chunk(site.store, 1, "token", "worker", 1, 30)
    assert invoke(site, "doctor", "--check", "backlog").exit_code == 0


@pytest.mark.parametrize("command", ["solve", "evaluate", "submit", "sweep --no-wait --set truncation=0.5,1"])
def test_a_move_cost_without_positions_gets_one_note(site, command):
    file = site.write("a.jsonl", [fixed("a", x=1), fixed("b", x=1)])
    assert invoke(site, *command.split(), file, "--move-cost", 1).stderr.count("move cost does nothing") == 1
    placed = site.write("b.jsonl", [{"jobs": [{"base_time": 1, "previous_position": 1}]}])
    assert invoke(site, *command.split(), placed, "--move-cost", 1).stderr == ""


def test_a_move_cost_against_a_run_gets_no_note(site):
    site.submit(file := site.write("a.jsonl", [fixed("a", x=1)]))
    solve_queued(site)
    assert invoke(site, "solve", file, "--move-cost", 1, "--previous", 1).stderr == ""


def test_a_paused_plan_is_not_stale(site):
    producer.add_plan("shop", site.folder / "missing.csv", "0 2 * * *", database=site.database)
    with pytest.raises(UsageError):
        producer.run_plan("shop", **site.urls)
    assert not producer.pause_plan("shop", database=site.database).stale
    assert producer.resume_plan("shop", database=site.database).stale


@pytest.mark.parametrize("objective", ["makespn", "tadc+makespn"])
def test_a_misspelt_objective_is_not_an_empty_history(site, objective):
    with pytest.raises(UsageError, match="did you mean makespan"):
        results.history(objective=objective, database=site.database)


@pytest.mark.parametrize("command", ["", "run", "plot", "plan", "plan add", "db upgrade"])
def test_help_names_no_python_type(site, command):
    shown = invoke(site, *command.split(), "--help").stdout
    assert ("--help" in shown, "<bool>" in shown, "<list" in shown) == (True, False, False)


def test_replanning_jobs_that_have_no_ids_gets_a_note(site):
    site.submit(file := site.write("a.jsonl", [{"jobs": [{"base_time": 1}]}]))
    solve_queued(site)
    assert "by their place in the list" in invoke(site, "solve", file, "--previous", 1).stderr

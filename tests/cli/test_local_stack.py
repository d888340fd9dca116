"""With nothing configured: SQLite, the embedded broker, and workers that the command starts itself."""

import os
import pty
import shutil
import signal
import stat
import subprocess
from contextlib import closing, suppress

import httpx
import numpy as np
import pytest

import omegaplan
import producer
import results
from tests.support.installation import COMMAND, Installation
from tests.support.samples import CASE_FILES, PAPER, expected_costs, fixed, read_lines, small
from tests.support.servers import free_port
from tests.support.waiting import wait_until


def test_run_matches_every_case_and_leaves_no_process(laptop):
    (laptop.folder / "worker.py").write_text("raise SystemExit('a file of the user was imported')")
    [batch] = laptop.json("run", *CASE_FILES)
    assert (batch["status"], batch["total"], batch["solved"], batch["pending"]) == ("done", 123, 123, 0)
    assert laptop.living_processes() == []
    laptop.run("export", batch["batch"], "-o", "out.jsonl")
    costs = {result["name"]: result["total_cost"] for result in read_lines(laptop.folder / "out.jsonl")}
    assert costs == pytest.approx(expected_costs(), rel=1e-9)


def test_ten_thousand_instances_are_read_back_with_no_service_running(laptop):
    laptop.run("generate", "--count", 10_000, "--jobs", 5, "--seed", 3, "-o", "many.jsonl")
    assert laptop.run("run", "many.jsonl").stdout.endswith("batch 1 is done: 10,000 solved\n")
    assert laptop.living_processes() == []
    last = read_lines(laptop.folder / "many.jsonl")[-1]
    assert [row["name"] for row in laptop.json("history", "--limit", 2)] == [last["name"], "convex-3-9999"]
    [shown] = laptop.json("show", last["name"])
    assert shown.items() >= (omegaplan.solve(last).to_dict() | {"run": 10_000, "batch": 1}).items()
    laptop.run("omega", 10_000, "-o", "omega.npy")
    np.testing.assert_array_equal(np.load(laptop.folder / "omega.npy"), omegaplan.omega_matrix(last))


def test_a_failed_instance_exits_with_1_and_strict_with_2(laptop):
    file = laptop.write("mixed.jsonl", [fixed("good", a=1), fixed("bad", a=-1)])
    assert "line 2, job a, field base_time" in laptop.run("run", file, "--strict", status=2).stderr
    assert laptop.json("status") == []
    assert "run 2 failed" in laptop.run("run", file, status=1).stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_run_that_is_interrupted_leaves_no_process(laptop, number):
    os.mkfifo(laptop.folder / "slow.jsonl")
    assert results.batches(database=laptop.database) == []
    run = laptop.start("run", "slow.jsonl")
    with (laptop.folder / "slow.jsonl").open("w"):
        wait_until(lambda: laptop.sql("SELECT name FROM workers"), "its worker is live")
        assert stat.S_IMODE((laptop.home / "broker.sock").stat().st_mode) == 0o600
        run.signal_group(number)
        assert run.wait(60) == (-number if number == signal.SIGKILL else 130)
    assert number == signal.SIGKILL or laptop.living_processes() == []
    wait_until(lambda: not laptop.living_processes(), "its children have gone")


def test_two_runs_share_a_home_and_one_outlives_the_other(laptop):
    instances, runs = small(30), []
    assert results.batches(database=laptop.database) == []
    for name in ("first.jsonl", "second.jsonl"):
        os.mkfifo(laptop.folder / name)
        runs.append((laptop.start("run", name), (laptop.folder / name).open("w")))
        wait_until(lambda: laptop.sql("SELECT name FROM workers"), "a worker is live")
    for batch, (run, pipe) in enumerate(runs, 1):
        with pipe:
            pipe.write(laptop.write("content", instances).read_text())
        assert run.wait(90) == 0
        laptop.assert_one_right_outcome_each(batch, instances)
    assert laptop.living_processes() == []


def test_a_home_too_long_for_a_socket_works(tmp_path):
    (folder := tmp_path / ("long " * 25)).mkdir()
    with closing(Installation(folder)) as laptop:
        assert laptop.json("run", PAPER)[0]["solved"] == 2


def test_a_terminal_gets_progress_bars_and_standard_output_stays_json(laptop):
    terminal, device = pty.openpty()
    options = {"cwd": laptop.folder, "env": laptop.environment | {"TERM": "xterm"}, "stdout": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "run", PAPER, "--json"], stderr=device, **options) as run:
        os.close(device)
        shown = b""
        with suppress(OSError), os.fdopen(terminal, "rb", buffering=0) as screen:
            while data := screen.read(4096):
                shown += data
        assert run.stdout.read().startswith(b'{"batch":1,"status":"done"')
    assert b"Reading" in shown
    assert b"Solving" in shown


def test_up_restarts_each_child_that_dies_and_stops_them_all(laptop):
    port = free_port()
    up = laptop.start("up", "--port", port, "--concurrency", 1)

    greetings = ("ready with concurrency", "the scheduler is ready", "the pages are at")
    wait_until(lambda: [up.log.count(line) for line in greetings] == [1] * 3, "all have started")
    laptop.wait(producer.submit(PAPER, database=laptop.database, broker=f"unix://{laptop.home}/broker.sock"))
    services = [child for child in up.children() if "read line" not in child.cmdline()[-1]]
    assert len(services) == 4
    for service in services:
        service.kill()
    wait_until(lambda: [up.log.count(line) for line in greetings] == [2] * 3, "all have started again")
    assert laptop.json("submit", PAPER, "--wait")[0]["solved"] == 2
    assert (
        httpx.get(f"http://127.0.0.1:{port}/api/batches/2", trust_env=False, timeout=60).json()["solved"] == 2
    )
    assert "PROBLEM" not in laptop.run("doctor").stdout
    up.signal_group(signal.SIGINT)
    assert up.wait(60) == 0
    assert laptop.living_processes() == []


def test_doctor_names_a_remedy_for_work_that_nobody_takes(laptop):
    assert "will run once the broker is back" in laptop.run("submit", PAPER).stderr
    findings = {finding["check"]: finding for finding in laptop.json("doctor", status=3)}
    assert [check for check, finding in findings.items() if not finding["ok"]] == [
        "broker",
        "workers",
        "backlog",
    ]
    assert "start `omegaplan worker`" in findings["workers"]["detail"]
    assert laptop.json("cancel", 1)[0]["cancelled"] == 2
    assert laptop.json("retry", 1, "--wait")[0]["solved"] == 2
    assert laptop.json("prune", "--older-than", "0s", "--dry-run")[0]["batches"] == [1]


def test_replanning_by_hand_and_the_comparison_in_a_terminal(laptop):
    laptop.run("run", laptop.write("monday.jsonl", [fixed("shop", a=1, b=2, c=3)]))
    tuesday = laptop.write("tuesday.jsonl", [fixed("shop", b=2, c=3, **{"\x1b[2Jnew": 1})])
    laptop.run("run", tuesday, "--previous", "shop", "--freeze", 1, "--carry-experience")
    assert results.show("shop", database=laptop.database).schedule.order == ["b", "\x1b[2Jnew", "c"]
    [comparison] = laptop.json("compare", 1, "shop")
    assert (comparison["cost_change"], comparison["removed"]) == (1, ["a"])
    assert "Added: \\x1b[2Jnew" in laptop.run("compare", 1, 2).stdout
    assert "1 worse" in laptop.run("compare", 1, 2, "--batches").stdout


def test_once_nothing_runs_the_database_file_alone_holds_everything(laptop):
    laptop.run("run", laptop.write("one.jsonl", [fixed("kept", a=1)]))
    copy = shutil.copy(laptop.home / "omegaplan.db", laptop.folder / "copy.db")
    assert [run.name for run in results.history(database=f"sqlite:///{copy}").runs] == ["kept"]

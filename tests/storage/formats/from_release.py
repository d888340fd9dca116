"""Upgrade databases that the released version has filled, while its worker and scheduler run on."""

import argparse
import io
import json
import subprocess
import sys
import tarfile
import tempfile
from contextlib import closing
from pathlib import Path

import results
from tests.results.archive import MONDAY, TUESDAY
from tests.storage.test_formats import assert_holds
from tests.support.installation import Installation
from tests.support.samples import DATED, LINES, PAPER, orders, small
from tests.support.servers import Postgres, Valkey
from tests.support.waiting import wait_until

RELEASE = "41eaa84"
_OVERDUE = "UPDATE plans SET next_slot = '2020-01-01 02:00:00.000000'"


def check(site, old):
    """`old` holds the variables that make a command the released one."""
    # This worker is told nothing. It holds a chunk through the upgrade, and has a free process too.
    checkout = Path(old["PYTHONPATH"])
    command = [sys.executable, "-P", checkout / "tests/support/faulty.py", "worker", "--concurrency", 2]
    old_worker = site.spawn("worker", command, **old)
    site.run("submit", PAPER, "--key", "first", "--tag", "sample", "--wait", **old)
    site.run("sweep", site.write("monday.jsonl", [MONDAY]), "--set", "setup_rate=0,0.5", **old)
    file = site.write_settled("line.jsonl", [MONDAY])
    site.run("plan", "add", "nightly", file, "--cron", "0 2 * * *", "--freeze", 1, "--move-cost", 1, **old)
    site.run("plan", "run", "nightly", "--wait", **old)
    before = _everything(site, **old)
    site.run("submit", site.write("cancelled.jsonl", cancelled := small(2, seed=1, waits=0)), **old)
    site.wait_at_gate()
    site.run("cancel", 4, **old)
    site.run("submit", site.write("in-hand.jsonl", in_hand := small(2, waits=0)), **old)
    site.wait_at_gate()
    old_scheduler = site.start("scheduler", **old)
    old_scheduler.wait_for_log("the scheduler is ready")
    site.run(
        "submit",
        site.write("pending.jsonl", pending := small(5, seed=2)),
        **old,
        OMEGAPLAN_BROKER_URL=f"unix://{site.folder}/no-broker",
    )
    site.sql("UPDATE chunks SET published_at = '2999-01-01 00:00:00.000000' WHERE token IS NULL")

    assert "run `omegaplan db upgrade`" in site.run("status", status=2).stderr
    assert "from format 0001" in site.run("db", "upgrade").stdout
    assert "install a newer omegaplan" in site.run("status", status=2, **old).stderr
    assert_holds(_everything(site), before)
    assert all(results.verify(run, database=site.database).optimal for run in range(1, 6))

    site.open_gate()
    site.assert_one_right_outcome_each(5, in_hand)
    site.write_settled(file.name, [TUESDAY])
    site.sql(_OVERDUE)
    site.sql("UPDATE chunks SET published_at = created_at")
    new = site.submit(shops := [DATED, LINES, *orders(1, 4)])
    wait_until(lambda: "trying again" in old_worker.log, "the old worker has been refused")
    old_scheduler.wait_for_log("trying again")
    assert site.sql("SELECT batch_id, token, attempts FROM chunks ORDER BY id") == [
        (6, None, 0),
        (7, None, 0),
    ]
    assert "from before the upgrade" in site.run("doctor", status=1).stdout

    site.worker()
    site.start("scheduler")
    site.assert_one_right_outcome_each(6, pending)
    site.assert_one_right_outcome_each(new, shops)
    wait_until(lambda: len(results.batches(plan="nightly", database=site.database)) == 2, "the plan fires")
    [night] = results.history(batch=site.wait(8), database=site.database)
    assert (night.status, night.previous_run) == ("solved", 5)
    site.run("retry", 4)
    site.assert_one_right_outcome_each(4, cancelled)
    assert site.json("submit", PAPER, "--key", "first")[0]["batch"] == 1
    assert (old_worker.poll(), old_scheduler.poll()) == (None, None)
    old_worker.terminate()
    assert old_worker.wait(30) == 0
    print(old_worker.log, old_scheduler.log, sep="")


def _everything(site, **variables):
    """The first three batches, as the command gives them."""
    found = [site.json("plan", "list", **variables)]
    for batch in (1, 2, 3):
        found.append(site.json("status", batch, **variables))
        for options in ([], ["--instances"]):
            site.run("export", batch, "-o", file := site.folder / "out.jsonl", *options, **variables)
            found.append([json.loads(line) for line in file.read_text().splitlines()])
    site.run("omega", 1, "-o", file := site.folder / "omega.json", **variables)
    return [*found, file.read_text()]


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=Path(__file__).parents[3])
    with (
        tempfile.TemporaryDirectory() as checkout,
        closing(Valkey()) as valkey,
        closing(Postgres()) as postgres,
    ):
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(checkout)
        for backend, url in (("SQLite", None), ("PostgreSQL", postgres.new_database())):
            with (
                tempfile.TemporaryDirectory() as folder,
                closing(Installation(Path(folder), url, valkey.url)) as site,
            ):
                check(site, {"PYTHONPATH": checkout})
            print(f"{backend}: all of it was read and finished, and the old services touched nothing new")


if __name__ == "__main__":
    main()

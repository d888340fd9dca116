"""Write this version's databases into this folder, each with a record of all that can be read from it."""

import gzip
import json
import sqlite3
import subprocess
import tempfile
from contextlib import closing, suppress
from pathlib import Path

from msgspec import to_builtins

import producer
import results
from omegaplan import UsageError
from producer import ReadOptions
from storage.schema import revisions
from tests.results.archive import MONDAY, TUESDAY, WINDOWS
from tests.support.installation import Installation
from tests.support.samples import DATED, LINES, PAPER, fixed, orders, read_lines
from tests.support.servers import Postgres, Valkey

FOLDER = Path(__file__).parent
KEYED = [*read_lines(PAPER), WINDOWS, fixed("broken", lid=-1), *producer.generate(1, 6, model="mixed")]
PENDING = [fixed("pending", lid=2, box=1)]
PENDING_SHOPS = [LINES, *orders(1, 4)]


def read_everything(url):
    runs = results.history(sort="oldest", database=url).runs
    solved = [run for run in runs if run.status == "solved"]
    everything = {
        "batches": results.batches(database=url),
        "plans": results.plans(database=url),
        "results": [results.show(run, database=url).to_dict() for run in runs],
        "instances": [results.instance(run, database=url).to_dict() for run in solved],
        "omegas": [_omega(run, url) for run in solved],
    }
    return json.loads(json.dumps(to_builtins(everything)))


def _omega(run, url):
    try:
        return repr(results.omega(run, database=url).tolist())
    except UsageError:  # it has none
        return None


def _fill_with_shops(site):
    late = DATED | {
        "name": "late",
        "objective": "total_tardiness",
        "machines": 2,
        "changeovers": {"a": {"b": 1}},
    }
    late["jobs"] = [job | {"family": "ab"[place % 2]} for place, job in enumerate(DATED["jobs"])]
    site.wait(site.submit([DATED, LINES, late, *orders(1, 30, effort=0.02)]))
    site.wait(site.submit(orders(1, 30, name="hurried", effort=0.5), time_limit=0.001))
    site.wait(producer.what_if("late", jobs={"shed": {"release_date": "2026-12-23"}}, **site.urls))
    options = ReadOptions(
        overrides={"start": "tomorrow 06:00", "shifts": ["Mon-Fri 06:00-14:00"]}, orders=True
    )
    producer.add_plan(
        "orders",
        site.folder / "orders.csv",
        "0 3 * * *",
        timezone="UTC",
        options=options,
        database=site.database,
    )
    producer.pause_plan("orders", database=site.database)


def _fill(site):
    worker, url = site.worker(), site.database
    site.wait(site.submit(KEYED, key="first", tags=["sample"], time_limit=60))
    site.wait(producer.sweep(MONDAY, {"setup_rate": [0, 0.5]}, **site.urls))
    _fill_with_shops(site)
    options = ReadOptions(overrides={"move_cost": 1}, decimal=",", columns={"base_time": "Hours"})
    file = site.folder / "line.jsonl"
    producer.add_plan("nightly", file, "0 2 * * *", timezone="UTC", options=options, freeze=1, database=url)
    for jobs in (MONDAY, TUESDAY):
        site.write_settled(file.name, [jobs])
        site.wait(producer.run_plan("nightly", **site.urls))
    file.unlink()
    with suppress(UsageError):
        producer.run_plan("nightly", **site.urls)
    worker.terminate()
    worker.wait()
    producer.cancel(site.submit(fixed("cancelled", lid=1)), database=url)
    site.submit(PENDING + PENDING_SHOPS)

    # Leave out the names of the machine and its folders.
    site.sql("UPDATE runs SET worker = 'worker' WHERE worker IS NOT NULL")
    for table, column in (("plans", "source"), ("batches", "source"), ("plan_failures", "reason")):
        site.sql(
            f"UPDATE {table} SET {column} = replace({column}, :folder, '/lists')", folder=str(site.folder)
        )


def _dump(site, postgres):
    if site.database.startswith("postgresql"):
        return subprocess.check_output([postgres.programs / "pg_dump", "--no-owner", site.database])
    with closing(sqlite3.connect(site.home / "omegaplan.db")) as connection:
        connection.execute("VACUUM")
    site.store.disconnect()
    site.close()
    return (site.home / "omegaplan.db").read_bytes()


def main():
    with closing(Valkey()) as valkey, closing(Postgres()) as postgres:
        for backend, url in (("sqlite", None), ("postgresql", postgres.new_database())):
            stem = FOLDER / f"{revisions()[-1]}-{backend}"
            with (
                tempfile.TemporaryDirectory() as folder,
                closing(Installation(Path(folder), url, valkey.url)) as site,
            ):
                _fill(site)
                with stem.with_suffix(".json").open("x") as record:
                    print(json.dumps(read_everything(site.database)), file=record)
                stem.with_suffix(".gz").write_bytes(gzip.compress(_dump(site, postgres), mtime=0))


if __name__ == "__main__":
    main()

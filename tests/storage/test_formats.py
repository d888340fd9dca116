"""A database from each released format is upgraded, read whole, and written to."""

import gzip
import json
import subprocess

import pytest

import producer
import results
from omegaplan import Unavailable
from storage.database import Database
from storage.fleet import current_load
from storage.schema import revisions, upgrade
from tests.results.archive import TUESDAY
from tests.storage.formats.write import FOLDER, KEYED, PENDING, PENDING_SHOPS, read_everything
from tests.support.samples import small


def assert_holds(found, recorded):
    """Later versions may add fields."""
    if isinstance(recorded, dict):
        for field, value in recorded.items():
            assert_holds(found[field], value)
    elif isinstance(recorded, list):
        for pair in zip(found, recorded, strict=True):
            assert_holds(*pair)
    else:
        assert found == recorded


def restore(site, backend, revision, request):
    stored = gzip.decompress((FOLDER / f"{revision}-{backend}.gz").read_bytes())
    if backend == "sqlite":
        (site.home / "omegaplan.db").write_bytes(stored)
    else:
        psql = request.getfixturevalue("postgres").programs / "psql"
        subprocess.run([psql, "-qX", "-v", "ON_ERROR_STOP=1", site.database], input=stored, check=True)


@pytest.mark.parametrize("revision", revisions())
def test_a_stored_database_still_opens_whole(site, backend, revision, request):
    restore(site, backend, revision, request)
    site.run("db", "upgrade")

    url, recorded = site.database, json.loads((FOLDER / f"{revision}-{backend}.json").read_text())
    assert_holds(read_everything(url), recorded)
    solved = results.history(status="solved", database=url).runs
    is_first = revision == "0001"
    assert {run.method for run in solved} == {"assignment", "sort", *([] if is_first else ["search"])}
    for run in solved:
        proof = results.verify(run, database=url)
        assert not proof.problems
        assert run.method == "search" or (proof.optimal, run.optimal, run.gap) == (True, True, 0)
    assert site.sql("SELECT count(*) FROM scheduled_jobs") == [(sum(run.job_count for run in solved),)]

    site.worker()
    pending = PENDING if is_first else PENDING + PENDING_SHOPS
    site.assert_one_right_outcome_each(results.batches(database=url)[0], pending)
    site.assert_one_right_outcome_each(site.submit(small(3)), small(3))
    assert site.submit(KEYED, key="first").batch == 1
    site.sql("UPDATE plans SET source = :file", file=str(site.write_settled("line.jsonl", [TUESDAY])))
    night = site.wait(producer.run_plan("nightly", **site.urls))
    assert results.history(batch=night, database=url).runs[0].previous_run == max(run.run for run in solved)


def test_the_upgrade_from_format_1_copies_no_rows_and_keeps_the_view(site, backend, request):
    restore(site, backend, "0001", request)
    # A table that is rebuilt gets another root page, or another file.
    catalogue = (
        "name, rootpage FROM sqlite_master" if backend == "sqlite" else "relname, relfilenode FROM pg_class"
    )
    places = "SELECT id FROM runs" if backend == "sqlite" else "SELECT ctid FROM runs"
    files, rows = site.sql(f"SELECT {catalogue}"), site.sql(places)
    jobs = site.sql("SELECT * FROM scheduled_jobs ORDER BY run, position")
    upgrade(Database(site.database))
    assert (set(site.sql(f"SELECT {catalogue}")), site.sql(places)) == (set(files), rows)
    now = site.sql("SELECT * FROM scheduled_jobs ORDER BY run, position")
    assert now == [(*job, None, None, None, None, True, 0) for job in jobs]


def test_services_of_format_1_can_find_no_work_after_the_upgrade(site, backend, request):
    """Their statements name these columns. `tests.storage.formats.from_release` runs the real ones."""
    claim = "UPDATE chunks SET token = 't', worker = 'old', process = 1, lease_until = NULL WHERE id = 0"
    leases = "SELECT id, token, batch_id, worker, process FROM chunks"
    due_plans = "SELECT id FROM plans WHERE retry_at IS NULL"
    restore(site, backend, "0001", request)
    for statement in (claim, leases, due_plans):
        site.sql(statement)
    upgrade(Database(site.database))
    for statement in (claim, leases, due_plans):
        with pytest.raises(Unavailable, match=r"process|retry_at"):
            site.sql(statement)
    site.sql(
        "INSERT INTO workers (name, concurrency, version, seen_at) VALUES ('old', 2, '1.0', '2999-01-01')"
    )
    load = current_load(site.store)
    assert (load.workers, load.processes, load.outdated_workers) == (0, 0, 1)

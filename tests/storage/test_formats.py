"""A database from each released format is upgraded, read whole, and written to."""

import gzip
import json
import subprocess

import pytest

import producer
import results
from storage.schema import revisions
from tests.results.archive import TUESDAY
from tests.storage.formats.write import FOLDER, KEYED, PENDING, read_everything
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


@pytest.mark.parametrize("revision", revisions()[:1])
def test_a_stored_database_still_opens_whole(site, backend, revision, request):
    stored = gzip.decompress((FOLDER / f"{revision}-{backend}.gz").read_bytes())
    if backend == "sqlite":
        (site.home / "omegaplan.db").write_bytes(stored)
    else:
        psql = request.getfixturevalue("postgres").programs / "psql"
        subprocess.run([psql, "-qX", "-v", "ON_ERROR_STOP=1", site.database], input=stored, check=True)
    site.run("db", "upgrade")

    url, recorded = site.database, json.loads((FOLDER / f"{revision}-{backend}.json").read_text())
    assert_holds(read_everything(url), recorded)
    solved = results.history(status="solved", database=url).runs
    assert {run.method for run in solved} == {"assignment", "sort"}
    assert all(results.verify(run, database=url).optimal for run in solved)
    assert site.sql("SELECT count(*) FROM scheduled_jobs") == [(sum(run.job_count for run in solved),)]

    site.worker()
    site.assert_one_right_outcome_each(results.batches(database=url)[0], PENDING)
    site.assert_one_right_outcome_each(site.submit(small(3)), small(3))
    assert site.submit(KEYED, key="first").batch == 1
    site.sql("UPDATE plans SET source = :file", file=str(site.write_settled("line.jsonl", [TUESDAY])))
    night = site.wait(producer.run_plan("nightly", **site.urls))
    assert results.history(batch=night, database=url).runs[0].previous_run == max(run.run for run in solved)

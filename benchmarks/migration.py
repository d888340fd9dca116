"""The upgrade of a million stored runs from format 1: how long it takes, and how much it writes."""

import gzip
import subprocess
from contextlib import closing
from typing import Any

from benchmarks.batches import installation
from benchmarks.measuring import timed
from storage.database import Database
from storage.schema import upgrade
from tests.storage.formats.write import FOLDER
from tests.support.installation import Installation
from tests.support.servers import Postgres

RUNS = 1_000_000
_NUMBERS = (
    f"WITH RECURSIVE copies (n) AS (SELECT 1000 UNION ALL SELECT n + 1 FROM copies WHERE n < {RUNS + 999})"
)
_KEPT = (
    "batch_id, status, instance_id, objective, job_count, method, total_cost, seconds, version, finished_at"
)


def measure() -> dict[str, Any]:
    with installation() as site:
        (site.home / "omegaplan.db").write_bytes(_fixture("sqlite"))
        figures = {
            "SQLite": _upgraded(
                site, "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
            )
        }
    with closing(Postgres()) as server, installation(server.new_database()) as site:
        psql = [server.programs / "psql", "-qX", "-v", "ON_ERROR_STOP=1", site.database]
        subprocess.run(psql, input=_fixture("postgresql"), check=True, stdout=subprocess.DEVNULL)
        figures["PostgreSQL"] = _upgraded(site, "SELECT pg_database_size(current_database())")
    return figures


def _fixture(backend: str) -> bytes:
    return gzip.decompress((FOLDER / f"0001-{backend}.gz").read_bytes())


def _upgraded(site: Installation, size: str) -> dict[str, float]:
    """With copies of the first run and its schedule. The migration leaves instances and Ω alone."""
    copies = {
        f"runs (id, name, {_KEPT})": f"n, 'copy-' || n, {_KEPT} FROM copies, runs WHERE id = 1",
        "schedule_blocks": "n, 1, jobs FROM copies, schedule_blocks WHERE run_id = 1",
    }
    for table, rows in copies.items():
        site.sql(f"INSERT INTO {table} {_NUMBERS} SELECT {rows}")
    [(before,)] = site.sql(size)
    seconds, _ = timed(upgrade, Database(site.database))
    [(after,)] = site.sql(size)
    assert site.sql("SELECT count(*) FROM runs WHERE id >= 1000 AND lower_bound IS NULL") == [(RUNS,)]
    return {"seconds": seconds, "MB before": before / 1e6, "kB added": (after - before) / 1e3}

"""Very many small instances, from a file to stored results and Ω, with two worker processes."""

import json
import math
import statistics
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import results
from benchmarks.measuring import Usage, run
from tests.support.installation import Installation
from tests.support.servers import Postgres, Valkey
from tests.support.waiting import wait_until

COUNT = 100_000
_PEER_COUNT = 10_000
_REPEATS = 3


@contextmanager
def installation(database: str | None = None) -> Iterator[Installation]:
    with TemporaryDirectory() as folder, closing(Installation(Path(folder), database)) as site:
        yield site


def generate(file: Path, count: int) -> Path:
    with installation() as site:
        run(["generate", "--count", count, "--jobs", 20, "-o", file], site.environment)
    return file


def solve_batch(site: Installation, file: Path, *options: object) -> Usage:
    return run(["run", file, "--concurrency", 2, *options], site.environment)


def measure() -> dict[str, Any]:
    with TemporaryDirectory() as folder:
        file = generate(Path(folder) / "batch.jsonl", COUNT)
        peer_rate, peer_costs = _peer(file)
        usages = {"SQLite": [_checked_run(file, None, peer_costs) for _ in range(_REPEATS)], "PostgreSQL": []}
        server_seconds = []
        for _ in range(_REPEATS):
            with closing(Postgres(durable=True)) as server:
                url, before = server.new_database(), server.processor_seconds()
                usages["PostgreSQL"].append(_checked_run(file, url, peer_costs))
                server_seconds.append(server.processor_seconds() - before)
    figures: dict[str, Any] = {"peer per second": peer_rate}
    for backend, repeats in usages.items():
        seconds = statistics.median(usage.seconds for usage in repeats)
        figures[backend] = {
            "seconds": seconds,
            "per second": COUNT / seconds,
            "times the peer": COUNT / seconds / peer_rate,
            "peak MB": max(usage.peak_mb for usage in repeats),
        }
    figures["PostgreSQL"]["server processor seconds"] = statistics.median(server_seconds)
    return figures


def _checked_run(file: Path, database: str | None, peer_costs: dict[str, float]) -> Usage:
    with installation(database) as site:
        usage = solve_batch(site, file)
        assert site.sql("SELECT count(*) FROM omega_blocks") == [(COUNT,)]
        runs = results.history(sort="oldest", limit=len(peer_costs), database=site.database).runs
        assert all(math.isclose(run.total_cost or 0, peer_costs[run.name], rel_tol=1e-12) for run in runs)
    return usage


def _peer(file: Path) -> tuple[float, dict[str, float]]:
    """Its rate on the file's first tenth, with its start-up left out."""
    with closing(Valkey()) as valkey, installation() as site, file.open() as lines:
        (site.folder / "sample.jsonl").write_text("".join(islice(lines, _PEER_COUNT)))
        urls = {"PEER_BROKER": f"redis+socket://{valkey.socket}", "PEER_DATABASE": "sqlite:///peer.db"}
        celery = [sys.executable, "-m", "celery", "-A", "benchmarks.peer_pipeline", "worker", "-c", 2]
        site.spawn("peer", celery, OPENBLAS_NUM_THREADS="1", **urls)
        wait_until(lambda: valkey.client.info("clients")["blocked_clients"], "the peer's worker is ready")
        producer = site.spawn(
            "submit", [sys.executable, "-m", "benchmarks.peer_pipeline", "sample.jsonl"], **urls
        )
        assert producer.wait() == 0, producer.log
        report = json.loads(producer.log)
    return _PEER_COUNT / report["seconds"], report["costs"]

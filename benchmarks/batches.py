"""Very many small instances, from a file to stored results and Ω, with two worker processes."""

import json
import math
import os
import statistics
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.measuring import Usage, run
from tests.support.installation import Installation
from tests.support.servers import Postgres, Valkey
from tests.support.waiting import wait_until

COUNT = 100_000
_REPEATS = 3
_SPENT = "processor seconds"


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


def measure(older: Path | None = None) -> dict[str, Any]:
    """The peer, and the checkout `older`, take turns with this one. Each ratio is a range over the turns."""
    rounds: dict[str, list[dict[str, float]]] = {"SQLite": [], "PostgreSQL": []}
    with TemporaryDirectory() as folder:
        file = generate(Path(folder) / "batch.jsonl", COUNT)
        for _ in range(_REPEATS):
            peer_rate, costs = _peer(file, COUNT // 10)
            for backend, found in rounds.items():
                figures = _checked_run(file, COUNT, costs, backend, None)
                figures["peer per second"] = peer_rate
                figures["times the peer"] = figures["per second"] / peer_rate
                if older:
                    before = _checked_run(file, COUNT, costs, backend, older)
                    figures["times the older"] = before["seconds"] / figures["seconds"]
                    figures["times the older, by processor time"] = before[_SPENT] / figures[_SPENT]
                found.append(figures)
    return {
        backend: {title: _spread([figures[title] for figures in found]) for title in found[0]}
        for backend, found in rounds.items()
    }


def _spread(values: list[float]) -> dict[str, float]:
    return {"least": min(values), "median": statistics.median(values), "most": max(values)}


def _checked_run(
    file: Path, count: int, costs: dict[str, float], backend: str, checkout: Path | None
) -> dict[str, float]:
    with ExitStack() as stack:
        server = stack.enter_context(closing(Postgres(durable=True))) if backend == "PostgreSQL" else None
        site = stack.enter_context(installation(server and server.new_database()))
        if checkout:
            site.environment["PYTHONPATH"] = str(checkout.resolve())
        own, served = _children_seconds(), server.processor_seconds() if server else 0
        usage = solve_batch(site, file)
        own, served = _children_seconds() - own, server.processor_seconds() - served if server else 0
        assert site.sql("SELECT count(*) FROM omega_blocks") == [(count,)]
        runs = site.sql("SELECT name, total_cost FROM runs ORDER BY id LIMIT :most", most=len(costs))
        assert all(math.isclose(cost, costs[name], rel_tol=1e-12) for name, cost in runs)
    figures = {"seconds": usage.seconds, "per second": count / usage.seconds, "peak MB": usage.peak_mb}
    return figures | {_SPENT: own + served} | ({"of those, the server's": served} if server else {})


def _children_seconds() -> float:
    return os.times().children_user + os.times().children_system


def _peer(file: Path, count: int) -> tuple[float, dict[str, float]]:
    """Its rate on the file's first lines, with its start-up left out."""
    with closing(Valkey()) as valkey, installation() as site, file.open() as lines:
        (site.folder / "sample.jsonl").write_text("".join(islice(lines, count)))
        urls = {"PEER_BROKER": f"redis+socket://{valkey.socket}", "PEER_DATABASE": "sqlite:///peer.db"}
        celery = [sys.executable, "-m", "celery", "-A", "benchmarks.peer_pipeline", "worker", "-c", 2]
        site.spawn("peer", celery, OPENBLAS_NUM_THREADS="1", **urls)
        wait_until(lambda: valkey.client.info("clients")["blocked_clients"], "the peer's worker is ready")
        producer = site.spawn(
            "submit", [sys.executable, "-m", "benchmarks.peer_pipeline", "sample.jsonl"], **urls
        )
        assert producer.wait() == 0, producer.log
        report = json.loads(producer.log)
    return count / report["seconds"], report["costs"]

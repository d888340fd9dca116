"""A million instances against a hundred thousand, and then the questions asked of a million stored runs."""

import random
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import httpx
import numpy as np

from benchmarks.batches import COUNT, generate, installation, solve_batch
from benchmarks.measuring import run, timed
from tests.support.installation import Installation
from tests.support.servers import Postgres

MILLION = 1_000_000
_REQUESTS = 200
# Each makes a request out of a random run's id.
_QUESTIONS: dict[str, Callable[[int], str]] = {
    "nothing (/healthz)": lambda run: "/healthz",
    "history page": lambda run: f"/runs?after={run}",
    "history by name": lambda run: f"/runs?name=convex-0-{run}",
    "history by batch and status": lambda run: f"/runs?batch=1&status=solved&after={run}",
    "history by tag and date": lambda run: f"/runs?tag=large&since=2020-01-01&after={run}",
    "history sorted by cost": lambda run: f"/runs?sort=cost&min_cost=5000&after={run}",
    "history by part of a name": lambda run: f"/runs?search=-{run}",
    "comparison page": lambda run: f"/compare?a={run}&b={MILLION + 1 - run}",
}


def measure() -> dict[str, Any]:
    with TemporaryDirectory() as folder:
        small, large = (generate(Path(folder) / f"{count}.jsonl", count) for count in (COUNT, MILLION))
        figures = {"SQLite": _on(small, large, None, None)}
        with closing(Postgres(durable=True)) as server:
            figures["PostgreSQL"] = _on(small, large, server.new_database(), server.new_database())
    return figures


def _on(small: Path, large: Path, first_database: str | None, second_database: str | None) -> dict[str, Any]:
    with installation(first_database) as site:
        tenth = solve_batch(site, small)
    with installation(second_database) as site:
        whole = solve_batch(site, large, "--tag", "large")
        assert site.sql("SELECT count(*) FROM omega_blocks") == [(MILLION,)]
        with site.serve() as client:
            answers = {title: _percentile(client, path) for title, path in _QUESTIONS.items()}
        exports = _export_memory(site) if second_database is None else {}
    return {
        "seconds": {"100,000": tenth.seconds, "1,000,000": whole.seconds},
        "times as long": whole.seconds / tenth.seconds,
        "peak MB": {"100,000": tenth.peak_mb, "1,000,000": whole.peak_mb},
        "95th percentile, ms": answers,
    } | exports


def _percentile(client: httpx.Client, path: Callable[[int], str]) -> float:
    seconds = []
    for number in random.Random(0).sample(range(1, MILLION + 1), _REQUESTS):
        taken, response = timed(client.get, path(number))
        response.raise_for_status()
        seconds.append(taken)
    return 1000 * float(np.percentile(seconds, 95))


def _export_memory(site: Installation) -> dict[str, Any]:
    # A sheet holds about 50,000 of these runs.
    batches = {10_000: 2, 50_000: 3, MILLION: 1}
    for count in (10_000, 50_000):
        solve_batch(site, generate(site.folder / "more.jsonl", count))
    peaks = {
        f"{form}, {count:,} runs": run(
            ["export", batches[count], "-o", site.folder / f"export.{form}"], site.environment
        ).peak_mb
        for form, largest in (("jsonl", MILLION), ("csv", 50_000), ("xlsx", 50_000))
        for count in (10_000, largest)
    }
    return {"export peak MB": peaks}

"""How reading grows with a file's size in each format, and what JSON Lines costs beside `json.loads`."""

import csv
import json
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time
from typing import Any

from xlsxwriter import Workbook

from omegaplan import Instance
from producer.generator import generate
from producer.reading import read

_FORMATS = ("json", "jsonl", "csv", "tsv", "xlsx")
_USUAL_JOBS = 2_000
_LINES = 5_000
_JOBS_A_LINE = 20
_ROUNDS = 5


def measure() -> dict[str, Any]:
    """Times are the least processor time of several rounds. Memory is the peak that Python allocates."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        return {
            "formats": {suffix: _growth(folder / f"jobs.{suffix}") for suffix in _FORMATS},
            "JSON Lines, each instance": _beside_json_loads(folder / "batch.jsonl"),
        }


def _growth(path: Path) -> dict[str, Any]:
    usual, tenfold = _cost(path, _USUAL_JOBS), _cost(path, 10 * _USUAL_JOBS)
    return {
        "usual": usual,
        "tenfold": tenfold,
        "times as long": tenfold["seconds"] / usual["seconds"],
        "times the memory": tenfold["peak MB"] / usual["peak MB"],
    }


def _cost(path: Path, jobs: int) -> dict[str, float]:
    _save(path, next(generate(1, jobs)))
    reading = partial(_read_all, path, jobs)
    seconds = min(_seconds(reading) for _ in range(_ROUNDS))
    tracemalloc.start()  # in a round of its own, since tracing slows every allocation
    try:
        reading()
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    return {
        "jobs": jobs,
        "file MB": path.stat().st_size / 1e6,
        "seconds": seconds,
        "peak MB": peak / 1e6,
    }


def _beside_json_loads(path: Path) -> dict[str, float]:
    lines = [json.dumps(instance) for instance in generate(_LINES, _JOBS_A_LINE)]
    path.write_text("\n".join(lines))

    def load_all() -> None:
        for line in lines:
            json.loads(line)

    # In turns, so that a busy moment weighs on both.
    reading = partial(_read_all, path, _LINES * _JOBS_A_LINE)
    rounds = [(_seconds(reading), _seconds(load_all)) for _ in range(_ROUNDS)]
    ours, theirs = (min(seconds) / _LINES * 1e6 for seconds in zip(*rounds, strict=True))
    return {
        "instances": _LINES,
        "jobs": _JOBS_A_LINE,
        "µs to read and check": ours,
        "µs for json.loads": theirs,
        "ratio": ours / theirs,
    }


def _save(path: Path, instance: dict[str, Any]) -> None:
    rows = [list(instance["jobs"][0]), *(list(job.values()) for job in instance["jobs"])]
    if path.suffix in (".json", ".jsonl"):
        path.write_text(json.dumps(instance))
    elif path.suffix == ".xlsx":
        with Workbook(path) as workbook:
            sheet = workbook.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    else:
        with path.open("w", newline="") as file:
            csv.writer(file, delimiter="," if path.suffix == ".csv" else "\t").writerows(rows)


def _read_all(path: Path, expected_jobs: int) -> None:
    jobs = sum(len(outcome) for outcome in read([path]) if isinstance(outcome, Instance))
    if jobs != expected_jobs:
        raise RuntimeError(f"{path.name} gave {jobs:,} valid jobs, not {expected_jobs:,}")


def _seconds(work: Callable[[], None]) -> float:
    start = process_time()
    work()
    return process_time() - start

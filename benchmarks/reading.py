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
            "json_lines": _beside_json_loads(folder / "batch.jsonl"),
        }


def report(figures: dict[str, Any]) -> str:
    lines = ["format    jobs  file MiB  seconds  peak MiB"]
    for suffix, growth in figures["formats"].items():
        lines += [
            "{:6} {jobs:7,} {file_mib:9.2f} {seconds:8.3f} {peak_mib:9.1f}".format(suffix, **growth[size])
            for size in ("usual", "tenfold")
        ]
        lines[-1] += "   {time_ratio:.1f} × the time, {memory_ratio:.1f} × the memory".format(**growth)
    summary = (
        "JSON Lines, {instances:,} instances of {jobs} jobs: {read_microseconds:.1f} µs each, read and "
        "checked; json.loads alone takes {loads_microseconds:.1f} µs; ratio {ratio:.2f}"
    )
    return "\n".join([*lines, "", summary.format(**figures["json_lines"])])


def _growth(path: Path) -> dict[str, Any]:
    usual, tenfold = _cost(path, _USUAL_JOBS), _cost(path, 10 * _USUAL_JOBS)
    return {
        "usual": usual,
        "tenfold": tenfold,
        "time_ratio": tenfold["seconds"] / usual["seconds"],
        "memory_ratio": tenfold["peak_mib"] / usual["peak_mib"],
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
        "file_mib": path.stat().st_size / 2**20,
        "seconds": seconds,
        "peak_mib": peak / 2**20,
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
        "read_microseconds": ours,
        "loads_microseconds": theirs,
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


if __name__ == "__main__":
    print(report(measure()))

"""`omegaplan fit` on 100,000 records in 100 groups, from a CSV file to its output."""

import csv
import statistics
from typing import Any

import numpy as np

from benchmarks.batches import installation
from benchmarks.measuring import run

_GROUPS, _RECORDS_EACH = 100, 1_000
_REPEATS = 3


def measure() -> dict[str, Any]:
    random, units = np.random.default_rng(0), np.arange(1, _RECORDS_EACH + 1)
    with installation() as site:
        path = site.folder / "records.csv"
        with path.open("w", newline="") as stream:
            writer = csv.writer(stream)
            writer.writerow(["line", "unit", "time"])
            for group in range(_GROUPS):
                curve = np.maximum(units ** random.uniform(-0.4, -0.1), random.uniform(0.2, 0.6))
                times = 60 * curve * random.lognormal(0, 0.05, len(units))
                writer.writerows(zip([f"L{group}"] * len(units), units, times.round(3), strict=True))
        usages = [run(["fit", path, "--by", "line"], site.environment) for _ in range(_REPEATS)]
    return {"seconds": statistics.median(usage.seconds for usage in usages)}

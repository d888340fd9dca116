"""Solve instances with known answers, and sum up how close and how quick the search was."""

import csv
import gzip
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

import omegaplan
from benchmarks.measuring import timed
from omegaplan.search.pipeline import load


def read_instances(path: Path) -> list[dict[str, Any]]:
    text = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    return [json.loads(line) for line in text.splitlines()]


def read_answers(path: Path) -> dict[str, float]:
    with path.open(encoding="utf-8") as file:
        return {row["name"]: float(row["total_cost"]) for row in csv.DictReader(file)}


def percent_above(cost: float, answer: float) -> float:
    return 100 * (cost - answer) / max(answer, 1)


def against_answers(documents: Sequence[dict[str, Any]], answers: Mapping[str, float]) -> dict[str, Any]:
    load()
    seconds, schedules = zip(*(timed(omegaplan.solve, document) for document in documents), strict=True)
    for schedule in schedules:
        assert schedule.lower_bound <= answers[schedule.name] * (1 + 1e-6), f"{schedule.name}: a false bound"
    above = np.array([percent_above(schedule.total_cost, answers[schedule.name]) for schedule in schedules])
    sizes = np.array([len(schedule) for schedule in schedules])
    longest = np.array(seconds)[sizes == sizes.max()]
    return {
        "instances": len(documents),
        "at the answer or below": np.count_nonzero(above < 1e-4),
        "proved optimal": sum(schedule.optimal for schedule in schedules),
        "% above: mean": above.mean(),
        "% above: median": np.median(above),
        "% above: worst": above.max(),
        "% gap where not 0: median": np.median([100 * one.gap for one in schedules if one.total_cost]),
        f"seconds at {sizes.max():,} jobs: mean": longest.mean(),
        f"seconds at {sizes.max():,} jobs: worst": longest.max(),
    }

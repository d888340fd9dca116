"""Instances for tests."""

import csv
import json
from pathlib import Path

import producer

CASES = Path(__file__).parents[1] / "cases"
CASE_FILES = sorted(CASES.glob("*.jsonl"))
PAPER = CASES / "paper.jsonl"


def read_lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def expected_costs():
    """By name. These come from trying every order."""
    with (CASES / "expected.csv").open() as file:
        return {row["name"]: float(row["total_cost"]) for row in csv.DictReader(file)}


def small(count, seed=0, **names):
    """Random instances of three jobs. `waits=7` gives the eighth the name "waits"."""
    instances = list(producer.generate(count, 3, seed=seed))
    for name, place in names.items():
        instances[place]["name"] = name
    return instances


def fixed(name, **times):
    """Fixed times by job id."""
    return {"name": name, "jobs": [{"id": job, "base_time": time} for job, time in times.items()]}

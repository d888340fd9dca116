"""Instances for tests."""

import csv
import json
from pathlib import Path

import producer

CASES = Path(__file__).parents[1] / "cases"
CASE_FILES = sorted(CASES.glob("*.jsonl"))
PAPER = CASES / "paper.jsonl"
# In order of length, only the box is late, and only the last block of two jobs has no due date.
DATED = {
    "name": "dated",
    "start": "2026-12-21T06:00",
    "calendar": {"timezone": "Europe/Berlin", "shifts": ["Mon-Fri 06:00-14:00"], "holidays": ["2026-12-22"]},
    "jobs": [
        {"id": "peg", "base_time": 1},
        {"id": "lid", "base_time": 2, "due_date": 3, "attributes": {"colour": "red"}},
        {"id": "box", "base_time": 6, "due_date": "2026-12-21"},
        {"id": "cart", "base_time": 7, "due_date": "2026-12-30T12:00"},
        {"id": "shed", "base_time": 9},
    ],
}
LINES = {
    "name": "lines",
    "machines": [{"name": "A"}, {"name": "B", "speed": 2, "experience": 3}, {"name": "idle", "speed": 0.01}],
    "defaults": {"learning_index": -0.2},
    "jobs": [
        {"id": "peg", "base_time": 1, "machines": ["A"], "family": "wood"},
        {"id": "lid", "base_time": 2, "machines": {"A": 1, "B": 4}},
        {"id": "box", "base_time": 6, "due_date": 50},
        {"id": "cart", "base_time": 7, "setup_time": 0.5},
        {"id": "shed", "base_time": 9},
    ],
}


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


def orders(count, jobs=8, seed=0, **settings):
    """Random instances that only the search can solve."""
    made = producer.generate(count, jobs, objective="total_tardiness", machines=2, seed=seed)
    return [instance | {"name": f"orders-{place}"} | settings for place, instance in enumerate(made, 1)]

"""The search on the test suite's shops with known optima, and how large a shop it proves."""

from pathlib import Path
from typing import Any

import omegaplan
import producer
from benchmarks.measuring import timed
from benchmarks.searching import against_answers, read_answers, read_instances

_CASES = Path(__file__).parents[1] / "tests" / "cases" / "shop"


def measure() -> dict[str, Any]:
    answers = read_answers(_CASES / "expected.csv")
    names = ("dates", "medium", "machines", "planted")
    figures = {name: against_answers(read_instances(_CASES / f"{name}.jsonl"), answers) for name in names}
    resources = ("linear", "convex", "curve", "mixed")
    return figures | {
        "25 jobs with fixed times": _proofs(25, ["fixed"], 12, objective="total_tardiness"),
        "12 jobs with resources": _proofs(12, resources, 3, objective="total_tardiness"),
        "100 jobs on two machines": _proofs(100, resources, 1, machines=2),
    }


def _proofs(jobs: int, models: Any, count: int, **options: Any) -> dict[str, Any]:
    documents = [one for model in models for one in producer.generate(count, jobs, model=model, **options)]
    seconds, schedules = zip(*(timed(omegaplan.solve, document) for document in documents), strict=True)
    proved = sum(schedule.optimal for schedule in schedules)
    return {"instances": len(documents), "proved optimal": proved, "seconds: worst": max(seconds)}

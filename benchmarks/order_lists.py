"""The search on generated order lists with learning and resources, for which no optimum is known."""

import json
import os
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import omegaplan
import producer
import results
from benchmarks.dispatching_rules import best_rule_cost
from benchmarks.measuring import run, timed
from benchmarks.searching import percent_above
from omegaplan.model.objective import SEARCH_KINDS
from omegaplan.search.pipeline import load

_MODELS = ("linear", "convex", "curve", "mixed")
_BATCH = 1_000


def measure() -> dict[str, Any]:
    load()
    fifty = [
        next(producer.generate(1, 50, model=model, objective="total_tardiness", seed=seed))
        for seed, model in enumerate(2 * _MODELS, 100)
    ]
    [long] = producer.generate(1, 10_000, model="mixed", objective="total_tardiness")
    with tempfile.TemporaryDirectory() as folder:
        return {
            "50 jobs, against 30 times the effort": _against_more_effort(fifty, 30),
            "random shapes, against 5 times the effort": _against_more_effort(
                list(map(_random_shape, range(12))), 5
            ),
            "a batch of 20-job lists": _batch(Path(folder)),
            "10,000 jobs": _against_rules(long, Path(folder)),
            "2,000 jobs on 20 machines": _against_rules(_every_feature(), Path(folder)),
        }


def _random_shape(seed: int) -> dict[str, Any]:
    draw = np.random.default_rng(seed)
    shop = {"machines": int(draw.choice([1, 1, 2, 4])), "families": int(draw.choice([0, 0, 5]))}
    kinds = {
        "model": str(draw.choice(["fixed", *_MODELS])),
        "objective": SEARCH_KINDS[seed % len(SEARCH_KINDS)],
    }
    return next(
        producer.generate(1, int(draw.integers(15, 46)), seed=seed, releases=seed % 3 != 0, **kinds, **shop)
    )


def _against_more_effort(documents: list[dict[str, Any]], effort: int) -> dict[str, Any]:
    seconds, schedules = zip(*(timed(omegaplan.solve, document) for document in documents), strict=True)
    above = [
        percent_above(first.total_cost, omegaplan.solve(document | {"effort": effort}).total_cost)
        for document, first in zip(documents, schedules, strict=True)
    ]
    gaps = [100 * schedule.gap for schedule in schedules]
    figures = {
        "% above: mean": np.mean(above),
        "% above: worst": max(above),
        "% gap: median": np.median(gaps),
    }
    return figures | {"% gap: worst": max(gaps), "seconds: mean": np.mean(seconds)}


def _batch(folder: Path) -> dict[str, Any]:
    documents = producer.generate(_BATCH, 20, model="mixed", objective="total_tardiness")
    (folder / "batch.jsonl").write_text("\n".join(map(json.dumps, documents)))
    return {
        "a second, on two cores": _BATCH / run(["run", folder / "batch.jsonl"], _environment(folder)).seconds
    }


def _against_rules(document: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Through the whole service, whose largest process is the one that searches."""
    (folder / "list.json").write_text(json.dumps(document))
    usage = run(["run", folder / "list.json"], _environment(folder))
    found = results.show(document["name"], database=_environment(folder)["OMEGAPLAN_DATABASE_URL"]).run
    saved = -percent_above(found.total_cost, best_rule_cost(omegaplan.Instance(**document)))
    return {
        "% below the best rule": saved,
        "% gap": 100 * found.gap,
        "seconds": usage.seconds,
        "MB": usage.peak_mb,
    }


def _environment(folder: Path) -> dict[str, str]:
    own = {"OMEGAPLAN_HOME": str(folder), "OMEGAPLAN_DATABASE_URL": f"sqlite:///{folder}/bench.db"}
    return {name: value for name, value in os.environ.items() if "OMEGAPLAN" not in name} | own


def _every_feature() -> dict[str, Any]:
    [document] = producer.generate(
        1, 2_000, model="mixed", objective="total_tardiness", machines=20, families=15, releases=True
    )
    draw = np.random.default_rng(0)
    for machine, first in zip(document["machines"], document["jobs"], strict=False):
        machine |= {
            "experience": int(draw.integers(5)),
            "available_from": int(draw.integers(60)),
            "family": "F1",
        }
        first |= {"machines": [machine["name"]], "pinned_position": 1}
    for job in document["jobs"][20:]:
        job["setup_time"] = int(draw.integers(4))
        if draw.random() < 0.5:
            job |= {
                "previous_position": int(draw.integers(1, 101)),
                "previous_machine": f"M{draw.integers(1, 21)}",
            }
    objective = ["total_tardiness", "max_tardiness", "makespan", {"kind": "tardy_jobs", "weight": 10}]
    return document | {"name": "every feature", "objective": objective, "setup_rate": 0.001, "move_cost": 1}

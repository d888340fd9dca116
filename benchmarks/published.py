"""The search on published benchmarks, on one core, with CP-SAT beside it on a sample."""

from pathlib import Path
from typing import Any

import numpy as np

import omegaplan
from benchmarks import peer_cp_sat
from benchmarks.measuring import timed
from benchmarks.searching import against_answers, percent_above, read_answers, read_instances

SETS = ("tardiness", "tardiness-1000", "machines-tardiness", "machines-makespan", "changeovers")
_SAMPLE, _PEER_SECONDS = 3, 10


def measure(folder: Path | None) -> dict[str, Any]:
    """`folder` holds each set as NAME.jsonl.gz, and answers.csv with `name` and `total_cost`."""
    if folder is None:
        return {"skipped": "give --published FOLDER"}
    answers, figures = read_answers(folder / "answers.csv"), {}
    for name in SETS:
        documents = read_instances(folder / f"{name}.jsonl.gz")
        figures[name] = against_answers(documents, answers)
        if len(documents[0]["jobs"]) <= 100:
            hard = [document for document in documents if answers[document["name"]]]
            sample = np.random.default_rng(0).choice(len(hard), _SAMPLE, replace=False)
            figures[name]["sample"] = _beside_peer([hard[place] for place in sample], answers)
    return figures


def _beside_peer(documents: list[dict[str, Any]], answers: dict[str, float]) -> dict[str, Any]:
    rows = []
    for document in documents:
        answer, (seconds, ours) = answers[document["name"]], timed(omegaplan.solve, document)
        peer_seconds, (cost, is_proved) = timed(peer_cp_sat.solve, document, _PEER_SECONDS)
        above = percent_above(ours.total_cost, answer), percent_above(cost, answer)
        rows.append((*above, seconds / peer_seconds, ours.optimal, is_proved))
    titles = ("% above", "% above: CP-SAT", "share of CP-SAT's time", "share proved", "share proved: CP-SAT")
    return dict(zip(titles, np.mean(rows, axis=0), strict=True))

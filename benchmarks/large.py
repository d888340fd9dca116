"""One large instance, from `Instance` to `Schedule`, beside NumPy and the fastest general solver."""

import math
import statistics
from typing import Any

import numpy as np

import omegaplan
from benchmarks.families import SHAPES, STANDARD, assemble, build
from benchmarks.measuring import median_seconds, timed
from benchmarks.peer_solvers import SOLVERS, build_omega
from omegaplan.exact import kernel

JOBS = 5_000
_TRIAL_JOBS = 2_000
# A peer that takes this many times as long as the best one in the trial does not go on.
_FAR_BEHIND = 3


def measure() -> dict[str, Any]:
    kernel.load()
    standard = {family: _against_peers(family) for family in STANDARD}
    ratios = [figures["times as fast"] for figures in standard.values()]
    return {
        "families": standard,
        "geometric mean": statistics.geometric_mean(ratios),
        "hard shapes, seconds": {shape: _proved(shape) for shape in SHAPES},
    }


def _against_peers(family: str) -> dict[str, Any]:
    trial = _race(family, _TRIAL_JOBS, list(SOLVERS))[2]
    close = [peer for peer, seconds in trial.items() if seconds < _FAR_BEHIND * min(trial.values())]
    ours, omega_seconds, peers = _race(family, JOBS, close)
    best = min(peers, key=peers.__getitem__)
    theirs = omega_seconds + peers[best]
    return {
        "seconds": ours,
        "peer": best,
        "peer seconds": theirs,
        "of that, for Ω": omega_seconds,
        "times as fast": theirs / ours,
    }


def _race(family: str, size: int, peers: list[str]) -> tuple[float, float, dict[str, float]]:
    """Our seconds, those for the peers' Ω, and each peer's. All must reach the same cost."""
    fields = STANDARD[family](size, np.random.default_rng(0))
    instance = assemble(fields)
    ours, cost = median_seconds(omegaplan.solve, instance), omegaplan.solve(instance).total_cost
    omega_seconds, omega = timed(build_omega, fields)
    seconds = {}
    for peer in peers:
        seconds[peer], positions = timed(SOLVERS[peer], omega)
        theirs = omega[np.arange(size), positions].sum()
        assert math.isclose(cost, theirs, rel_tol=1e-12), f"{family}: {peer} found {theirs}, not {cost}"
    return ours, omega_seconds, seconds


def _proved(shape: str) -> float:
    instance = build(shape, JOBS)
    seconds, schedule = timed(omegaplan.solve, instance)
    assert omegaplan.verify(instance, schedule).optimal, shape
    return seconds

"""Instances whose Ω would not fit in memory, each in a new process so that its peak can be read."""

import multiprocessing
import resource
import sys
from typing import Any

import omegaplan
from benchmarks.families import STANDARD, build
from benchmarks.measuring import median_seconds, timed
from omegaplan.exact import kernel


def measure() -> dict[str, Any]:
    figures: dict[str, Any] = {}
    # A spawned process would report this one's peak as its own.
    with multiprocessing.get_context("forkserver").Pool(1, maxtasksperchild=1) as pool:
        for family in STANDARD:
            figures[family] = pool.apply(_grow, [family])
    instance = build("total completion", 50_000)
    seconds, proof = timed(omegaplan.verify, instance, omegaplan.solve(instance))
    assert proof.optimal
    return {"families": figures, "proof of 50,000 jobs": {"seconds": seconds, "gap": proof.gap}}


def _grow(family: str) -> dict[str, float]:
    kernel.load()
    small = median_seconds(omegaplan.solve, build(family, 5_000))
    large = timed(omegaplan.solve, build(family, 50_000))[0]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return {
        "50,000 jobs, seconds": large,
        "times as long as 5,000": large / small,
        "peak MB": peak / 1e6,
        "100,000 jobs, seconds": timed(omegaplan.solve, build(family, 100_000))[0],
    }

"""Which of two batches did better, and where."""

import heapq
import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from msgspec import Struct

from results.comparison import SAME
from storage.batches import get_batch
from storage.database import Database
from storage.records import Batch, batch_id
from storage.runs import pages_of_batch
from storage.schema import connect

_LARGEST = 10


class Pair(Struct, frozen=True, gc=False):
    """`relative_change` is None where A costs nothing."""

    name: str
    run_a: int
    run_b: int
    cost_a: float
    cost_b: float
    cost_change: float
    relative_change: float | None


class Spread(Struct, frozen=True):
    least: float
    lower_quartile: float
    median: float
    upper_quartile: float
    most: float
    mean: float


class BatchComparison(Struct, frozen=True):
    """Counts are of pairs, as B fares against A; `unpaired` counts runs.

    `failed` pairs lack a solved run on either side. `incomparable` ones have different kinds of objective.
    """

    a: Batch
    b: Batch
    better: int
    worse: int
    same: int
    failed: int
    incomparable: int
    unpaired: int
    cost_change: Spread | None
    relative_change: Spread | None
    largest: list[Pair]
    seconds_a: Spread | None
    seconds_b: Spread | None


class _Outcome(NamedTuple):
    run: int
    cost: float | None
    objective: str | None
    seconds: float | None


def compare_batches(a: Batch | int, b: Batch | int, *, database: str | None = None) -> BatchComparison:
    """Pair two batches' runs by instance name. A repeated name is paired in the order of submission."""
    with connect(database).snapshot() as store:
        return _compare(store, a, b)


def _compare(store: Database, a: Batch | int, b: Batch | int) -> BatchComparison:
    first, second = get_batch(store, batch_id(a)), get_batch(store, batch_id(b))
    waiting = dict(_outcomes(store, first))
    seconds_a, seconds_b = [outcome.seconds for outcome in waiting.values()], []
    counts = Counter[str]()
    pairs = []
    for key, new in _outcomes(store, second):
        seconds_b.append(new.seconds)
        if (old := waiting.pop(key, None)) is None:
            counts["unpaired"] += 1
        elif old.cost is None or new.cost is None:
            counts["failed"] += 1
        elif old.objective != new.objective:
            counts["incomparable"] += 1
        else:
            change = 0.0 if math.isclose(old.cost, new.cost, rel_tol=SAME) else new.cost - old.cost
            counts["better" if change < 0 else "worse" if change else "same"] += 1
            pairs.append(
                Pair(
                    key[0],
                    old.run,
                    new.run,
                    old.cost,
                    new.cost,
                    change,
                    change / old.cost if old.cost else None,
                )
            )
    counts["unpaired"] += len(waiting)
    changed = (pair for pair in pairs if pair.cost_change)
    return BatchComparison(
        first,
        second,
        **{kind: counts[kind] for kind in ("better", "worse", "same", "failed", "incomparable", "unpaired")},
        cost_change=_spread([pair.cost_change for pair in pairs]),
        relative_change=_spread([pair.relative_change for pair in pairs]),
        largest=heapq.nlargest(_LARGEST, changed, key=lambda pair: abs(pair.cost_change)),
        seconds_a=_spread(seconds_a),
        seconds_b=_spread(seconds_b),
    )


def _outcomes(database: Database, batch: Batch) -> Iterator[tuple[tuple[str, int], _Outcome]]:
    seen = Counter[str]()
    for page in pages_of_batch(database, batch.batch):
        for run in page:
            seen[run.name] += 1
            yield (run.name, seen[run.name]), _Outcome(run.run, run.total_cost, run.objective, run.seconds)


def _spread(values: list[float | None]) -> Spread | None:
    known = [value for value in values if value is not None]
    if not known:
        return None
    least, lower, median, upper, most = np.quantile(known, [0, 0.25, 0.5, 0.75, 1]).tolist()
    return Spread(least, lower, median, upper, most, float(np.mean(known)))

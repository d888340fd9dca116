"""Which of two batches did better, and where."""

import heapq
import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from msgspec import Struct

from omegaplan import NotFound
from results.comparison import units_clash
from results.gaps import is_within_gaps
from results.search import history
from results.two_clocks import SAME
from storage.batches import get_batch
from storage.database import Database
from storage.records import Batch, batch_id
from storage.runs import pages_of_batch, time_units
from storage.schema import connect

_LARGEST = 10
_BY_TAG = "tag:"


class Pair(Struct, frozen=True, gc=False):
    """`relative_change` is None where A costs nothing."""

    name: str
    run_a: int
    run_b: int
    cost_a: float
    cost_b: float
    cost_change: float
    relative_change: float | None
    optimal_a: bool = True
    optimal_b: bool = True
    gap_a: float = 0.0
    gap_b: float = 0.0
    within_gaps: bool = False


class Spread(Struct, frozen=True):
    least: float
    lower_quartile: float
    median: float
    upper_quartile: float
    most: float
    mean: float


class BatchComparison(Struct, frozen=True):
    """Counts are of pairs, as B fares against A; `unpaired` counts runs.

    `failed` pairs lack a solved run on either side. `incomparable` ones differ in their kinds of objective,
    or in their time units.
    `within_gaps` counts those of the better and worse where the dearer run's gap covers the difference.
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
    within_gaps: int = 0
    gap_a: Spread | None = None
    gap_b: Spread | None = None


class _Outcome(NamedTuple):
    run: int
    cost: float | None
    objective: str | None
    time_unit: str | None
    seconds: float | None
    lower_bound: float
    gap: float


def compare_batches(
    a: Batch | int | str, b: Batch | int | str, *, database: str | None = None
) -> BatchComparison:
    """Pair two batches' runs by instance name. A repeated name is paired in the order of submission.

    A tag means the latest batch that has it. `tag:7` is only ever a tag.
    """
    numbers = _number(a, database), _number(b, database)
    with connect(database).snapshot() as store:
        return _compare(store, *(get_batch(store, number) for number in numbers))


def _number(batch: Batch | int | str, database: str | None) -> int:
    if not isinstance(batch, str):
        return batch_id(batch)
    if batch.isdecimal() and len(batch) < 20:
        return int(batch)
    tag = batch.removeprefix(_BY_TAG)
    for run in history(tag=tag, limit=1, database=database) if tag else ():
        return run.batch
    raise NotFound(f"no batch has the number or tag {batch}; `omegaplan status` lists the batches")


def _compare(store: Database, first: Batch, second: Batch) -> BatchComparison:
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
        elif old.objective != new.objective or units_clash(old.objective, old.time_unit, new.time_unit):
            counts["incomparable"] += 1
        else:
            pairs.append(pair := _pair(key[0], old, new, old.cost, new.cost))
            counts["better" if pair.cost_change < 0 else "worse" if pair.cost_change else "same"] += 1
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
        within_gaps=sum(pair.within_gaps for pair in pairs),
        gap_a=_spread([pair.gap_a for pair in pairs]),
        gap_b=_spread([pair.gap_b for pair in pairs]),
    )


def _pair(name: str, old: _Outcome, new: _Outcome, cost_a: float, cost_b: float) -> Pair:
    change = 0.0 if math.isclose(cost_a, cost_b, rel_tol=SAME) else cost_b - cost_a
    return Pair(
        name,
        old.run,
        new.run,
        cost_a,
        cost_b,
        change,
        change / cost_a if cost_a else None,
        optimal_a=old.lower_bound >= cost_a,
        optimal_b=new.lower_bound >= cost_b,
        gap_a=old.gap,
        gap_b=new.gap,
        within_gaps=bool(change) and is_within_gaps(cost_a, old.lower_bound, cost_b, new.lower_bound),
    )


def _outcomes(database: Database, batch: Batch) -> Iterator[tuple[tuple[str, int], _Outcome]]:
    seen = Counter[str]()
    for page in pages_of_batch(database, batch.batch):
        units = time_units(database, [run.run for run in page])
        for run in page:
            seen[run.name] += 1
            yield (
                (run.name, seen[run.name]),
                _Outcome(
                    run.run,
                    run.total_cost,
                    run.objective,
                    units.get(run.run),
                    run.seconds,
                    run.lower_bound or 0.0,
                    run.gap or 0.0,
                ),
            )


def _spread(values: list[float | None]) -> Spread | None:
    known = [value for value in values if value is not None]
    if not known:
        return None
    least, lower, median, upper, most = np.quantile(known, [0, 0.25, 0.5, 0.75, 1]).tolist()
    return Spread(least, lower, median, upper, most, float(np.mean(known)))

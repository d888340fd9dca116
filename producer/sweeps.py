"""What if: the same instances under a grid of settings, as one batch."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from itertools import product
from typing import Any

from omegaplan.errors import UsageError, suggest
from omegaplan.model.objective import PARAMETERS
from omegaplan.model.scalars import non_negative
from omegaplan.model.settings import SETTING_FIELDS, parse_settings
from omegaplan.model.size_limits import MAX_NAME_LENGTH
from producer.entries import Entry, Source, as_sources, describe, read_entries
from producer.move_cost import noting_idle_move_cost
from producer.reading import ReadOptions, Rejected, read
from producer.reading.overrides import Overrides, sweep_options
from producer.submission import Terms, store_batch
from storage.omegas import OmegaPolicy
from storage.records import Batch
from storage.schema import connect
from worker.dispatch import Broker

MAX_GRID_POINTS = 10_000
_DUE_COSTS = PARAMETERS["common_due_window"]
_FIELDS = (*SETTING_FIELDS, *_DUE_COSTS)


def sweep(
    sources: Source | Iterable[Source],
    grid: Mapping[str, Sequence[Any]],
    *,
    options: ReadOptions | None = None,
    key: str | None = None,
    tags: Sequence[str] = (),
    omega: OmegaPolicy = "auto",
    time_limit: float | None = None,
    database: str | None = None,
    broker: str | None = None,
) -> Batch:
    """Submit each instance once for every combination in `grid`, such as {"truncation": [0.6, 0.8]}."""
    points, sources, store = _points(grid), as_sources(sources), connect(database)
    options = options or ReadOptions()
    # An instance may be valid only with values from the grid, so it is read with the first point's.
    entries = _vary(
        read_entries(sources, sweep_options(options, points)), points, Overrides(options.overrides)
    )
    terms = Terms(f"sweep of {describe(sources)}", key, tags, omega=omega, time_limit=time_limit)
    return store_batch(noting_idle_move_cost(entries), terms, store, Broker(store, broker))


def _points(grid: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    for field, values in grid.items():
        if isinstance(values, str) or not isinstance(values, Sized):
            raise UsageError(f"the grid needs a list of values for {field}; write [{values!r}]")
    size = math.prod(map(len, grid.values())) if grid else 0
    if size == 0:
        raise UsageError("the grid is empty; give values, such as --set truncation=0.6,0.8")
    if size > MAX_GRID_POINTS:
        raise UsageError(
            f"the grid has {size:,} points, over the limit of {MAX_GRID_POINTS:,}; give fewer values"
        )
    for field, values in grid.items():
        if field not in _FIELDS:
            raise UsageError(f"{field} cannot be swept; {suggest(field, _FIELDS)}")
        for value in values if field != "objective" else ():
            parse_settings({field: value}) if field in SETTING_FIELDS else non_negative(value, field)
    axes = [values if field == "objective" else list(map(float, values)) for field, values in grid.items()]
    return [dict(zip(grid, point, strict=True)) for point in product(*axes)]


def _vary(entries: Iterable[Entry], points: list[dict[str, Any]], given: Overrides) -> Iterator[Entry]:
    for entry in entries:
        if isinstance(entry.instance, Rejected):
            yield entry
            continue
        for point in points:
            # A name of its own keeps a what-if from becoming the instance's latest run.
            label = ", ".join(f"{field}={str(value).removesuffix('.0')}" for field, value in point.items())
            name = f"{entry.instance.name} [{label}]"[:MAX_NAME_LENGTH]
            options = ReadOptions(overrides=given.at_point(point) | {"name": name})
            [varied] = read([entry.instance], options, label=name)
            yield Entry(
                Rejected(name, varied.error, varied.text) if isinstance(varied, Rejected) else varied,
                variant=point,
            )

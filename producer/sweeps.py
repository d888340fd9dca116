"""What if: the same instances under a grid of settings, as one batch."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from omegaplan.model.instance import Instance
from omegaplan.model.machines import listed_machines
from producer.entries import Entry, Source, as_sources, describe, read_entries
from producer.grids import points_of
from producer.move_cost import noting_idle_move_cost
from producer.reading import ReadOptions, Rejected
from producer.reading.context import Context
from producer.reading.overrides import Overrides, sweep_options
from producer.reading.reader import read_marked
from producer.resizing import machines_left, resized
from producer.submission import Terms, store_batch
from storage.omegas import OmegaPolicy
from storage.records import Batch
from storage.schema import connect
from storage.variant_names import point_name
from worker.dispatch import Broker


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
    options = options or ReadOptions()
    points, sources, store = points_of(grid, options.date_order), as_sources(sources), connect(database)
    entries = _vary(read_entries(sources, _first_reading(options, points)), points, options)
    terms = Terms(f"sweep of {describe(sources)}", key, tags, omega=omega, time_limit=time_limit)
    return store_batch(noting_idle_move_cost(entries), terms, store, Broker(store, broker))


def _first_reading(options: ReadOptions, points: list[dict[str, Any]]) -> ReadOptions:
    """With the first point's values, which an instance may need to be valid, but with its own machines."""
    others = [{field: value for field, value in point.items() if field != "machines"} for point in points]
    return sweep_options(replace(options, orders=options.orders or "machines" in points[0]), others)


def _vary(entries: Iterable[Entry], points: list[dict[str, Any]], options: ReadOptions) -> Iterator[Entry]:
    given = Overrides(options.overrides, options.date_order)
    for entry in entries:
        instance = entry.instance
        if isinstance(instance, Rejected):
            yield entry
            continue
        for point in points:
            name = point_name(instance.name, point)
            overrides: dict[str, Any] = given.at_point(point) | {"name": name}
            source = _with_machines(instance, overrides.pop("machines")) if "machines" in point else instance
            reading = ReadOptions(overrides=overrides, date_order=options.date_order, now=options.now)
            [(varied, marks)] = read_marked([source], Context(reading, label=name))
            yield Entry(
                Rejected(name, varied.error, varied.text) if isinstance(varied, Rejected) else varied,
                variant=point,
                start_word=marks.start_word if "start" in point else entry.start_word,
            )


def _with_machines(instance: Instance, wanted: int) -> dict[str, Any]:
    document, machines = instance.to_dict(), resized(instance.settings.machines, wanted)
    names = {each.name for each in (listed_machines(machines) if isinstance(machines, int) else machines)}
    for job, fields in zip(instance.jobs, document["jobs"], strict=True):
        if left := machines_left(job, names):
            fields["machines"] = left
    return document | {"machines": machines}

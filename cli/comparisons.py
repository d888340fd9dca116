"""Comparisons, for people at a terminal."""

from collections.abc import Sequence
from typing import Any

from msgspec.structs import astuple

from cli.output import print_table, say
from omegaplan.schedules.schedule import Costs
from results import BatchComparison, Comparison

_MOST_ROWS = 40


def print_comparison(comparison: Comparison) -> None:
    a, b = comparison.a, comparison.b
    say(f"A is run {a.run} ({a.name}), and B is run {b.run} ({b.name}).")
    if comparison.note:
        say(comparison.note)
    total = {"total_cost": comparison.cost_change}
    changes = total | comparison.cost_change_by_part, total | comparison.weighted_change_by_part
    costs = [
        [part, getattr(a, part), getattr(b, part), *(change[part] for change in changes)]
        for part in Costs._fields
    ]
    width = 3 if not comparison.comparable else 4 if changes[0] == changes[1] else 5
    _section("Cost", ["part", "A", "B", "B − A", "weighted"][:width], [row[:width] for row in costs])
    for title, ids in (("Added", comparison.added), ("Removed", comparison.removed)):
        if ids:
            more = f" and {len(ids) - _MOST_ROWS:,} more" if len(ids) > _MOST_ROWS else ""
            say()
            say(f"{title}: {', '.join(ids[:_MOST_ROWS])}{more}")
    _section("Moved", ["id", "from", "to"], list(map(astuple, comparison.moved)))
    _section(
        "Resource and completion, B − A",
        ["id", "resource", "completion"],
        list(map(astuple, comparison.shifted)),
    )
    _section(
        "Inputs that differ", ["job", "field", "from", "to"], list(map(astuple, comparison.inputs_changed))
    )
    if not (comparison.moved or comparison.added or comparison.removed):
        say()
        say("The order is the same.")


def print_batch_comparison(comparison: BatchComparison) -> None:
    kinds = ("better", "worse", "same", "failed", "incomparable", "unpaired")
    counts = ", ".join(f"{getattr(comparison, kind):,} {kind}" for kind in kinds)
    say(f"Batch {comparison.b.batch} against batch {comparison.a.batch}: {counts}.")
    spreads = (
        ("cost change", comparison.cost_change, 1),
        ("cost change, %", comparison.relative_change, 100),
        ("solve time in A, ms", comparison.seconds_a, 1000),
        ("solve time in B, ms", comparison.seconds_b, 1000),
    )
    rows = [
        [title, *(value * scale for value in astuple(spread))] for title, spread, scale in spreads if spread
    ]
    _section("Spread", ["", "least", "25%", "median", "75%", "most", "mean"], rows)
    largest = [astuple(pair)[:-1] for pair in comparison.largest]
    _section("Largest changes", ["name", "run A", "run B", "cost A", "cost B", "change"], largest)


def _section(title: str, headers: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    if rows:
        say()
        say(
            title
            if len(rows) <= _MOST_ROWS
            else f"{title} (the first {_MOST_ROWS} of {len(rows):,}; --json has all)"
        )
        print_table(headers, rows[:_MOST_ROWS])

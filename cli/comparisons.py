"""Comparisons, for people at a terminal."""

from collections.abc import Sequence
from typing import Any

from msgspec.structs import astuple

from cli.output import print_table, say
from omegaplan.display import assurance, listing, short_moment
from omegaplan.schedules.schedule import Costs
from results import BatchComparison, Comparison
from results.gaps import assurance_of
from results.input_changes import in_words

_MOST_ROWS = 40


def print_comparison(comparison: Comparison) -> None:
    a, b = comparison.a, comparison.b
    say(f"A is run {a.run} ({a.name}), and B is run {b.run} ({b.name}).")
    if comparison.note:
        say(comparison.note)
    if comparison.late_a is not None and comparison.late_b is not None:
        say(f"Late jobs: {comparison.late_a:,} in A, and {comparison.late_b:,} in B.")
    unit_a, unit_b = (
        f" ({unit})" if unit else "" for unit in (comparison.time_unit_a, comparison.time_unit_b)
    )
    _section(
        "Became late", ["id", f"late by{unit_b}"], [(job.id, job.after) for job in comparison.became_late]
    )
    _section(
        "Became on time",
        ["id", f"was late by{unit_a}"],
        [(job.id, job.before) for job in comparison.became_on_time],
    )
    _print_costs(comparison)
    for title, ids in (("Added", comparison.added), ("Removed", comparison.removed)):
        if ids:
            say()
            say(f"{title}: {listing(ids, _MOST_ROWS)}")
    _section("Changed machine", ["id", "from", "to"], list(map(astuple, comparison.changed_machine)))
    _section("Moved", ["id", "from", "to"], list(map(astuple, comparison.moved)))
    width = 5 if any(shift.after_at for shift in comparison.shifted) else 3
    shifts = [
        [shift.id, shift.resource_change, shift.completion_change]
        + [end and short_moment(end) for end in (shift.before_at, shift.after_at)]
        for shift in comparison.shifted
    ]
    _section(
        "Resource and completion, B − A",
        ["id", "resource", f"completion{unit_b}", "from", "to"][:width],
        [shift[:width] for shift in shifts],
    )
    inputs = [
        (one.job, one.field, in_words(one.before), in_words(one.after)) for one in comparison.inputs_changed
    ]
    _section("Inputs that differ", ["job", "field", "from", "to"], inputs)
    if not (comparison.moved or comparison.changed_machine or comparison.added or comparison.removed):
        say()
        say("The order is the same.")


def print_batch_comparison(comparison: BatchComparison) -> None:
    kinds = ("better", "worse", "same", "failed", "incomparable", "unpaired")
    counts = ", ".join(f"{getattr(comparison, kind):,} {kind}" for kind in kinds)
    say(f"Batch {comparison.b.batch} against batch {comparison.a.batch}: {counts}.")
    gaps = [("gap in A, %", comparison.gap_a, 100), ("gap in B, %", comparison.gap_b, 100)]
    has_gaps = any(spread and spread.most for _, spread, _ in gaps)
    if comparison.within_gaps:
        say(
            f"In {comparison.within_gaps:,} of the {comparison.better + comparison.worse:,} that differ, the "
            "difference lies within the gaps: the dearer side may have a schedule as cheap as the other's."
        )
    elif comparison.cost_change and not has_gaps:
        say("Every cost compared is optimal.")
    spreads = (
        ("cost change", comparison.cost_change, 1),
        ("cost change, %", comparison.relative_change, 100),
        *(gaps if has_gaps else ()),
        ("solve time in A, ms", comparison.seconds_a, 1000),
        ("solve time in B, ms", comparison.seconds_b, 1000),
    )
    rows = [
        [title, *(value * scale for value in astuple(spread))] for title, spread, scale in spreads if spread
    ]
    _section("Spread", ["", "least", "25%", "median", "75%", "most", "mean"], rows)
    width = 9 if has_gaps else 6
    largest = [
        [
            *astuple(pair)[:6],
            assurance(pair.optimal_a, pair.gap_a),
            assurance(pair.optimal_b, pair.gap_b),
            "within the gaps" * pair.within_gaps,
        ][:width]
        for pair in comparison.largest
    ]
    headers = ["name", "run A", "run B", "cost A", "cost B", "change", "A", "B", ""]
    _section("Largest changes", headers[:width], largest)


def _print_costs(comparison: Comparison) -> None:
    a, b = comparison.a, comparison.b
    total = {"total_cost": comparison.cost_change}
    changes = total | comparison.cost_change_by_part, total | comparison.weighted_change_by_part
    costs = [
        [part, getattr(a, part), getattr(b, part), *(change[part] for change in changes)]
        for part in Costs._fields
    ]
    width = 3 if not comparison.comparable else 4 if changes[0] == changes[1] else 5
    _section(
        f"Cost (A: {assurance_of(a)}; B: {assurance_of(b)})",
        ["part", "A", "B", "B − A", "weighted"][:width],
        [row[:width] for row in costs],
    )


def _section(title: str, headers: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    if rows:
        say()
        say(
            title
            if len(rows) <= _MOST_ROWS
            else f"{title} (the first {_MOST_ROWS} of {len(rows):,}; --json has all)"
        )
        print_table(headers, rows[:_MOST_ROWS])

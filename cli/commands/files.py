"""Commands about job lists themselves: `check` and `template`."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cli.output import JsonFlag, note, print_json, print_table, say
from cli.parameters import Files
from cli.read_options import with_read_options

if TYPE_CHECKING:
    from producer.reading import ReadOptions
    from producer.reading.checking import Verdict
    from producer.reading.context import Description

_MOST_INSTANCES_SHOWN = 20


@with_read_options
def check(
    files: Files,
    as_json: JsonFlag = False,
    *,
    options: "ReadOptions",
) -> None:
    """Show how each file is read, and all of its errors, without solving.

    Example: omegaplan check jobs.xlsx --column base_time=Hours
    """
    from producer.reading import checking

    shown: list[Verdict] = []
    counts = Counter(valid=0, invalid=0)
    for verdict in checking.check(files, options, note, None if as_json else _show):
        counts[verdict.status] += 1
        if as_json:
            print_json(verdict)
            continue
        for error in verdict.errors:
            say(error)
        if len(shown) < _MOST_INSTANCES_SHOWN:
            shown.append(verdict)
    if not as_json:
        rows = [(each.name, each.job_count or "", each.objective or "", each.status) for each in shown]
        print_table(("instance", "jobs", "objective", "status"), rows)
        if unshown := counts.total() - len(shown):
            say(f"… and {unshown:,} more")
        say(", ".join(f"{count:,} {status}" for status, count in counts.items()) + ".")
    raise typer.Exit(2 if counts["unreadable"] else 1 if counts["invalid"] else 0)


def template(
    path: Annotated[Path, typer.Argument(metavar="FILE", help="Ends in .xlsx or .csv; - prints CSV.")] = Path(
        "jobs.xlsx"
    ),
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    orders: Annotated[
        bool, typer.Option("--orders", help="An order list, with due dates, machines and a calendar.")
    ] = False,
) -> None:
    """Write a starter job list to fill in.

    Example: omegaplan template jobs.xlsx
    """
    from producer.template import csv_template, write_template

    if str(path) == "-":
        typer.echo(csv_template(orders), nl=False)
        return
    write_template(path, overwrite=force, orders=orders)
    say(f"Wrote {path}. Fill it in, then try: omegaplan solve {path}")


def _show(description: "Description") -> None:
    say(description.source)
    for fact, value in description.facts.items():
        say(f"  {fact}: {value}")
    if description.columns:
        rows = [(column.column, column.header, column.read_as) for column in description.columns]
        print_table(("place", "header", "read as"), rows)

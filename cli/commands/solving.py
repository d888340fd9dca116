"""Commands that work in this process and store nothing."""

import sys
from collections.abc import Iterable
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cli.output import JsonFlag, note, print_json
from cli.parameters import CarryExperience, Files, Freeze, Previous
from cli.progress import progress_bar
from cli.read_options import with_read_options

if TYPE_CHECKING:
    from producer.reading import ReadOptions, Rejected


def _check_limit(seconds: float | None) -> float | None:
    if seconds is not None and not seconds > 0:
        raise typer.BadParameter(f"{seconds:g} leaves no time; give more than 0")
    return seconds


SearchLimit = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS", callback=_check_limit, help="Cut each search short, and keep its best schedule."
    ),
]


@with_read_options
def solve(
    files: Files,
    previous: Previous = None,
    freeze: Freeze = 0,
    carry_experience: CarryExperience = False,
    as_json: JsonFlag = False,
    time_limit: SearchLimit = None,
    *,
    options: "ReadOptions",
) -> None:
    """Solve in this process and print the schedules. Nothing is stored.

    Example: omegaplan solve jobs.csv --objective makespan --truncation 0.65
    """
    from cli.solves import solve_in_blocks
    from omegaplan import Schedule
    from producer.entries import Entry, read_entries
    from producer.move_cost import noting_idle_move_cost

    entries: Iterable[Entry] = read_entries(files, options)
    if previous is not None or freeze or carry_experience:
        from producer.replanning import against_run
        from storage.schema import connect

        entries = against_run(entries, connect(), previous, freeze, carry_experience)
    else:
        entries = noting_idle_move_cost(entries)
    failures = 0
    printed = False
    for block in solve_in_blocks((entry.instance for entry in entries), time_limit):
        for outcome in block:
            if not isinstance(outcome, Schedule):
                failures += 1
                _print_failure(outcome, as_json)
            elif as_json:
                print_json(outcome.to_dict())
            else:
                print(f"\n{outcome}" if printed else outcome)
                printed = True
        sys.stdout.flush()
    raise typer.Exit(1 if failures else 0)


@with_read_options
def evaluate(
    files: Files,
    order: Annotated[
        str | None, typer.Option(metavar="ID,ID,…", help="By default, the file's own order.")
    ] = None,
    as_json: JsonFlag = False,
    assign: Annotated[
        list[str] | None,
        typer.Option(
            metavar="MACHINE=ID,ID,…", help="A machine's jobs in turn, in place of --order. Repeatable."
        ),
    ] = None,
    time_limit: SearchLimit = None,
    *,
    options: "ReadOptions",
) -> None:
    """Price your own order or choice of machines, with its best resources, beside the best schedule.

    Example: omegaplan evaluate jobs.csv --assign A=J3,J1 --assign B=J2
    """
    import omegaplan
    from cli.evaluations import parse_order, print_evaluation
    from cli.solves import solve_in_blocks
    from omegaplan.schedules.schedule import settled_bound
    from producer.entries import read_entries
    from producer.move_cost import noting_idle_move_cost

    wanted = parse_order(order, assign or [])
    failures = 0
    for instance, *_ in noting_idle_move_cost(read_entries(files, options)):
        # First, so that a mistake in the order is not kept waiting for a search.
        given = omegaplan.evaluate(instance, wanted) if isinstance(instance, omegaplan.Instance) else None
        [[best]] = solve_in_blocks([instance], time_limit)
        if not isinstance(best, omegaplan.Schedule):
            failures += 1
            _print_failure(best, as_json)
        elif given:
            given.lower_bound = settled_bound(given.total_cost, best.lower_bound)
            print_evaluation(given, best, as_json)
        sys.stdout.flush()
    raise typer.Exit(1 if failures else 0)


def generate(
    count: Annotated[int, typer.Option(min=1, help="How many instances.")] = 1,
    jobs: Annotated[int, typer.Option(min=1, help="Jobs in each.")] = 20,
    model: Annotated[str, typer.Option(help="fixed, linear, convex, curve, mixed or sortable.")] = "convex",
    objective: Annotated[
        str, typer.Option(metavar="KIND", help="Any kind. It brings the due dates and weights it needs.")
    ] = "total_completion",
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same instances.")] = 0,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="By default, standard output.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", hidden=True)] = False,
    machines: Annotated[int, typer.Option(min=1, help="Machines in each.")] = 1,
    families: Annotated[
        int, typer.Option(min=0, help="Families of jobs, with changeovers between them.")
    ] = 0,
    releases: Annotated[bool, typer.Option("--releases", help="Give the jobs release dates.")] = False,
) -> None:
    """Write seeded random instances as JSON Lines.

    Example: omegaplan generate --count 10000 --jobs 20 -o batch.jsonl
    """
    import msgspec

    from producer.generator import generate as random_instances

    if output and output.suffix.lower() in (".csv", ".tsv", ".xlsx"):
        raise typer.BadParameter("use .jsonl or .json; `template` writes a table", param_hint="--output")
    instances = random_instances(
        count,
        jobs,
        model=model,
        objective=objective,
        seed=seed,
        machines=machines,
        families=families,
        releases=releases,
    )
    is_list = output is not None and output.suffix.lower() == ".json"
    target = output.open("wb") if output and str(output) != "-" else nullcontext(sys.stdout.buffer)
    with target as stream, progress_bar("Generating", count) if output else nullcontext(int) as advance:
        stream.write(b"[" if is_list else b"")
        for number, instance in enumerate(instances, 1):
            ending = b"\n" if not is_list else b",\n" if number < count else b"]\n"
            stream.write(msgspec.json.encode(instance) + ending)
            advance(1)


def _print_failure(rejected: "Rejected", as_json: bool) -> None:
    if as_json:
        print_json({"name": rejected.name, "status": "failed", "error": rejected.error})
    else:
        note(f"error: {rejected.error}")

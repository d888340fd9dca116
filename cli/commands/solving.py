"""Commands that work in this process and store nothing."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cli.output import JsonFlag, note, print_json, say
from cli.parameters import CarryExperience, Files, Freeze, Previous
from cli.progress import progress_bar
from cli.read_options import with_read_options

if TYPE_CHECKING:
    from omegaplan import Instance, Schedule
    from producer.reading import ReadOptions, Rejected

_CELLS_AT_ONCE = 1 << 20


@with_read_options
def solve(
    files: Files,
    previous: Previous = None,
    freeze: Freeze = 0,
    carry_experience: CarryExperience = False,
    as_json: JsonFlag = False,
    *,
    options: "ReadOptions",
) -> None:
    """Solve in this process and print the schedules. Nothing is stored.

    Example: omegaplan solve jobs.csv --objective makespan --truncation 0.65
    """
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
    for index, outcome in enumerate(_outcomes(entry.instance for entry in entries)):
        if not isinstance(outcome, Schedule):
            failures += 1
            _print_failure(outcome, as_json)
        elif as_json:
            print_json(outcome.to_dict())
        else:
            print(f"\n{outcome}" if index else outcome)
    raise typer.Exit(1 if failures else 0)


@with_read_options
def evaluate(
    files: Files,
    order: Annotated[
        str | None, typer.Option(metavar="ID,ID,…", help="By default, the file's own order.")
    ] = None,
    as_json: JsonFlag = False,
    *,
    options: "ReadOptions",
) -> None:
    """Price your own order, with its best resources, beside the optimum.

    Example: omegaplan evaluate jobs.csv --order J3,J1,J2
    """
    import csv

    import omegaplan
    from omegaplan.display import readable
    from producer.entries import read_entries
    from producer.move_cost import noting_idle_move_cost

    ids = (
        None
        if order is None
        else [job.strip() for job in next(csv.reader([order], skipinitialspace=True), [])]
    )
    failures = 0
    for instance, *_ in noting_idle_move_cost(read_entries(files, options)):
        if not isinstance(instance, omegaplan.Instance):
            failures += 1
            _print_failure(instance, as_json)
            continue
        given, best = omegaplan.evaluate(instance, ids), omegaplan.solve(instance)
        excess = max(given.total_cost - best.total_cost, 0.0)
        share = excess / best.total_cost if best.total_cost else None
        if as_json:
            gap = {"optimal_cost": best.total_cost, "excess_cost": excess, "relative_excess": share}
            print_json(given.to_dict() | gap | {"optimum": best.to_dict()})
            continue
        print(f"{given}\n\n{best}\n")
        more = f"costs {readable(excess)}{f' ({share:.1%})' if share else ''} more than the optimum"
        say(f"The given order {more if excess > 1e-12 * best.total_cost else 'is optimal'}.")
    raise typer.Exit(1 if failures else 0)


def generate(
    count: Annotated[int, typer.Option(min=1, help="How many instances.")] = 1,
    jobs: Annotated[int, typer.Option(min=1, help="Jobs in each.")] = 20,
    model: Annotated[str, typer.Option(help="fixed, linear, convex, curve, mixed or sortable.")] = "convex",
    objective: Annotated[
        str, typer.Option(metavar="KIND", help="Any kind of objective.")
    ] = "total_completion",
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same instances.")] = 0,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="By default, standard output.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", hidden=True)] = False,
) -> None:
    """Write seeded random instances as JSON Lines.

    Example: omegaplan generate --count 10000 --jobs 20 -o batch.jsonl
    """
    import msgspec

    from producer.generator import generate as random_instances

    if output and output.suffix.lower() in (".csv", ".tsv", ".xlsx"):
        raise typer.BadParameter("use .jsonl or .json; `template` writes a table", param_hint="--output")
    instances = random_instances(count, jobs, model=model, objective=objective, seed=seed)
    is_list = output is not None and output.suffix.lower() == ".json"
    target = output.open("wb") if output and str(output) != "-" else nullcontext(sys.stdout.buffer)
    with target as stream, progress_bar("Generating", count) if output else nullcontext(int) as advance:
        stream.write(b"[" if is_list else b"")
        for number, instance in enumerate(instances, 1):
            ending = b"\n" if not is_list else b",\n" if number < count else b"]\n"
            stream.write(msgspec.json.encode(instance) + ending)
            advance(1)


def _outcomes(instances: "Iterable[Instance | Rejected]") -> "Iterator[Schedule | Rejected]":
    from omegaplan import Instance, Schedule
    from omegaplan.solver import solve_all
    from producer.reading import Rejected

    for block in _blocks(instances):
        solutions = iter(solve_all([instance for instance in block if isinstance(instance, Instance)]))
        for instance in block:
            if isinstance(instance, Rejected):
                yield instance
            elif isinstance(outcome := next(solutions).schedule, Schedule):
                yield outcome
            else:
                yield Rejected(instance.name, f"{instance.name}: {outcome}")


def _blocks(instances: "Iterable[Instance | Rejected]") -> "Iterator[list[Instance | Rejected]]":
    from omegaplan import Instance

    block: list[Instance | Rejected] = []
    cells = 0
    for instance in instances:
        block.append(instance)
        cells += 1000 + (len(instance) ** 2 if isinstance(instance, Instance) else 0)
        if cells > _CELLS_AT_ONCE:
            yield block
            block, cells = [], 0
    yield block


def _print_failure(rejected: "Rejected", as_json: bool) -> None:
    if as_json:
        print_json({"name": rejected.name, "status": "failed", "error": rejected.error})
    else:
        note(f"error: {rejected.error}")

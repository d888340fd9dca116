"""Commands that answer questions about stored runs."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from cli.output import JsonFlag, note, print_json, print_records, say
from cli.parameters import RunName
from cli.tables import print_result, print_runs

if TYPE_CHECKING:
    from omegaplan import Proof
    from results import JobRecord


def history(
    batch: Annotated[int | None, typer.Option(help="Runs of this batch.")] = None,
    name: Annotated[str | None, typer.Option(help="Runs of the instance with this name.")] = None,
    search: Annotated[str | None, typer.Option(help="Runs whose name holds this text.")] = None,
    tag: Annotated[str | None, typer.Option(help="Runs of batches with this tag.")] = None,
    plan: Annotated[str | None, typer.Option(help="Runs of this plan.")] = None,
    status: Annotated[str | None, typer.Option(help="solved, failed, cancelled or pending.")] = None,
    objective: Annotated[
        str | None, typer.Option(metavar="KIND", help="A kind, or a mix such as makespan+tadc.")
    ] = None,
    since: Annotated[
        str | None, typer.Option(metavar="DATE", help="Submitted on or after this day or time.")
    ] = None,
    until: Annotated[
        str | None, typer.Option(metavar="DATE", help="Submitted up to this day or time.")
    ] = None,
    min_cost: Annotated[float | None, typer.Option(help="The least total cost.")] = None,
    max_cost: Annotated[float | None, typer.Option(help="The greatest total cost.")] = None,
    job: Annotated[str | None, typer.Option(metavar="ID", help="Follow this job across the runs.")] = None,
    sort: Annotated[str, typer.Option(help="newest, oldest, cost, -cost or name.")] = "newest",
    limit: Annotated[int, typer.Option(min=1, help="Rows in a page.")] = 50,
    after: Annotated[int | None, typer.Option(metavar="RUN", help="Continue after this run.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """List stored runs, newest first, or follow one job across them.

    Example: omegaplan history --name line-a --since 2026-03-01
    """
    import results

    query: dict[str, Any] = {"batch": batch, "name": name, "search": search, "tag": tag, "plan": plan}
    query |= {"status": status, "objective": objective, "since": since, "until": until}
    query |= {"min_cost": min_cost, "max_cost": max_cost, "sort": sort, "limit": limit, "after": after}
    if job is not None:
        _print_job_history(results.job_history(job, **query), job, as_json)
        return
    page = results.history(**query)
    if page.runs and not as_json:
        fields = ["run", "batch", "name", "status", "objective", "job_count", "late_count", "total_cost"]
        print_runs(page.runs, [*fields, "submitted_at", "error"])
    else:
        print_records(page.runs, (), as_json, "No run matches.")
    if page.next:
        note(f"note: there are more; add --after {page.next}, or raise --limit")


def show(run: RunName, as_json: JsonFlag = False) -> None:
    """Print one run's schedule.

    Example: omegaplan show line-a
    """
    import results

    result = results.show(run)
    if as_json:
        print_json(result.to_dict())
    else:
        print_result(result)


def compare(
    a: Annotated[str, typer.Argument(metavar="A", help="The run, or batch, to start from.")],
    b: Annotated[str, typer.Argument(metavar="B", help="The one to compare with it.")],
    batches: Annotated[
        bool,
        typer.Option("--batches", help="A and B are batches, by number or tag; pair their runs by name."),
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Show what changed between two runs, or which of two batches did better.

    Example: omegaplan compare 41 line-a
    """
    import results
    from cli.comparisons import print_batch_comparison, print_comparison

    if batches:
        (print_json if as_json else print_batch_comparison)(results.compare_batches(a, b))
    else:
        (print_json if as_json else print_comparison)(results.compare(a, b))


def verify(run: RunName, as_json: JsonFlag = False) -> None:
    """Check a stored schedule's timeline, cost and bound. Exits with 1 if any claim is false.

    Example: omegaplan verify line-a
    """
    import results

    proof = results.verify(run)
    if as_json:
        print_json(proof)
    else:
        _print_proof(run, proof)
    raise typer.Exit(1 if proof.problems else 0)


def _print_proof(run: str, proof: "Proof") -> None:
    from omegaplan.display import assurance, readable

    if proof.problems:
        say(f"{run} FAILS verification.")
    elif proof.optimal:
        say(f"{run} is optimal.")
    else:
        extent = "not every claim could be confirmed" if proof.unconfirmed else "every claim is confirmed"
        say(f"{run} is feasible, {assurance(False, proof.gap)}; {extent}.")
    for problem in proof.problems:
        say(f"  {problem}")
    figures = {"replayed cost": proof.cost, "lower bound": proof.lower_bound, "gap": proof.gap}
    lines = [
        *((title, readable(value, 6)) for title, value in figures.items() if value is not None),
        ("checked", proof.checked),
        *(("confirmed", claim) for claim in proof.confirmed),
        *(("not confirmed", f"{claim}, though nothing refutes it") for claim in proof.unconfirmed),
    ]
    for title, text in lines:
        say(f"{title + ':':15}{text}")


def _print_job_history(records: "list[JobRecord]", job: str, as_json: bool) -> None:
    if as_json or not records:
        print_records(records, (), as_json, f"No run that matches has a job {job}.")
        return
    fields = ["run", "name", "submitted_at", "machine", "position", "resource"]
    if not all(record.start_at for record in records):
        fields += ["start", "completion", "due_date"]
    fields += ["start_at", "completion_at", "due_date_at", "tardiness", "total_cost"]
    print_runs(records, fields)

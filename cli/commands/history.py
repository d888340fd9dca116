"""Commands that answer questions about stored runs."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from cli.output import JsonFlag, note, print_json, print_records, say
from cli.parameters import RunName

if TYPE_CHECKING:
    from results import Result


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
        columns = ("run", "name", "submitted_at", "position", "resource", "start", "completion")
        print_records(
            results.job_history(job, **query), columns, as_json, f"No run that matches has a job {job}."
        )
        return
    page = results.history(**query)
    fields = ["run", "batch", "name", "status", "objective", "job_count", "total_cost", "submitted_at"]
    print_records(
        page.runs, fields + ["error"] * any(run.error for run in page.runs), as_json, "No run matches."
    )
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
        _print_result(result)


def compare(
    a: Annotated[str, typer.Argument(metavar="A", help="The run, or batch, to start from.")],
    b: Annotated[str, typer.Argument(metavar="B", help="The one to compare with it.")],
    batches: Annotated[
        bool, typer.Option("--batches", help="A and B are batches; pair their runs by name.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Show what changed between two runs, or which of two batches did better.

    Example: omegaplan compare 41 line-a
    """
    import results
    from cli.comparisons import print_batch_comparison, print_comparison

    if not batches:
        (print_json if as_json else print_comparison)(results.compare(a, b))
    elif a.isdecimal() and b.isdecimal():
        (print_json if as_json else print_batch_comparison)(results.compare_batches(int(a), int(b)))
    else:
        raise typer.BadParameter("with --batches, A and B are batch numbers")


def verify(run: RunName, as_json: JsonFlag = False) -> None:
    """Prove a stored schedule optimal, without trusting the solver. Exits with 1 if it is not.

    Example: omegaplan verify line-a
    """
    import results
    from omegaplan.display import readable

    proof = results.verify(run)
    if as_json:
        print_json(proof)
    else:
        say(f"{run} is optimal." if proof.optimal else f"{run} FAILS verification.")
        for problem in proof.problems:
            say(f"  {problem}")
        for title, value in (
            ("replayed cost", proof.cost),
            ("lower bound", proof.lower_bound),
            ("gap", proof.gap),
        ):
            if value is not None:
                say(f"{title + ':':15}{readable(value, 6)}")
        say(f"{'checked:':15}{proof.checked}")
    raise typer.Exit(0 if proof.optimal else 1)


def _print_result(result: "Result") -> None:
    from cli.output import print_table

    run, schedule = result.run, result.schedule
    if schedule is None:
        say(
            f"run {run.run} of batch {run.batch}, {run.name}: {run.status}"
            + (f": {run.error}" if run.error else "")
        )
        return
    say(f"run {run.run} of batch {run.batch}, {schedule.headline()}")
    names = list({name: None for given in schedule.attributes or () for name in given or ()})
    fields = ["position", "id", *schedule.fields]
    rows = (
        [*(getattr(job, field) for field in fields), *map((job.attributes or {}).get, names)]
        for job in schedule.jobs
    )
    print_table(fields + names, rows)

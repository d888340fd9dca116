"""Commands that write stored results to files."""

from typing import Annotated

import typer

from cli.output import note
from cli.parameters import Output, RunName


def export(
    output: Output,
    batch: Annotated[str | None, typer.Argument(metavar="[BATCH]", help="A batch's number.")] = None,
    run: Annotated[str | None, typer.Option(metavar="RUN", help="Export one run instead of a batch.")] = None,
    instances: Annotated[
        bool, typer.Option("--instances", help="Write the inputs, to solve them again.")
    ] = False,
    start: Annotated[
        str | None, typer.Option(metavar="TIME", help="Add clock times to a run that has no start.")
    ] = None,
    time_unit: Annotated[
        str | None, typer.Option(metavar="s|min|h|d", help="The unit of a run that does not know its own.")
    ] = None,
) -> None:
    """Write a batch's or a run's schedules as .jsonl, .csv or .xlsx.

    Example: omegaplan export --run line-a -o plan.xlsx
    """
    import results

    if batch is not None and not batch.isdecimal():
        raise typer.BadParameter(f"give a batch's number, or for one run, --run {batch}", param_hint="BATCH")
    number = None if batch is None else int(batch)
    if number is not None and (pending := results.status(number).pending):
        note(f"note: {pending:,} runs of batch {batch} are still pending, and have no schedule yet")
    results.export(output, batch=number, run=run, instances=instances, start=start, time_unit=time_unit)


def omega(
    run: RunName,
    output: Output,
    rows: Annotated[str | None, typer.Option(metavar="START:STOP", help="Only these jobs, from 0.")] = None,
    columns: Annotated[
        str | None, typer.Option(metavar="START:STOP", help="Only these positions, from 0.")
    ] = None,
) -> None:
    """Write a run's Ω as .npy, .csv or .json: a row for each job, a column for each position.

    Example: omegaplan omega line-a -o omega.npy
    """
    from results.files import form_of, replacing
    from results.omega_view import OmegaView, parse_span
    from storage.schema import connect

    blocks = OmegaView(connect(), run, parse_span(rows), parse_span(columns)).encode(form_of(output))
    with replacing(output) as stream:
        stream.writelines(blocks)


def plot(
    subjects: Annotated[
        list[str], typer.Argument(metavar="RUN [RUN]", help="For cost, a name; for tradeoff, a batch.")
    ],
    output: Output,
    kind: Annotated[
        str | None,
        typer.Option(
            metavar="gantt|omega|moves|cost|tradeoff", help="By default gantt, or moves for two runs."
        ),
    ] = None,
    plan: Annotated[str | None, typer.Option(help="For cost: only the runs of this plan.")] = None,
) -> None:
    """Draw a chart as .png or .svg.

    Example: omegaplan plot line-a -o gantt.png
    """
    import results

    results.plot(output, kind or ("moves" if len(subjects) == 2 else "gantt"), *subjects, plan=plan)

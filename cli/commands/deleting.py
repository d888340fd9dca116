"""The command that takes back a wrong submission."""

from typing import TYPE_CHECKING, Annotated

import typer

from cli.output import JsonFlag, note, print_json, say

if TYPE_CHECKING:
    from producer import Deleted


def delete(
    batch: Annotated[int | None, typer.Argument(metavar="[BATCH]", help="A batch's number.")] = None,
    run: Annotated[str | None, typer.Option(metavar="RUN", help="Delete one run instead of a batch.")] = None,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask first.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Delete a batch or a run for good, after asking.

    Example: omegaplan delete 12
    """
    import producer

    if batch is not None and run is None:
        doomed = producer.delete(batch, dry_run=True)
    elif run is not None and batch is None:
        doomed = producer.delete_run(run, dry_run=True)
    else:
        raise typer.BadParameter("name either a batch or, with --run, a run")
    if not yes and not _is_confirmed(doomed):
        note("Nothing was deleted. --yes deletes without asking.")
        raise typer.Exit(1)
    # By number: while the question stood, the name may have come to mean a newer run.
    deleted = producer.delete(doomed.batch) if doomed.run is None else producer.delete_run(doomed.run)
    if as_json:
        print_json(deleted)
    else:
        say(f"Deleted {_describe(deleted)}.")


def _is_confirmed(doomed: "Deleted") -> bool:
    note(f"This deletes {_describe(doomed)}.")
    try:
        return typer.confirm("Go on?", err=True)
    except typer.Abort:
        note("")
        return False


def _describe(deleted: "Deleted") -> str:
    if deleted.run is None:
        what = f"batch {deleted.batch} ({deleted.name}) with {deleted.runs:,} run{'s' * (deleted.runs != 1)}"
    else:
        what = f"run {deleted.run} ({deleted.name}) of batch {deleted.batch}"
    return what + (
        f"; the plan {deleted.plan} goes back to its schedule before, if any" if deleted.plan else ""
    )

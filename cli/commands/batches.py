"""Commands that submit and steer batches."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from cli.output import JsonFlag, print_records
from cli.parameters import (
    BatchId,
    CarryExperience,
    Concurrency,
    Files,
    Freeze,
    Key,
    Omega,
    Previous,
    Strict,
    Tags,
    TimeLimit,
    Wait,
)
from cli.progress import progress_bar, size_of
from cli.read_options import with_read_options

if TYPE_CHECKING:
    from producer.reading import ReadOptions
    from storage.records import Batch


@with_read_options
def run(
    files: Files,
    concurrency: Concurrency = None,
    key: Key = None,
    tags: Tags = None,
    strict: Strict = False,
    omega: Omega = "auto",
    time_limit: TimeLimit = None,
    previous: Previous = None,
    freeze: Freeze = 0,
    carry_experience: CarryExperience = False,
    as_json: JsonFlag = False,
    *,
    options: "ReadOptions",
) -> None:
    """Solve and store a batch, starting a broker and a worker if there are none.

    Example: omegaplan run jobs.xlsx --tag week-12
    """
    from cli.following import follow, report

    terms = {"key": key, "tags": tags or (), "strict": strict, "omega": omega, "time_limit": time_limit}
    replanning = {"previous": previous, "freeze": freeze, "carry_experience": carry_experience}
    report(
        follow(lambda: _submit(files, options, terms | replanning), own_worker=True, concurrency=concurrency),
        as_json,
    )


@with_read_options
def submit(
    files: Files,
    wait: Wait = False,
    key: Key = None,
    tags: Tags = None,
    strict: Strict = False,
    omega: Omega = "auto",
    time_limit: TimeLimit = None,
    previous: Previous = None,
    freeze: Freeze = 0,
    carry_experience: CarryExperience = False,
    as_json: JsonFlag = False,
    *,
    options: "ReadOptions",
) -> None:
    """Store a batch and queue it for the workers.

    Example: omegaplan submit instances/ --key 2026-03-16 --wait
    """
    from cli.following import act

    terms = {"key": key, "tags": tags or (), "strict": strict, "omega": omega, "time_limit": time_limit}
    replanning = {"previous": previous, "freeze": freeze, "carry_experience": carry_experience}
    act(lambda: _submit(files, options, terms | replanning), wait, as_json)


@with_read_options
def sweep(
    files: Files,
    settings: Annotated[
        list[str], typer.Option("--set", metavar="FIELD=V1,V2,…", help="Values to try. Repeatable.")
    ],
    wait: Annotated[bool, typer.Option(help="Solve the grid as `run` does, and print its table.")] = True,
    key: Key = None,
    tags: Tags = None,
    omega: Omega = "auto",
    time_limit: TimeLimit = None,
    as_json: JsonFlag = False,
    *,
    options: "ReadOptions",
) -> None:
    """Solve a grid of settings, of up to 10,000 points, as one batch.

    Example: omegaplan sweep jobs.csv --set resource_weight=0.5,1,2 --set truncation=0.6,0.8
    """
    import producer
    from cli.following import follow, report

    grid = _grid(settings)

    def submit_grid() -> "Batch":
        return producer.sweep(
            files, grid, options=options, key=key, tags=tags or (), omega=omega, time_limit=time_limit
        )

    report(follow(submit_grid, own_worker=True) if wait else submit_grid(), as_json)


def status(
    batch: Annotated[
        int | None, typer.Argument(metavar="[BATCH]", help="By default, the latest batches.")
    ] = None,
    limit: Annotated[int, typer.Option(min=1, max=10**6, help="How many batches to list.")] = 20,
    as_json: JsonFlag = False,
) -> None:
    """Show how far a batch has come, or list the batches.

    Example: omegaplan status 12
    """
    import results
    from cli.following import print_batch

    if batch is not None:
        print_batch(results.status(batch), as_json)
        return
    fields = (
        "batch",
        "status",
        "total",
        "solved",
        "failed",
        "cancelled",
        "pending",
        "submitted_at",
        "source",
    )
    print_records(
        results.batches(limit=limit), fields, as_json, "There are no batches yet; try `omegaplan run FILE`."
    )


def cancel(batch: BatchId, as_json: JsonFlag = False) -> None:
    """Cancel what is still pending in a batch.

    Example: omegaplan cancel 12
    """
    import producer
    from cli.following import print_batch

    print_batch(producer.cancel(batch), as_json)


def retry(
    batch: BatchId, wait: Wait = False, time_limit: TimeLimit = None, as_json: JsonFlag = False
) -> None:
    """Queue a batch's failed and cancelled runs again. Invalid instances stay failed.

    Example: omegaplan retry 12 --time-limit 600
    """
    import producer
    from cli.following import act

    act(lambda: producer.retry(batch, time_limit=time_limit), wait, as_json)


def _submit(files: list[str], options: "ReadOptions", terms: dict[str, Any]) -> "Batch":
    import producer

    with progress_bar("Reading", size_of(files)) as advance:
        return producer.submit(files, options=options, progress=advance, **terms)


def _grid(settings: list[str]) -> dict[str, list[Any]]:
    from omegaplan import UsageError
    from producer.grids import TEXT_FIELDS

    grid: dict[str, list[Any]] = {}
    for setting in settings:
        name, _, values = setting.partition("=")
        field = name.strip().replace("-", "_")
        if field in grid:
            raise UsageError(f"--set: {field} is given twice; list all its values in one place")
        try:
            grid[field] = [
                value.strip() if field in TEXT_FIELDS else float(value) for value in values.split(",")
            ]
        except ValueError:
            raise UsageError(
                f"--set: {setting[:60]!r} is not a field with numbers; write it like truncation=0.6,0.8"
            ) from None
    return grid

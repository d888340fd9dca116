"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

import typer

_REPLANNING = "Replanning"

Files = Annotated[
    list[str], typer.Argument(metavar="FILE", help="JSON, JSON Lines, CSV or Excel files, folders, or -.")
]
BatchId = Annotated[int, typer.Argument(metavar="BATCH", help="A batch's number.")]
RunName = Annotated[
    str, typer.Argument(metavar="RUN", help="A run's number, or a name for its latest solved run.")
]
Output = Annotated[
    Path, typer.Option("--output", "-o", metavar="FILE", help="Its ending chooses the format.")
]
Wait = Annotated[bool, typer.Option("--wait", help="Wait until every instance has its outcome.")]
Key = Annotated[
    str | None, typer.Option(metavar="TEXT", help="Submitting the same key again gives the first batch.")
]
Tags = Annotated[
    list[str] | None, typer.Option("--tag", metavar="TEXT", help="A label for history. Repeatable.")
]
Strict = Annotated[bool, typer.Option("--strict", help="Refuse the whole batch if any instance is invalid.")]
Omega = Annotated[
    Literal["auto", "always", "never"], typer.Option(help="Store Ω; auto does up to 2,000 jobs.")
]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS", help="For each instance. A search keeps its best schedule; an exact solve fails."
    ),
]
Concurrency = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="Worker processes; by default one per core.")
]
Previous = Annotated[
    str | None, typer.Option(metavar="RUN", help="Replan against this run.", rich_help_panel=_REPLANNING)
]
Freeze = Annotated[
    int,
    typer.Option(
        min=0,
        metavar="K",
        help="Pin the last schedule's first K remaining jobs on each machine.",
        rich_help_panel=_REPLANNING,
    ),
]
CarryExperience = Annotated[
    bool,
    typer.Option(
        "--carry-experience", help="Count jobs that left the list as done.", rich_help_panel=_REPLANNING
    ),
]

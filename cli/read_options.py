"""The options of every command that takes a FILE."""

import inspect
import re
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Annotated, Any

import typer

_TABLE_FILE = re.compile(r"(?i)\.(csv|tsv|txt|xls[xmb]?|ods)$")
_INSTANCE = "Instance fields, which override the file"
_ORDERS = "Order lists: any of these makes due dates, priorities and machines count"
_READING = "How to read the file"

# For each option: its type, its placeholder and its help.
_OPTIONS: dict[str, dict[str, tuple[Any, str, str]]] = {
    _INSTANCE: {
        "objective": (str, "KIND", "A kind such as makespan or total_tardiness, or JSON for a mix."),
        "weights": (str, "W1,W2,…", "A weight for each position, for the positional objective."),
        "earliness_cost": (float, "COST", "Per unit of time that a job is early."),
        "tardiness_cost": (float, "COST", "Per unit of time that a job is late."),
        "due_date_cost": (float, "COST", "Per job and unit of time until the due date."),
        "window_cost": (float, "COST", "Per job and unit of the due window's size."),
        "schedule_weight": (float, "WEIGHT", "The weight of the schedule cost."),
        "resource_weight": (float, "WEIGHT", "The weight of the resource cost."),
        "truncation": (float, "SHARE", "Learning never shortens a job below this share of its time."),
        "setup_rate": (float, "RATE", "Setup time per unit of earlier processing time."),
        "experience": (float, "JOBS", "Jobs done on each machine before this schedule."),
        "move_cost": (float, "COST", "Per position that a job lies from its previous one."),
        "name": (str, "TEXT", "The name under which history keeps the instance."),
        "default": (list[str], "FIELD=VALUE", "A job field for the jobs that lack it. Repeatable."),
        "learning": (str, "FILE", "A fit saved by `omegaplan fit -o`, for jobs with no learning curve."),
    },
    _ORDERS: {
        "start": (str, "WHEN", "When work begins: '2026-12-21 06:00', now, today or 'tomorrow 06:00'."),
        "timezone": (str, "ZONE", "Such as Europe/Berlin. By default, this machine's."),
        "shifts": (list[str], "'DAYS HOURS'", "Working time, such as 'Mon-Fri 06:00-14:00'. Repeatable."),
        "holidays": (list[str], "DAY,DAY,…", "Dates, FIRST..LAST, or a country or region such as DE-BY."),
        "machines": (str, "COUNT|NAMES|JSON", "Such as 3 or L1,L2. By default, those that the jobs name."),
        "changeovers": (str, "TIME|FILE|JSON", "The time for any change of family, or a from-to grid."),
        "effort": (float, "FACTOR", "How hard to search: 5 does five times the default's work."),
        "priorities": (str, "WORD=WEIGHT,…", "Over Low=1, Medium=2, High=4 and Urgent=8."),
        "priority_one": (str, "highest|lowest", "What 1 means among priorities in numbers."),
        "per_unit": (bool, "", "Each time is for one unit, so multiply it by the quantity."),
        "orders": (bool, "", "Read an order list's columns and sheets, with no other option."),
    },
    _READING: {
        "column": (list[str], "FIELD=HEADER", "Read a field from the column with this header. Repeatable."),
        "attribute": (list[str], "HEADER", "Carry a column along, though it looks like a field. Repeatable."),
        "header": (str, "NAME,NAME,…", "Names for the columns of a table that has no header."),
        "sheet": (list[str], "NAME", "Read this sheet, not all visible ones. Repeatable."),
        "layout": (str, "rows|columns", "Whether each job is a row or a column."),
        "decimal": (str, "point|comma", "The decimal mark, where 1,500 could be either."),
        "delimiter": (str, "CHARACTER", "What parts the cells: a character, or tab."),
        "encoding": (str, "NAME", "The text's encoding, such as cp1250."),
        "time_unit": (str, "s|min|h|d", "The unit of the schedule, and of times that name none."),
        "clock": (str, "h:mm|m:ss", "What a time such as 1:30 means."),
        "date_order": (str, "dmy|mdy|ymd", "What a date such as 03/04/2026 means."),
        "input_format": (str, "json|jsonl|csv|tsv|xlsx", "For standard input, or a misleading file name."),
    },
}


def with_read_options(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's parameter `options: ReadOptions` with the options that make one up.

    An option that the command declares itself is left to the command.
    """
    return _with_panels(command, _OPTIONS)


def with_table_options(command: Callable[..., None]) -> Callable[..., None]:
    """As `with_read_options`, for a command whose FILE is a table but no job list."""
    return _with_panels(command, [_READING])


def _with_panels(command: Callable[..., None], panels: Iterable[str]) -> Callable[..., None]:
    signature = inspect.signature(command)
    own = [parameter for parameter in signature.parameters.values() if parameter.name != "options"]
    added = [
        _parameter(name, panel, *details)
        for panel in panels
        for name, details in _OPTIONS[panel].items()
        if name not in signature.parameters
    ]

    @wraps(command)
    def with_options(**given: Any) -> None:
        from producer.reading.typed_options import typed_options

        chosen = {parameter.name: given.pop(parameter.name, None) for parameter in added}
        # Only here, since a request to the server must not name a file.
        if _TABLE_FILE.search(chosen.get("changeovers") or ""):
            chosen["changeover_file"] = chosen.pop("changeovers")
        options = typed_options({name: value for name, value in chosen.items() if value not in (None, [])})
        command(**given, options=options)

    with_options.__dict__["__signature__"] = signature.replace(parameters=[*own, *added])
    with_options.__annotations__ = {
        parameter.name: parameter.annotation
        for parameter in (*own, *added)
        if parameter.annotation is not parameter.empty
    }
    return with_options


def _parameter(name: str, panel: str, kind: Any, placeholder: str, purpose: str) -> inspect.Parameter:
    flag = "--" + name.replace("_", "-")
    option = typer.Option(flag, metavar=placeholder, help=purpose, rich_help_panel=panel, show_default=False)
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind | None, option]
    )

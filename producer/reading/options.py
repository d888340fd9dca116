"""What a user can say about how files are to be read."""

import math
from datetime import datetime
from pathlib import Path
from typing import Any

from msgspec import Struct
from msgspec.structs import force_setattr

from omegaplan.errors import UsageError, suggest

CHOICES = {
    "format": ("json", "jsonl", "csv", "tsv", "xlsx"),
    "decimal": (".", ","),
    "layout": ("rows", "columns"),
    "time_unit": ("s", "min", "h", "d"),
    "clock": ("h:mm", "m:ss"),
    "date_order": ("dmy", "mdy", "ymd"),
    "priority_one": ("highest", "lowest"),
}


class ReadOptions(Struct, frozen=True, kw_only=True, omit_defaults=True, repr_omit_defaults=True):
    """Whatever is left out is worked out from the file. Recurring plans store this as JSON.

    | Field          | Meaning                                                                      |
    |----------------|------------------------------------------------------------------------------|
    | `overrides`    | instance fields, and the objective's parameters, that win over the file's    |
    | `format`       | for standard input, or a file whose name misleads                            |
    | `encoding`     | of text without a byte-order mark                                            |
    | `delimiter`    | the character between cells                                                  |
    | `decimal`      | the decimal mark                                                             |
    | `sheets`       | the sheets to read, in place of all visible ones                             |
    | `layout`       | whether jobs are rows or columns                                             |
    | `header`       | names for the columns of a table that has none                               |
    | `columns`      | for a field, the header that it stands under                                 |
    | `attributes`   | headers to carry along, though they look like fields                         |
    | `time_unit`    | the unit of the schedule, and of times that name none                        |
    | `clock`        | what 1:30 means                                                              |
    | `orders`       | read due dates, priorities, machines and the like, whatever the objective    |
    | `date_order`   | what 03/04/2026 means                                                        |
    | `priorities`   | the weight of each priority, over the usual ones                             |
    | `priority_one` | whether a priority of 1 is the highest or the lowest                         |
    | `per_unit`     | the times are for one unit, so each is multiplied by its quantity            |
    | `now`          | the moment behind a start of now, today or tomorrow; its zone is the default |
    | `learning`     | a saved fit, for the jobs that have no learning curve of their own           |

    `overrides` also takes the calendar's `timezone`, `shifts` and `holidays`, each on its own.
    `changeover_file` holds a grid of changeover times, for jobs that come in a table.
    """

    overrides: dict[str, Any] = {}
    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheets: tuple[str, ...] = ()
    layout: str | None = None
    header: tuple[str, ...] = ()
    columns: dict[str, str] = {}
    attributes: tuple[str, ...] = ()
    time_unit: str | None = None
    clock: str | None = None
    orders: bool = False
    date_order: str | None = None
    priorities: dict[str, float] = {}
    priority_one: str | None = None
    per_unit: bool = False
    now: datetime | None = None
    learning: str | None = None
    changeover_file: str | None = None

    def __post_init__(self) -> None:
        for field, choices in CHOICES.items():
            if (given := getattr(self, field)) not in (None, *choices):
                remedy = suggest(str(given), map(repr, choices))
                raise UsageError(f"{flag(field)}: {given!r} is not a choice; {remedy}")
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise UsageError(f"--delimiter: {self.delimiter!r} cannot part cells; give one character, or tab")
        for priority, weight in self.priorities.items():
            if not (isinstance(weight, int | float) and 0 <= weight < math.inf):
                raise UsageError(
                    f"--priorities: {priority} cannot weigh {weight!r}; give a number, 0 or more"
                )
        for field in ("learning", "changeover_file"):  # a plan reads them at each firing, from any folder
            if (path := getattr(self, field)) is not None:
                force_setattr(self, field, str(Path(path).expanduser().absolute()))
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, ValueError):
                raise UsageError(
                    f"--encoding: {self.encoding!r} is not known; give one such as utf-8 or cp1252"
                ) from None


DEFAULT_OPTIONS = ReadOptions()


def flag(field: str) -> str:
    return "--input-format" if field == "format" else "--" + field.replace("_", "-")

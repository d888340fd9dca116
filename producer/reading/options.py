"""What a user can say about how files are to be read."""

from typing import Any

from msgspec import Struct

from omegaplan.errors import UsageError, suggest

CHOICES = {
    "format": ("json", "jsonl", "csv", "tsv", "xlsx"),
    "decimal": (".", ","),
    "layout": ("rows", "columns"),
    "time_unit": ("s", "min", "h", "d"),
    "clock": ("h:mm", "m:ss"),
}


class ReadOptions(Struct, frozen=True, kw_only=True, omit_defaults=True, repr_omit_defaults=True):
    """Whatever is left out is worked out from the file. Recurring plans store this as JSON.

    | Field        | Meaning                                                                     |
    |--------------|-----------------------------------------------------------------------------|
    | `overrides`  | instance fields, and the objective's parameters, that win over the file's   |
    | `format`     | for standard input, or a file whose name misleads                           |
    | `encoding`   | of text without a byte-order mark                                           |
    | `delimiter`  | the character between cells                                                 |
    | `decimal`    | the decimal mark                                                            |
    | `sheets`     | the sheets to read, in place of all visible ones                            |
    | `layout`     | whether jobs are rows or columns                                            |
    | `header`     | names for the columns of a table that has none                              |
    | `columns`    | for a field, the header that it stands under                                |
    | `attributes` | headers to carry along, though they look like fields                        |
    | `time_unit`  | the unit of the schedule, and of times that name none                       |
    | `clock`      | what 1:30 means                                                             |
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

    def __post_init__(self) -> None:
        for field, choices in CHOICES.items():
            if (given := getattr(self, field)) not in (None, *choices):
                remedy = suggest(str(given), map(repr, choices))
                raise UsageError(f"{flag(field)}: {given!r} is not a choice; {remedy}")
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise UsageError(f"--delimiter: {self.delimiter!r} cannot part cells; give one character, or tab")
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

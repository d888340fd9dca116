"""Read files only to report on them: how they were understood, and all that is wrong with them."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from msgspec import Struct

from omegaplan.errors import InvalidInstance, UsageError
from omegaplan.model.instance import Instance
from omegaplan.model.objective import objective_label
from omegaplan.model.scalars import storable
from producer.reading.context import Context, Description
from producer.reading.draft import Draft
from producer.reading.limits import MAX_ERRORS_LISTED
from producer.reading.options import ReadOptions
from producer.reading.paths import files_at
from producer.reading.reader import checked, message, name_of


class Verdict(Struct):
    """`status` is valid or invalid for an instance, and unreadable for a whole file."""

    name: str
    status: str
    job_count: int | None
    objective: str | None
    errors: list[str]


def check(
    paths: Iterable[str],
    options: ReadOptions,
    note: Callable[[str], None] | None = None,
    describe: Callable[[Description], None] | None = None,
) -> Iterator[Verdict]:
    """A verdict for each instance. A file that cannot be read gets one too, and the rest go on."""
    context = Context(options, note, describe=describe)
    files = [
        str(file) for path in paths for file in ([path] if path == "-" else files_at(Path(path), context))
    ]
    for file in files:
        try:
            yield from (verdict_of(outcome) for outcome, _ in checked([file], context, MAX_ERRORS_LISTED))
        except UsageError as error:
            yield Verdict(storable(file), "unreadable", None, None, [storable(str(error))])


def verdict_of(outcome: Instance | Draft) -> Verdict:
    if isinstance(outcome, Instance):
        return Verdict(outcome.name, "valid", len(outcome), objective_label(outcome.settings.objective), [])
    errors = [message(outcome, fault) for fault in listed_faults(outcome)]
    if len(outcome.faults) > MAX_ERRORS_LISTED:
        errors.append(f"only the first {MAX_ERRORS_LISTED:,} errors are listed")
    return Verdict(name_of(outcome), "invalid", len(outcome.document.jobs) or None, None, errors)


def listed_faults(draft: Draft) -> list[InvalidInstance]:
    return sorted(draft.faults, key=lambda fault: fault.jobs[-1:])[:MAX_ERRORS_LISTED]

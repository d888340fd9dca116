"""Read files only to report on them: how they were understood, and all that is wrong with them."""

from collections.abc import Callable, Iterable, Iterator

from msgspec import Struct

from omegaplan.instance import Instance
from omegaplan.objective import objective_label
from producer.reading.context import Context, Description
from producer.reading.drafts import Readable
from producer.reading.limits import MAX_ERRORS_LISTED
from producer.reading.options import ReadOptions
from producer.reading.reader import checked, message, name_of


class Verdict(Struct, omit_defaults=True):
    """`status` is valid or invalid. What an invalid instance's reading did not reach is left out."""

    name: str
    status: str
    jobs: int | None
    objective: str | None
    errors: list[str]


def check(
    sources: Iterable[Readable],
    options: ReadOptions,
    note: Callable[[str], None] | None = None,
    describe: Callable[[Description], None] | None = None,
) -> Iterator[Verdict]:
    for outcome in checked(sources, Context(options, note, describe=describe), MAX_ERRORS_LISTED):
        if isinstance(outcome, Instance):
            yield Verdict(
                outcome.name, "valid", len(outcome), objective_label(outcome.settings.objective), []
            )
            continue
        faults = sorted(outcome.faults, key=lambda fault: fault.jobs[-1:])
        errors = [message(outcome, fault) for fault in faults[:MAX_ERRORS_LISTED]]
        if len(faults) > MAX_ERRORS_LISTED:
            errors.append(f"only the first {MAX_ERRORS_LISTED:,} errors are listed")
        yield Verdict(name_of(outcome), "invalid", len(outcome.document.jobs) or None, None, errors)

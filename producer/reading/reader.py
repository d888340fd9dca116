"""Check drafts in blocks, and give each back as an instance or as the reason why it is none."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from os import PathLike

import msgspec
from msgspec import Struct

from omegaplan.errors import InvalidInstance
from omegaplan.model.instance import Instance, build_instances
from omegaplan.model.scalars import storable
from omegaplan.model.size_limits import MAX_NAME_LENGTH
from producer.reading.completion import Completion, Marks, marks_of
from producer.reading.context import Context
from producer.reading.draft import Draft
from producer.reading.drafts import Readable, check_paths, drafts_of
from producer.reading.limits import MAX_KEPT_BYTES
from producer.reading.options import DEFAULT_OPTIONS, ReadOptions

# Large enough to share NumPy's overhead among hundreds of small instances, small enough for the cache.
_BLOCK_JOBS = 2_000
_BLOCK_DRAFTS = 1_000


class Rejected(Struct, frozen=True):
    """An invalid instance. `error` says where, what and what to do; `text` is its JSON as given."""

    name: str
    error: str
    text: str | None = None


def read(
    sources: Iterable[Readable],
    options: ReadOptions = DEFAULT_OPTIONS,
    note: Callable[[str], None] | None = None,
    progress: Callable[[int], None] | None = None,
    *,
    label: str | None = None,
) -> Iterator[Instance | Rejected]:
    """The instances in files, folders, standard input ("-") and memory, in order.

    A source that cannot be read raises `UsageError`; an invalid instance is `Rejected`, and the rest
    go on. `note` hears each remark for people once, and `progress` the count of bytes newly read.
    `label` names the source in messages, in place of its path or its place in the list.
    """
    return (outcome for outcome, _ in read_marked(sources, Context(options, note, progress, label=label)))


def read_marked(sources: Iterable[Readable], context: Context) -> Iterator[tuple[Instance | Rejected, Marks]]:
    """As `read`, with each instance's marks."""
    return (
        (outcome if isinstance(outcome, Instance) else _rejected(outcome), marks)
        for outcome, marks in checked(sources, context)
    )


def checked(
    sources: Iterable[Readable], context: Context, per_rule: int = 1
) -> Iterator[tuple[Instance | Draft, Marks]]:
    """Each instance, or else its draft with up to `per_rule` faults for each rule that it breaks."""
    if isinstance(sources, str | PathLike | Instance | Mapping):
        sources = [sources]
    complete = Completion(context)
    check_paths(sources, context)
    blocks = _blocks(drafts_of(sources, context))
    return (
        pair
        for block in blocks
        for pair in zip(_build(block, complete, context, per_rule), map(marks_of, block), strict=True)
    )


def name_of(draft: Draft) -> str:
    return storable(str(draft.document.name))[:MAX_NAME_LENGTH]


def message(draft: Draft, fault: InvalidInstance) -> str:
    joint = ", " if fault.field or fault.job_id is not None else ": "
    remedy = draft.id_remedy if fault.field == "id" and len(fault.jobs) > 1 else ""
    return storable(f"{draft.locate(fault)}{joint}{fault}{remedy}")


def _blocks(drafts: Iterable[Draft | Instance]) -> Iterator[list[Draft | Instance]]:
    block, jobs = [], 0
    for draft in drafts:
        block.append(draft)
        jobs += len(draft.document.jobs if isinstance(draft, Draft) else draft)
        if jobs >= _BLOCK_JOBS or len(block) >= _BLOCK_DRAFTS:
            yield block
            block.clear()  # so that the next block reuses this one's memory while it is in the cache
            jobs = 0
    yield block


def _build(
    block: list[Draft | Instance], complete: Callable[[Draft], None], context: Context, per_rule: int
) -> Iterator[Instance | Draft]:
    documents = []
    for draft in block:
        if isinstance(draft, Draft):
            complete(draft)
            if draft.document.jobs or not draft.faults:
                documents.append(draft.document)
    built = iter(build_instances(documents, per_rule))
    for draft in block:
        if isinstance(draft, Instance) or (draft.faults and not draft.document.jobs):
            yield draft
        elif isinstance(outcome := next(built), list):
            yield _with_faults(draft, outcome)
        elif draft.faults:
            yield draft
        else:
            for note in outcome.notes:
                context.note(f"{outcome.name}: {note}")
            yield outcome


def _with_faults(draft: Draft, faults: list[InvalidInstance]) -> Draft:
    """A cell that could not be read leaves a gap, which the model's rules need not report again."""
    blamed = {fault.jobs for fault in draft.faults}
    draft.faults += tuple(fault for fault in faults if fault.jobs not in blamed or _is_given(draft, fault))
    return draft


def _is_given(draft: Draft, fault: InvalidInstance) -> bool:
    """Whether the fault lies in a value that the job has, and so not in a gap."""
    jobs = draft.document.jobs
    return any(getattr(jobs[place], fault.field or "", None) is not None for place in fault.jobs)


def _rejected(draft: Draft) -> Rejected:
    return Rejected(name_of(draft), message(draft, draft.faults[0]), _kept_text(draft.given))


def _kept_text(given: object) -> str | None:
    if given is None:
        return None
    if not isinstance(given, str | bytes):
        try:
            given = msgspec.json.encode(given)
        except (TypeError, ValueError, RecursionError, msgspec.MsgspecError):
            return None
    if len(given) > MAX_KEPT_BYTES:
        return None
    return storable(given if isinstance(given, str) else given.decode(errors="backslashreplace"))

"""Give each draft all that the options add to it, whatever it was read from."""

from operator import attrgetter
from typing import NamedTuple

from omegaplan.model.instance import Instance
from producer.reading.clock import Starts, take_unit
from producer.reading.context import Context
from producer.reading.draft import Draft
from producer.reading.overrides import Overrides

_ID = attrgetter("id")


class Marks(NamedTuple):
    """What an instance cannot tell: that a job had no id, or that its start was a word such as tomorrow."""

    is_numbered: bool
    start_word: str | None = None


class Completion:
    def __init__(self, context: Context) -> None:
        options = context.options
        self._overrides = Overrides(options.overrides, options.date_order) or None
        self._starts, self._time_unit, self._learning = Starts(context), options.time_unit, None
        if options.learning is not None:
            from producer.fitting.applying import Learning  # late, since few reads need it

            self._learning = Learning(context)

    def __call__(self, draft: Draft) -> None:
        document = draft.document
        if self._overrides is not None:
            self._overrides.apply(document)
        if document.name in (None, ""):
            document.name = draft.name
        if self._time_unit:
            draft.faults += take_unit(document, self._time_unit)
        draft.start_word = self._starts.settle(document)
        if self._learning:
            self._learning.apply(document)


def marks_of(draft: Draft | Instance) -> Marks:
    if isinstance(draft, Instance):
        return Marks(draft.table.ids is None)
    jobs = draft.document.jobs
    lacks_id = not all(map(_ID, jobs)) and None in map(_ID, jobs)  # the first test is the quicker
    return Marks(draft.is_numbered or lacks_id, draft.start_word)

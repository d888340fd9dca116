"""Give a saved fit's curves to the jobs that have none of their own."""

from functools import cache
from pathlib import Path

from omegaplan.model.document import Document
from omegaplan.model.job import Job
from omegaplan.model.slim_jobs import full_copy
from producer.fitting.names import folded
from producer.fitting.saved import SavedCurve, load_fit
from producer.reading.cells import text_of
from producer.reading.context import Context
from producer.reading.tables.headers import Recogniser
from producer.reading.tables.order_vocabulary import ORDER_NAMES
from producer.reading.tables.vocabulary import key_of

_MOST_NOTES = 12


class Learning:
    """The fit that the options name. It wins over an instance's defaults, which serve the groups it lacks."""

    def __init__(self, context: Context) -> None:
        assert context.options.learning is not None
        path = Path(context.options.learning)
        self._fit, self._name, self._context = load_fit(path), path.name, context
        self._curves = {folded(curve.group or ""): curve for curve in self._fit.curves}
        # A job list may have taken the column for a field, such as the family or the id.
        by = self._fit.by or ""
        self._field = Recogniser(context.options)(by).field or ORDER_NAMES.get(key_of(by), ("", 0))[0]
        self._is_by = cache(lambda header: key_of(header) == key_of(by))
        self._noted: set[str] = set()

    def apply(self, document: Document) -> None:
        if document.truncation is None and self._fit.truncation:
            document.truncation = self._fit.truncation
        document.jobs = list(map(full_copy, document.jobs))
        for job in document.jobs:
            if job.learning_index is None and job.learning_curve is None:
                job.learning_index = self._index(job, document)

    def _index(self, job: Job, document: Document) -> float | None:
        by, otherwise = self._fit.by, "get no curve from it"
        if by is None:
            return self._trusted(self._fit.curves[0], "the records")
        if (group := self._group(job, document)) is None:
            self._note(f"its curves are by {by}, so jobs with no {by} {otherwise}")
        elif (curve := self._curve(group)) is None:
            self._note(f"it has no {by} {group!r}, so those jobs {otherwise}")
        elif curve.learning_index is None:
            self._note(f"it had too few records of {by} {group!r}, so those jobs {otherwise}")
        else:
            return self._trusted(curve, f"the records of {by} {group!r}")
        return None

    def _trusted(self, curve: SavedCurve, records: str) -> float | None:
        if curve.finding != "learning" and curve.learning_index:
            self._note(f"{records} show no clear learning, so its {2**curve.learning_index:.1%} is a guess")
        return curve.learning_index

    def _curve(self, group: str) -> SavedCurve | None:
        return self._curves.get(folded(group))

    def _group(self, job: Job, document: Document) -> str | None:
        for holder in filter(None, (job, document.defaults)):
            for header, value in (holder.attributes or {}).items():
                if self._is_by(header) and (group := _text(value)):
                    return group
            group = _text(getattr(holder, self._field, None))
            # An id that the fit does not know most likely came from another column.
            if group and (self._field != "id" or self._curve(group)):
                return group
        return _text(document.name) if self._field == "instance" else None

    def _note(self, text: str) -> None:
        if text not in self._noted and len(self._noted) <= _MOST_NOTES:
            self._noted.add(text)
            is_last = len(self._noted) > _MOST_NOTES
            self._context.note(f"{self._name}: {'further notes on groups are left out' if is_last else text}")


def _text(value: object) -> str | None:
    """A name as a spreadsheet shows it. A job that may run on one machine alone is in that one's group."""
    if isinstance(value, list | tuple | dict):
        return _text(next(iter(value))) if len(value) == 1 else None
    return None if value is None else text_of(value if isinstance(value, float) else str(value).strip())

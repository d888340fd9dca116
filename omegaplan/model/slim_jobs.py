"""Jobs with room for only some fields. They are decoded, tabulated and freed far faster than a full `Job`."""

from functools import lru_cache

from msgspec import defstruct
from msgspec.structs import asdict, replace

from omegaplan.model.document import Document
from omegaplan.model.job import JOB_FIELDS, Job


@lru_cache(maxsize=64)
def slim_document(fields: frozenset[str]) -> type[Document]:
    """A document whose jobs refuse any other field. Such a field reads as None, and cannot be set."""
    job = defstruct(
        "SlimJob",
        [(field, Job.__annotations__[field], None) for field in JOB_FIELDS if field in fields],
        namespace={field: None for field in JOB_FIELDS if field not in fields},
        forbid_unknown_fields=True,
        omit_defaults=True,
        gc=False,
    )
    jobs = list[job]  # type: ignore[valid-type]
    return defstruct("SlimDocument", [("jobs", jobs, [])], bases=(Document,), kw_only=True)  # type: ignore[return-value]


def full_copy(job: Job) -> Job:
    """A copy in which any field can be set."""
    return replace(job) if type(job) is Job else Job(**asdict(job))

"""Every error that omegaplan raises on purpose. Each says what is wrong, where, and what to do."""

from collections.abc import Iterable
from difflib import get_close_matches


class OmegaplanError(Exception):
    """The base of all omegaplan's errors."""


class UsageError(OmegaplanError):
    """A request or a file that cannot be used as given. Nothing was stored."""


class NotFound(UsageError):
    """No batch, run, plan or column has that id or name."""


class Unavailable(OmegaplanError):
    """The database or the broker cannot be used at the moment."""


class InvalidInstance(UsageError, ValueError):
    """An instance that breaks a rule of the model, or has no optimum.

    `jobs` holds the places, from 0, of the jobs at fault, and `job_id` names the first of them.
    """

    def __init__(
        self, problem: str, field: str | None = None, job_id: str | None = None, jobs: tuple[int, ...] = ()
    ) -> None:
        super().__init__(problem, field, job_id, jobs)
        self.problem = problem
        self.field = field
        self.job_id = job_id
        self.jobs = jobs

    def __str__(self) -> str:
        place = [f"job {self.job_id}"] if self.job_id is not None else []
        place += [f"field {self.field}"] if self.field else []
        return f"{', '.join(place)}: {self.problem}" if place else self.problem


def suggest(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown word: the nearest known one, or else all of them."""
    choices = list(known)
    nearest = get_close_matches(word.lower(), choices, n=1)
    return f"did you mean {nearest[0]}?" if nearest else f"use one of {', '.join(choices)}"

"""Read files, submit batches and sweeps, and keep recurring plans.

Functions that need services take `database` and `broker` URLs, and default to the configured ones.
Notes for people, such as a skipped row, go to the `omegaplan` logger.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from producer.control import cancel, retry, wait
    from producer.deleting import Deleted, delete, delete_run
    from producer.fitting.fitter import fit
    from producer.generator import generate
    from producer.plans import add_plan, pause_plan, remove_plan, resume_plan, run_plan
    from producer.reading import ReadOptions, Rejected, read
    from producer.submission import submit
    from producer.sweeps import sweep
    from producer.what_ifs import what_if

# Loaded on first use, so that reading a file does not wait for SQLAlchemy.
_MODULES = {
    "control": ("cancel", "retry", "wait"),
    "deleting": ("Deleted", "delete", "delete_run"),
    "fitting.fitter": ("fit",),
    "generator": ("generate",),
    "plans": ("add_plan", "pause_plan", "remove_plan", "resume_plan", "run_plan"),
    "reading": ("ReadOptions", "Rejected", "read"),
    "submission": ("submit",),
    "sweeps": ("sweep",),
    "what_ifs": ("what_if",),
}
__all__ = [
    "Deleted",
    "ReadOptions",
    "Rejected",
    "add_plan",
    "cancel",
    "delete",
    "delete_run",
    "fit",
    "generate",
    "pause_plan",
    "read",
    "remove_plan",
    "resume_plan",
    "retry",
    "run_plan",
    "submit",
    "sweep",
    "wait",
    "what_if",
]


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__

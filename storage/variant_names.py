"""The names of a sweep's points and of what-ifs: the instance's own, with a mark in brackets.

A name of its own keeps a variant from becoming the instance's latest run.
"""

from collections.abc import Mapping
from typing import Any

from omegaplan.model.size_limits import MAX_NAME_LENGTH
from storage.records import Run

_WHAT_IF = " [what if]"


def point_name(name: str, point: Mapping[str, Any]) -> str:
    label = ", ".join(f"{field}={str(value).removesuffix('.0')}" for field, value in point.items())
    return _marked(name, f" [{label[: MAX_NAME_LENGTH // 2]}]")


def swept_name(name: str, point: Mapping[str, Any]) -> str:
    """What `point_name` was given. Both that name and the point's values may hold brackets."""
    before, mark, _ = name.rpartition(f" [{next(iter(point))}=")
    return before if mark else name


def what_if_name(name: str) -> str:
    return _marked(name.removesuffix(_WHAT_IF), _WHAT_IF)


def is_what_if(run: Run) -> bool:
    return run.previous_run is not None and run.name.endswith(_WHAT_IF)


def _marked(name: str, mark: str) -> str:
    return name[: MAX_NAME_LENGTH - len(mark)] + mark

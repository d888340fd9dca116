"""How the kernel's and the search's loops are compiled and cached. Importing this imports Numba."""

import logging
import re
import sys
from collections.abc import Callable
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit, types
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

# `contract` allows fused multiply-add, and assumes nothing about infinities. Without `_nrt` a loop
# cannot allocate, and in return passes arrays around without counting references to them.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"contract"},
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}
_HELPER_OPTIONS: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}


def compiled(function: Function) -> Function:
    """A loop that Python calls. It releases the GIL, and is cached if any folder can be written."""
    # Numba notices edits only to the function's own file, but names its cache after the function.
    function.__qualname__ += f"_{_sources_digest(Path(function.__code__.co_filename))}"
    try:
        return cast(Function, _for_any_value(njit(cache=True, nogil=True, **_OPTIONS)(function)))
    except RuntimeError:
        return cast(Function, _for_any_value(njit(nogil=True, **_OPTIONS)(function)))


def helper(function: Function) -> Function:
    """A function that only compiled code calls. It is cached as a part of its callers."""
    return cast(Function, _for_any_value(njit(**_HELPER_OPTIONS)(function)))


def inlined(function: Function) -> Function:
    """A helper that is copied into its callers, so that their loops can be vectorised."""
    return cast(Function, _for_any_value(njit(forceinline=True, **_HELPER_OPTIONS)(function)))


class _Herald(event.Listener):
    """Tells a person at a terminal why the first solve after an install is slow."""

    has_spoken = False

    def on_start(self, started: Any) -> None:
        is_ours = started.data["dispatcher"].py_func.__module__.startswith("omegaplan.")
        if is_ours and not self.has_spoken and sys.stderr and sys.stderr.isatty():
            self.has_spoken = True
            logging.getLogger("omegaplan").warning("compiling the solver, only this once; allow a minute")

    def on_end(self, ended: Any) -> None:
        """There is nothing to add."""


event.register("numba:compile", _Herald())  # type: ignore[no-untyped-call]


def _for_any_value(dispatcher: Any) -> Any:
    """Numba would compile a function anew for each constant that compiled code passes to it."""
    for_types = dispatcher.get_call_template
    dispatcher.get_call_template = lambda given, named: for_types(tuple(map(types.unliteral, given)), named)
    return dispatcher


@cache
def _sources_digest(source: Path) -> str:
    """Of a file and all the project's files that it imports, since their code is compiled into its own."""
    root, found, waiting = Path(__file__).parents[1], {source}, [source]
    while waiting:
        imports = {root / f"{name.replace('.', '/')}.py" for name in _imports(waiting.pop())}
        waiting += [path for path in imports - found if path.is_file()]
        found.update(waiting)
    return sha256(b"".join(sorted(map(Path.read_bytes, found)))).hexdigest()[:12]


@cache
def _imports(source: Path) -> list[str]:
    text = source.read_text(encoding="utf-8")
    is_compiled = "omegaplan.compiler" in text
    return re.findall(r"^from (omegaplan\S+) import", text, re.MULTILINE) if is_compiled else []

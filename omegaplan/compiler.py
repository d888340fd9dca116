"""How the kernel's and the search's loops are compiled and cached. Importing this imports Numba."""

from collections.abc import Callable
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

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
    function.__qualname__ += f"_{_sources_digest(Path(function.__code__.co_filename).parent)}"
    try:
        return cast(Function, njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(Function, njit(nogil=True, **_OPTIONS)(function))


def helper(function: Function) -> Function:
    """A function that only compiled code calls. It is cached as a part of its callers."""
    return cast(Function, njit(**_HELPER_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A helper that is copied into its callers, so that their loops can be vectorised."""
    return cast(Function, njit(forceinline=True, **_HELPER_OPTIONS)(function))


@cache
def _sources_digest(folder: Path) -> str:
    sources = [Path(__file__), *sorted(folder.rglob("*.py"))]
    return sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()[:12]

"""How long the shortest commands take, beside a Python that only imports what they cannot do without."""

import os
import statistics
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.batches import installation
from benchmarks.measuring import run, timed

_PAPER = Path(__file__).parents[1] / "tests" / "cases" / "paper.jsonl"
_COMMANDS = {
    "--help": (["--help"], "typer"),
    "solve": (["solve", _PAPER], "typer, scipy.optimize"),
    "run": (["run", _PAPER], "typer, scipy.optimize, sqlalchemy, alembic.command, celery.worker, redis"),
}
_COMPILED = {"the search": "omegaplan.search.pipeline", "the kernel": "omegaplan.exact.kernel"}
_REPEATS = 7


def measure() -> dict[str, Any]:
    figures = {}
    for title, (arguments, modules) in _COMMANDS.items():
        seconds = statistics.median(_in_a_new_home(arguments) for _ in range(_REPEATS))
        imports = statistics.median(_import(modules) for _ in range(_REPEATS))
        figures[title] = {"seconds": seconds, "times the bare imports": seconds / imports}
    return figures | {"compiling, seconds": {part: _compile(module) for part, module in _COMPILED.items()}}


def _compile(module: str) -> float:
    """As the first solve after an install does, with nothing in Numba's cache."""
    with TemporaryDirectory() as cache:
        command = [sys.executable, "-c", f"from {module} import load; load()"]
        return timed(partial(subprocess.check_call, env=os.environ | {"NUMBA_CACHE_DIR": cache}), command)[0]


def _in_a_new_home(arguments: list[Any]) -> float:
    with installation() as site:
        return run(arguments, site.environment).seconds


def _import(modules: str) -> float:
    return timed(subprocess.check_call, [sys.executable, "-c", f"import {modules}"])[0]

"""How long the shortest commands take, beside a Python that only imports what they cannot do without."""

import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any

from benchmarks.batches import installation
from benchmarks.measuring import run, timed

_PAPER = Path(__file__).parents[1] / "tests" / "cases" / "paper.jsonl"
_COMMANDS = {
    "--help": (["--help"], "typer"),
    "solve": (["solve", _PAPER], "typer, scipy.optimize"),
    "run": (["run", _PAPER], "typer, scipy.optimize, sqlalchemy, alembic.command, celery.worker, redis"),
}
_REPEATS = 7


def measure() -> dict[str, Any]:
    figures = {}
    for title, (arguments, modules) in _COMMANDS.items():
        seconds = statistics.median(_in_a_new_home(arguments) for _ in range(_REPEATS))
        imports = statistics.median(_import(modules) for _ in range(_REPEATS))
        figures[title] = {"seconds": seconds, "times the bare imports": seconds / imports}
    return figures


def _in_a_new_home(arguments: list[Any]) -> float:
    with installation() as site:
        return run(arguments, site.environment).seconds


def _import(modules: str) -> float:
    return timed(subprocess.check_call, [sys.executable, "-c", f"import {modules}"])[0]

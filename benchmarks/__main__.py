"""Measure omegaplan beside its peers. Run it on an idle machine."""

import argparse
import os
import platform
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from benchmarks import chart

PARTS = (
    *("shop_cases", "published", "order_lists"),
    *("large", "growth", "shapes", "sorting", "batches", "start_up", "reading", "fitting"),
    *("million", "migration"),
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench ARGS=", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; by default all")
    parser.add_argument("--chart", action="store_true", help="redraw the chart in the docs")
    parser.add_argument("--published", type=Path, metavar="FOLDER", help="the published benchmarks")
    parser.add_argument("--older", type=Path, metavar="FOLDER", help="a checkout to compare batches with")
    arguments = parser.parse_args()
    if arguments.older and not (arguments.older / "cli" / "main.py").is_file():
        parser.error(f"{arguments.older} is not a checkout of omegaplan")
    folders = {"published": [arguments.published], "batches": [arguments.older]}
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}; choose from {', '.join(PARTS)}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for name in arguments.parts or PARTS:
        part = import_module(f"benchmarks.{name}")
        print(f"\n{name}: {part.__doc__}", flush=True)
        figures = part.measure(*folders.get(name, []))
        print(*_lines(figures), sep="\n", flush=True)
        if name == "large" and arguments.chart:
            chart.draw(figures["families"], part.JOBS)


def _lines(figures: dict[str, Any], indent: str = "  ") -> Iterator[str]:
    for title, value in figures.items():
        if isinstance(value, dict):
            yield indent + title
            yield from _lines(value, indent + "  ")
        else:
            form = "" if isinstance(value, str) else ",.0f" if value >= 100 else ".3g"
            yield f"{indent + title:40}{value:>10{form}}"


if __name__ == "__main__":
    main()

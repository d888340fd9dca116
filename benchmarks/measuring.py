"""Time a call, or a whole command and the memory of every process that it starts."""

import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

OMEGAPLAN = str(Path(sys.executable).with_name("omegaplan"))


class Usage(NamedTuple):
    """`peak_mb` is of the largest single process."""

    seconds: float
    peak_mb: float


def timed(function: Callable[..., Any], *arguments: object) -> tuple[float, Any]:
    started = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - started, result


def median_seconds(function: Callable[..., Any], *arguments: object) -> float:
    return statistics.median(timed(function, *arguments)[0] for _ in range(5))


def run(arguments: Sequence[object], environment: Mapping[str, str]) -> Usage:
    peaks, ended = [0], threading.Event()
    started = time.perf_counter()
    process = psutil.Popen([OMEGAPLAN, *map(str, arguments)], env=environment, stdout=subprocess.DEVNULL)

    def watch() -> None:
        while not ended.wait(0.25):
            with suppress(psutil.Error):
                peaks.extend(one.memory_info().rss for one in [process, *process.children(recursive=True)])

    threading.Thread(target=watch).start()
    # Without a time-out, this wait does not poll.
    status = process.wait()
    seconds = time.perf_counter() - started
    ended.set()
    assert status == 0, f"omegaplan {arguments[0]} ended with status {status}"
    return Usage(seconds, max(peaks) / 1e6)

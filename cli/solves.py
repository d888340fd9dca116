"""Solve a stream of instances in this process, giving each result as soon as it is known."""

import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress

from cli.progress import progress_bar
from omegaplan import Instance, Schedule
from omegaplan.search.watch import Stopped, Watch
from omegaplan.solver import Solution, search_for, solve_all
from producer.reading import Rejected

_CELLS_AT_ONCE = 1 << 20
_LONG_SECONDS = 0.5
_STEPS = 1_000


def solve_in_blocks(
    instances: Iterable[Instance | Rejected], time_limit: float | None
) -> Iterator[list[Schedule | Rejected]]:
    """In the order given. Exact solves are far quicker together, and a search is a block by itself."""
    block: list[Instance | Rejected] = []
    cells, has_searched = 0, False
    for instance in instances:
        if isinstance(instance, Instance) and (search := search_for(instance)):
            if block:
                yield _solve_together(block)
                block, cells = [], 0
            if not has_searched:
                with progress_bar("Loading the search, which compiles on first use", None):
                    search.prepare()
                has_searched = True
            yield [_outcome(instance, _search(instance, search.seconds_needed(), time_limit))]
            continue
        block.append(instance)
        cells += 1000 + (len(instance) ** 2 if isinstance(instance, Instance) else 0)
        if cells > _CELLS_AT_ONCE:
            yield _solve_together(block)
            block, cells = [], 0
    if block:
        yield _solve_together(block)


def _solve_together(block: list[Instance | Rejected]) -> list[Schedule | Rejected]:
    solutions = iter(solve_all([one for one in block if isinstance(one, Instance)]))
    return [one if isinstance(one, Rejected) else _outcome(one, next(solutions)) for one in block]


def _outcome(instance: Instance, solution: Solution) -> Schedule | Rejected:
    found = solution.schedule
    return found if isinstance(found, Schedule) else Rejected(instance.name, f"{instance.name}: {found}")


def _search(instance: Instance, seconds_needed: float, time_limit: float | None) -> Solution:
    is_long = seconds_needed >= _LONG_SECONDS
    shown = 0
    with (
        progress_bar("Searching", _STEPS) if is_long else nullcontext(int) as advance,
        _interrupts_held() as interrupted,
    ):

        def show(share: float) -> None:
            nonlocal shown
            if (steps := int(share * _STEPS) - shown) > 0:
                advance(steps)
                shown += steps

        [solution] = solve_all([instance], Watch(time_limit, interrupted.is_set, show))
    return solution


@contextmanager
def _interrupts_held() -> Iterator[threading.Event]:
    """Raised as compiled code returns, an interrupt can become a SystemError. So the search stops itself."""
    interrupted = threading.Event()
    is_main = threading.current_thread() is threading.main_thread()
    held = [
        number
        for number in (signal.SIGINT, signal.SIGTERM)
        if is_main and signal.getsignal(number) is signal.default_int_handler
    ]
    for number in held:
        signal.signal(number, lambda *_: interrupted.set())
    try:
        with suppress(Stopped):
            yield interrupted
    finally:
        for number in held:
            signal.signal(number, signal.default_int_handler)
    if interrupted.is_set():
        raise KeyboardInterrupt

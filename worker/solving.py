"""Solve a chunk's runs: the exact ones side by side, and then the searches one by one."""

from collections.abc import Iterable

from omegaplan.errors import InvalidInstance
from omegaplan.model.instance import Instance
from omegaplan.model.structure import uses_shop_model
from omegaplan.search.watch import Watch
from omegaplan.solver import Choice, Solution, choose, solve_all
from storage.outcomes import Solved
from worker.memory import memory_available
from worker.watchdog import Watchdog, over_time


class TooLarge(MemoryError):
    """Found out before the solve, rather than by running out."""


class Outcomes:
    """What has become of a chunk's runs so far. The heartbeat reads `progress` from its own thread."""

    def __init__(self) -> None:
        self.solved: list[Solved] = []
        self.failed: dict[int, str] = {}
        self.progress = 0.0

    def add(self, run: int, instance: Instance, solution: Solution, time_limit: float | None) -> None:
        schedule, omega, seconds = solution
        if isinstance(schedule, InvalidInstance):
            self.failed[run] = str(schedule)
        elif time_limit is not None and seconds > time_limit:
            self.failed[run] = over_time(time_limit)
        else:
            self.solved.append(Solved(run, instance, schedule, omega, seconds))

    def advance(self, share_of_next: float) -> None:
        self.progress = max(self.progress, len(self.solved) + len(self.failed) + share_of_next)


def solve_runs(
    instances: dict[int, Instance],
    time_limit: float | None,
    memory_limit: int | None,
    watchdog: Watchdog,
    outcomes: Outcomes,
) -> None:
    """An exact solve fails if it passes the time limit, while a search keeps its best schedule."""
    if not instances:  # the batch was deleted after the claim
        return
    choices = _telling_choices(instances)
    _require_memory(choices.values(), memory_limit)
    for choice in choices.values():
        if not choice.is_search:
            choice.prepare()
    searched = {run: choice for run, choice in choices.items() if choice.is_search}
    if exact := {run: instance for run, instance in instances.items() if run not in searched}:
        watchdog.start_clock(len(exact))
        for (run, instance), solution in zip(exact.items(), solve_all(list(exact.values())), strict=True):
            outcomes.add(run, instance, solution, time_limit)
    if searched:
        watchdog.leave_to_search()
        watch = Watch(time_limit, watchdog.should_stop, outcomes.advance)
        for run, choice in searched.items():
            choice.prepare()
            [solution] = solve_all([instances[run]], watch)
            outcomes.add(run, instances[run], solution, time_limit=None)


def _telling_choices(instances: dict[int, Instance]) -> dict[int, Choice]:
    """Of the paper's instances, the largest needs the most. Any other may have needs of its own."""
    shops = {run: choose(instance) for run, instance in instances.items() if uses_shop_model(instance)}
    largest = max(instances.keys() - shops.keys(), key=lambda run: len(instances[run]), default=None)
    return shops if largest is None else shops | {largest: choose(instances[largest])}


def _require_memory(choices: Iterable[Choice], memory_limit: int | None) -> None:
    needed, available = max(choice.memory_needed() for choice in choices), memory_available(memory_limit)
    if needed > available:
        raise TooLarge(
            f"the solve needs about {needed >> 20} MB of memory, and {available >> 20} MB are free"
        )

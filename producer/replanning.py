"""Replan entries against stored schedules."""

from collections.abc import Callable, Iterable, Iterator

from omegaplan.errors import InvalidInstance, NotFound, UsageError
from omegaplan.model.instance import Instance
from omegaplan.replanning import replan
from omegaplan.schedules.schedule import Schedule
from producer.entries import Entry, log
from producer.move_cost import noting_idle_move_cost
from producer.reading import Rejected
from storage.database import Database
from storage.records import Run
from storage.runs import find_run, load_instances, load_schedules


def against_run(
    entries: Iterable[Entry],
    database: Database,
    previous: int | str | None,
    freeze: int,
    carry_experience: bool,
) -> Iterable[Entry]:
    if previous is None:
        if freeze or carry_experience:
            raise UsageError(
                "--freeze and --carry-experience need a schedule to start from; add --previous RUN"
            )
        return noting_idle_move_cost(entries)
    run = find_run(database, previous)
    if run.status != "solved":
        raise UsageError(
            f"run {run.run} is {run.status}, so it has no schedule to start from; name a solved run"
        )
    return against_last(entries, database, lambda _: run, freeze, carry_experience)


def against_last(
    entries: Iterable[Entry],
    database: Database,
    last_run: Callable[[str], Run | None],
    freeze: int,
    carry_experience: bool,
) -> Iterator[Entry]:
    """`last_run` finds the run that an instance, given by name, starts from."""
    check_freeze(freeze)
    loaded = None
    for entry in entries:
        instance = entry.instance
        if isinstance(instance, Rejected) or (run := last_run(instance.name)) is None:
            yield entry
            continue
        if run.run != loaded:  # with --previous, every instance starts from the same run
            loaded = run.run
            last, schedule = _load(database, run)
            order, machines = schedule.order, schedule.texts.get("machine")
        if entry.is_numbered:
            log.warning(
                "%s has jobs with no id, so they are matched to run %s by their place in the list, "
                "and a new order of rows mixes them up; give them ids, or --column id=HEADER",
                instance.name,
                run.run,
            )
        if set(order).isdisjoint(instance.table.job_ids()):
            log.warning(
                "%s has no job id in common with run %s, so it is all new",
                instance.name,
                run.run,
            )
        try:
            yield Entry(replan(instance, last, order, freeze, carry_experience, machines), run.run)
        except InvalidInstance as error:
            yield Entry(
                Rejected(instance.name, f"{instance.name}, replanned against run {run.run}: {error}"), run.run
            )


def _load(database: Database, run: Run) -> tuple[Instance, Schedule]:
    last, schedule = (load(database, [run]).get(run.run) for load in (load_instances, load_schedules))
    if not (isinstance(last, Instance) and isinstance(schedule, Schedule)):
        raise NotFound(f"run {run.run} was deleted before it could be replanned; start from another run")
    return last, schedule


def check_freeze(freeze: int) -> None:
    if not 0 <= freeze < 2**31:
        raise UsageError(f"cannot freeze {freeze} jobs; give a count from 0")

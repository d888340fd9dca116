"""The machines that jobs name exist, and the objective can take the fields that are given."""

import math
from collections.abc import Iterator

import numpy as np

from omegaplan.display import listing
from omegaplan.errors import InvalidInstance
from omegaplan.model.clock_settings import working_time
from omegaplan.model.job_table import JobTable
from omegaplan.model.machines import listed_machines
from omegaplan.model.objective import DUE_KINDS, SEARCH_KINDS, TARDINESS_KINDS
from omegaplan.model.rules.faults import Faults
from omegaplan.model.settings import Settings
from omegaplan.model.shop import Shop
from omegaplan.model.stack import Stack

_Fault = tuple[tuple[int, ...], str, str]


def check_names(stack: Stack, faults: Faults) -> None:
    for index, (settings, table) in enumerate(zip(stack.settings, stack.tables, strict=True)):
        if settings.calendar or settings.machines or table.names:
            found = [*_setting_faults(settings), *_job_faults(settings, table)]
            for fault in found[: faults.per_rule]:
                faults.add(index, *fault)


def check_objective(stack: Stack, faults: Faults) -> None:
    kinds = stack.settings[0].kinds
    for kind in kinds:
        if kind in TARDINESS_KINDS and "due_date" not in stack.fields:
            problem = f"{kind} needs due dates, and no job has one; add them, or choose another objective"
            for index in range(stack.shape[0]):
                faults.add(index, (), "due_date", problem)
            return
        if kind in DUE_KINDS and "due_date" in stack.fields:
            problem = f"{kind} sets the due dates itself; remove them, or meet them with total_tardiness"
            faults.where(stack.has("due_date"), "due_date", problem)
            return
    if strict := [kind for kind in kinds if kind not in SEARCH_KINDS]:
        for index in np.flatnonzero(stack.has_shop_timing).tolist():
            if cause := _cause_of_waits(Shop(stack.members[index])):
                problem = (
                    f"{strict[0]} rests on one machine that never waits and has no changeovers; "
                    f"remove the field, or choose one of {', '.join(SEARCH_KINDS)}"
                )
                faults.add(index, *cause, problem)


def _cause_of_waits(shop: Shop) -> tuple[tuple[int, ...], str] | None:
    if len(shop.machines) > 1:
        return (), "machines"
    if shop.machine_free.any():
        return (), "available_from"
    if shop.has_releases:
        return (int((shop.release_date > 0).argmax()),), "release_date"
    return ((), "changeovers") if shop.has_changeovers else None


def _setting_faults(settings: Settings) -> Iterator[_Fault]:
    if settings.calendar and not settings.start and (settings.calendar.shifts or settings.calendar.holidays):
        yield (), "calendar", "shifts and holidays need a start; add --start, or the field start"
    for machine in listed_machines(settings.machines):
        try:
            if isinstance(machine.available_from, str):
                working_time(settings.clock, machine.available_from, "available_from")
        except InvalidInstance as error:
            yield (), "machines", f"in machine {machine.name}, {error}"


def _job_faults(settings: Settings, table: JobTable) -> Iterator[_Fault]:
    known = dict.fromkeys(machine.name for machine in listed_machines(settings.machines))
    remedy = f"the machines are {listing(list(known))}" if settings.machines else "list it with --machines"
    for job, allowed in enumerate(table.named("machines")):
        if allowed is None:
            continue
        if not allowed:
            yield (job,), "machines", "the job can run nowhere; name a machine, or leave the field out"
        elif unknown := [name for name in allowed if name not in known]:
            yield (job,), "machines", f"there is no machine {unknown[0][:60]!r}; {remedy}"
        elif isinstance(allowed, dict) and (
            odd := [n for n, factor in allowed.items() if not 0 < factor < math.inf]
        ):
            yield (job,), "machines", f"the factor for {odd[0]} is {allowed[odd[0]]:g}; give a number above 0"
    for field in ("family", "previous_machine"):
        for job, name in enumerate(table.named(field)):
            if name and "\0" in name:
                yield (job,), field, "it holds a NUL character; remove it"

"""Pins and position limits leave room for every job."""

import heapq

import numpy as np

from omegaplan.display import listing
from omegaplan.model.job import LIMIT_FIELDS
from omegaplan.model.machines import listed_machines
from omegaplan.model.placement import NoRoom, place_jobs
from omegaplan.model.rules.faults import Faults
from omegaplan.model.shop import Shop
from omegaplan.model.size_limits import MAX_SEARCH_PLACES
from omegaplan.model.stack import Stack


def check(stack: Stack, faults: Faults) -> None:
    for index, settings in enumerate(stack.settings):
        for term in settings.objective:
            if term.weights is not None and len(term.weights) != stack.size:
                problem = f"there are {len(term.weights)} for {stack.size} jobs; give one for each position"
                faults.add(index, (), "weights", problem)
    if not stack.has_limits:
        return

    pin, earliest, latest = (stack.given(f"{limit}_position") for limit in ("pinned", "earliest", "latest"))
    beyond = f"is past the last position; give at most {stack.size}"
    faults.where(pin > stack.size, "pinned_position", f"{{pinned_position}} {beyond}")
    faults.where(earliest > stack.size, "earliest_position", f"{{earliest_position}} {beyond}")
    crossed = "{earliest_position} is after latest_position {latest_position}; swap or correct them"
    faults.where(earliest > latest, "earliest_position", crossed)
    outside = "{pinned_position} is outside the job's own position limits; remove the pin or the limits"
    faults.where((pin < earliest) | (pin > latest), "pinned_position", outside)
    for index in range(stack.shape[0]):
        if index in faults.found:
            continue
        if len(listed_machines(stack.settings[index].machines)) > 1:
            _check_room_on_machines(Shop(stack.members[index]), faults, index)
        elif not _pins_clash(stack, faults, index):
            _check_room(stack, faults, index)


def _check_room_on_machines(shop: Shop, faults: Faults, index: int) -> None:
    if shop.size * len(shop.machines) > MAX_SEARCH_PLACES:
        return  # a later rule refuses its size
    try:
        place_jobs(shop)
    except NoRoom as error:
        job, stack = error.jobs[0], shop.stack
        first, last = stack.earliest_position[0], stack.latest_position[0]
        shares_machine = (np.isfinite(shop.pace) & np.isfinite(shop.pace[job])).any(axis=1)
        rivals = shares_machine & (first >= first[job]) & (last <= last[job]) & (np.arange(shop.size) != job)
        others = listing([shop.table.job_id(other) for other in np.flatnonzero(rivals).tolist()])
        place = f"position {first[job]:.0f}" + (f" to {last[job]:.0f}" if last[job] > first[job] else "")
        reason = f"{others} must stand there too" if others else "too few jobs can come before it"
        field = next(field for field in LIMIT_FIELDS if stack.has(field)[0, job])
        problem = f"none of its machines has room in {place}, as {reason}; loosen a pin or a limit"
        faults.add(index, (job, *np.flatnonzero(rivals).tolist()[:10]), field, problem)


def _pins_clash(stack: Stack, faults: Faults, index: int) -> bool:
    pins = stack.given("pinned_position")[index]
    holders: dict[float, int] = {}
    for job in np.flatnonzero(~np.isnan(pins)).tolist():
        if (holder := holders.setdefault(pins[job], job)) != job:
            other = stack.tables[index].job_id(holder)
            problem = f"job {other} is pinned to position {pins[job]:.0f} too; move one of the pins"
            faults.add(index, (job, holder), "pinned_position", problem)
            if len(faults.found[index]) >= faults.per_rule:
                break
    return index in faults.found


def _check_room(stack: Stack, faults: Faults, index: int) -> None:
    """Give each position to the waiting job whose limit comes first. That fails only if all orders do."""
    earliest, latest = stack.earliest_position[index].tolist(), stack.latest_position[index].tolist()
    arrivals = sorted(range(stack.size), key=earliest.__getitem__, reverse=True)
    waiting: list[tuple[float, int]] = []
    for position in range(1, stack.size + 1):
        while arrivals and earliest[arrivals[-1]] <= position:
            job = arrivals.pop()
            heapq.heappush(waiting, (latest[job], job))
        if not waiting:
            field = (
                "pinned_position"
                if stack.has("pinned_position")[index, arrivals[-1]]
                else "earliest_position"
            )
            problem = f"no job is left that may take position {position}; let one start earlier"
            faults.add(index, (arrivals[-1],), field, problem)
            return
        limit, job = heapq.heappop(waiting)
        if limit < position:
            field = "pinned_position" if stack.has("pinned_position")[index, job] else "latest_position"
            problem = f"too many jobs must stand at or before position {limit:.0f}; loosen a pin or a limit"
            faults.add(index, (job,), field, problem)
            return

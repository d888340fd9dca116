"""Price an order, or a choice of machines, that someone else made."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.display import listing
from omegaplan.errors import InvalidInstance, UsageError
from omegaplan.exact.machine_omega import best_resources
from omegaplan.model.instance import Instance, as_instance
from omegaplan.model.shop import Lineup, Shop
from omegaplan.model.structure import is_paper_model, without_omega
from omegaplan.model.usual_times import usual_times
from omegaplan.schedules.from_lineup import build_schedule
from omegaplan.schedules.from_positions import build_schedules
from omegaplan.schedules.schedule import Schedule, settled_bound
from omegaplan.solver import solve

Order = Iterable[object] | Mapping[Any, Iterable[object]]


def evaluate(
    instance: Instance | Mapping[str, Any], order: Order | None = None, *, best: Schedule | None = None
) -> Schedule:
    """The schedule that runs the jobs with these ids in this order, each with its best resource.

    The default is the instance's own order. For several machines, give each machine's name with its ids.
    A plain list leaves each job on its `previous_machine`, or else puts it where it would end first.
    The `lower_bound` comes from `best`, or from a solve when it is first wanted.
    """
    instance = as_instance(instance)
    shop = Shop(instance)
    lineup = _lineup(shop, instance.name, order)
    _check_places(shop, lineup)
    if is_paper_model(shop.stack)[0]:
        [schedule] = build_schedules(shop.stack, [instance.name], np.argsort(lineup[0])[None], "given")
    else:
        schedule = build_schedule(shop, instance.name, lineup, _resources(shop, lineup), "given")
    if isinstance(schedule, InvalidInstance):
        raise schedule
    schedule._find_bound = partial(_lower_bound, instance, best, schedule.total_cost)
    return schedule


def _lower_bound(instance: Instance, best: Schedule | None, cost: float) -> float:
    return settled_bound(cost, (best or solve(instance)).lower_bound)


def _resources(shop: Shop, lineup: Lineup) -> Floats:
    if not shop.stack.uses_resource.any():
        return np.zeros(shop.size)
    if not without_omega(shop):
        return best_resources(shop, lineup)
    from omegaplan.search.pipeline import resources_for

    return resources_for(shop, lineup)


def _lineup(shop: Shop, name: str, order: Order | None) -> Lineup:
    ids = shop.table.job_ids()
    place_of = {job_id: place for place, job_id in enumerate(ids)}
    lanes = order if isinstance(order, Mapping) else {"": ids if order is None else order}
    wanted = {str(machine): [str(job_id) for job_id in jobs] for machine, jobs in lanes.items()}
    uses = Counter(job_id for jobs in wanted.values() for job_id in jobs)
    for problem, culprits in (
        ("names jobs that the instance lacks", [job_id for job_id in uses if job_id not in place_of]),
        ("repeats", [job_id for job_id, count in uses.items() if count > 1]),
        ("leaves out", [job_id for job_id in ids if job_id not in uses]),
    ):
        if culprits:
            raise UsageError(
                f"the order {problem}: {listing(culprits)}; list every job of {name} exactly once"
            )
    places = {machine: [place_of[job_id] for job_id in jobs] for machine, jobs in wanted.items()}
    if not isinstance(order, Mapping):
        return _hand_out(shop, places[""])
    if unknown := [machine for machine in places if machine not in shop.machine_place]:
        known = listing(list(shop.machine_place))
        raise UsageError(f"the order names the machine {listing(unknown)}, which {name} lacks; use {known}")
    return [np.array(places.get(machine, ()), dtype=np.intp) for machine in shop.machine_place]


def _hand_out(shop: Shop, jobs: list[int]) -> Lineup:
    if len(shop.machines) == 1:
        return [np.array(jobs)]
    lanes: list[list[int]] = [[] for _ in shop.machines]
    clocks, times = shop.machine_free.copy(), usual_times(shop)
    for job in jobs:
        ends = np.maximum(clocks + shop.setup_time[job], shop.release_date[job]) + times[job]
        machine = shop.previous_machine[job]
        if machine < 0 or np.isinf(ends[machine]):
            machine = ends.argmin()
        lanes[machine].append(job)
        clocks[machine] = ends[machine]
    return [np.array(lane, dtype=np.intp) for lane in lanes]


def _check_places(shop: Shop, lineup: Lineup) -> None:
    earliest, latest = shop.stack.earliest_position[0], shop.stack.latest_position[0]
    for machine, jobs in enumerate(lineup):
        for job in jobs[np.isinf(shop.pace[jobs, machine])][:1].tolist():
            raise UsageError(
                f"the order puts job {shop.table.job_id(job)} on {shop.machines[machine].name}, where it may "
                f"not run; use {listing(list(shop.table.named('machines')[job]))}"
            )
        position = np.arange(1, len(jobs) + 1)
        for place in np.flatnonzero((position < earliest[jobs]) | (position > latest[jobs]))[:1].tolist():
            first, last = earliest[jobs[place]], latest[jobs[place]]
            allowed = f"position {first:.0f}" if first == last else f"positions {first:.0f} to {last:.0f}"
            raise UsageError(
                f"the order puts job {shop.table.job_id(jobs[place])} in position {place + 1}, but it may "
                f"only take {allowed}; change the order, or the job's pin or limits"
            )

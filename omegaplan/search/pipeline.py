"""What the rest of omegaplan asks of the search. Importing this imports Numba."""

from functools import cache

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.errors import InvalidInstance
from omegaplan.model.instance import Instance
from omegaplan.model.shop import Lineup, Shop
from omegaplan.schedules.from_lineup import build_schedule
from omegaplan.schedules.schedule import Schedule, settled_bound
from omegaplan.search.attempt import Attempt
from omegaplan.search.bounds.capacity import price_capacity
from omegaplan.search.lanes import load_lineup, new_lanes
from omegaplan.search.problem import describe, resources_of
from omegaplan.search.resources.final import buy_exactly
from omegaplan.search.resources.purchase import new_purchase
from omegaplan.search.watch import Pace


@np.errstate(all="ignore")
def search(shop: Shop, name: str, pace: Pace) -> Schedule | InvalidInstance:
    attempt = Attempt(shop, pace)
    attempt.run()
    schedule = build_schedule(shop, name, *attempt.finish(), "search")
    if isinstance(schedule, Schedule):
        # A bound above a real schedule's cost could only be a fault, so none is claimed then.
        is_sane = attempt.bound <= schedule.total_cost * (1 + 1e-8)
        schedule.lower_bound = settled_bound(schedule.total_cost, attempt.bound if is_sane else 0.0)
        schedule.cut_short = pace.is_cut_short
    return schedule


@np.errstate(all="ignore")
def resources_for(shop: Shop, lineup: Lineup) -> Floats:
    """Each job's best resource in this line-up."""
    problem = describe(shop)
    lanes = new_lanes(problem)
    load_lineup(problem, lanes, lineup)
    buy_exactly(problem, lanes, new_purchase(problem), 2 * shop.settings.effort)
    return resources_of(shop, problem, lanes.choices["nominal"])


@cache
@np.errstate(all="ignore")
def load() -> None:
    """Read all the loops from the cache, or compile them, by taking two small shops through every stage."""
    for resource in ({}, {"compression": 0.1, "max_resource": 4, "resource_cost": 0.5}):
        jobs = [{"base_time": 5 + job, "due_date": 7 * job % 11, **resource} for job in range(5)]
        attempt = Attempt(Shop(Instance(jobs, objective=["total_tardiness", "tardy_jobs"])), Pace())
        searcher = attempt.searcher
        searcher.start(1e-4, Pace())
        searcher.search(1e-4, 0.0, Pace())
        price_capacity(
            attempt.least, attempt.loads, searcher.priced_lanes(), searcher.cost, 0.0, 1e-4, Pace()
        )
        attempt.prove(attempt.relax())
        attempt.finish()

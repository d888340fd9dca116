"""Assign the jobs to places, as if only the shortest jobs came before each.

That is crude, but it sees all of the growing setups and the move costs, of which prices on time see little.
"""

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.model.shop import NO_MACHINE
from omegaplan.search.bounds.least import Least


def suits_slots(least: Least, seconds: float) -> bool:
    rules, cells = least.problem.rules[0], least.shop.size**2 * len(least.shop.machines)
    return bool(rules["setup_rate"] or rules["move_cost"]) and cells <= min(max(seconds * 3e6, 1e5), 1e7)


def bound_by_slots(least: Least) -> float:
    """It leaves out the peak and the makespan."""
    from scipy.optimize import linear_sum_assignment

    costs = np.hstack([_slot_costs(least, machine) for machine in range(len(least.shop.machines))])
    return float(costs[linear_sum_assignment(costs)].sum() * (1 - 1e-12) + least.spend.sum())


def _slot_costs(least: Least, machine: int) -> Floats:
    """(jobs, positions)."""
    shop, jobs = least.shop, least.problem.jobs[:, None]
    position, ends = np.arange(1, shop.size + 1), least.ends(machine)
    before = np.append(shop.machine_free[machine], ends[:-1]) + least.rate_setups(machine)
    start = np.maximum(before + least.setup[:, None], jobs["release"])
    completion = np.maximum(start + least.time[:, [machine]], ends) * (1 - 1e-12)
    overrun = completion - jobs["deadline"]
    costs = jobs["linear"] * completion + (jobs["tardy"] * overrun + jobs["late"]) * (overrun > 0)
    changes_machine = ~np.isin(jobs["previous_machine"], (NO_MACHINE, machine))
    costs += (
        jobs["move_cost"] * np.abs(position - jobs["previous"]) + shop.settings.move_cost * changes_machine
    )
    is_allowed = (jobs["earliest"] <= position) & (position <= jobs["latest"]) & np.isfinite(completion)
    return np.where(is_allowed, costs, np.inf)

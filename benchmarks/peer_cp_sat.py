"""CP-SAT through PyJobShop, on one core. It takes whole, fixed times only."""

from typing import Any

import numpy as np
from pyjobshop import Model

from omegaplan import Instance
from omegaplan.model.shop import Shop


def solve(document: dict[str, Any], seconds: float) -> tuple[float, bool]:
    """The best cost that it finds, and whether it proved that optimal."""
    shop, model = Shop(Instance(**document)), Model()
    machines = [model.add_machine() for _ in shop.machines]
    times, tasks = shop.stack.given("base_time").T * shop.pace, []
    for weight, due_date, own_times in zip(shop.weight, shop.due_date, times, strict=True):
        job = model.add_job(int(weight), due_date=int(due_date) if np.isfinite(due_date) else None)
        tasks.append(model.add_task(job))
        for machine, time in zip(machines, own_times, strict=True):
            model.add_mode(tasks[-1], machine, round(time))
    if shop.has_changeovers:
        # A task of no length, fixed at time 0, stands for what the one machine is set up for.
        tasks.append(model.add_task(latest_start=0))
        model.add_mode(tasks[-1], machines[0], 0)
        families = np.append(shop.family, shop.machine_family[0])
        setups = shop.changeover(families[:, None], families[None, :])
        setups[:-1, -1] = 1
        for before, after in np.argwhere(setups).tolist():
            model.add_setup_time(machines[0], tasks[before], tasks[after], int(setups[before, after]))
    model.set_objective(**{f"weight_{document['objective']}": 1})
    result = model.solve(time_limit=seconds, num_workers=1, display=False)
    return result.objective, result.status.name == "OPTIMAL"

"""The usual dispatching rules, each with the best resources for its line-up."""

import numpy as np

import omegaplan
from omegaplan.model.shop import Shop
from omegaplan.model.usual_times import usual_times


def best_rule_cost(instance: omegaplan.Instance) -> float:
    """Earliest due date, weighted shortest time, and apparent tardiness cost at four look-aheads."""
    shop = Shop(instance)
    orders = (_dispatch(shop, ahead) for ahead in (0, np.inf, 1, 4, 16, 64))
    return min(omegaplan.evaluate(instance, order).total_cost for order in orders)


def _dispatch(shop: Shop, ahead: float) -> dict[str, list[str]]:
    """The machine that is free first takes its most urgent job. A job pinned to be first comes first."""
    times, ids = usual_times(shop), shop.table.job_ids()
    usual = times.min(axis=1).mean()
    is_pinned, is_waiting = shop.stack.latest_position[0] == 1, np.ones(shop.size, dtype=bool)
    clocks, families = shop.machine_free.copy(), shop.machine_family.copy()
    lanes: dict[str, list[str]] = {machine.name: [] for machine in shop.machines}
    while is_waiting.any():
        machine = int(clocks.argmin())
        jobs, clock = np.flatnonzero(is_waiting & np.isfinite(times[:, machine])), clocks[machine]
        if not len(jobs):
            clocks[machine] = np.inf
            continue
        setups = shop.changeover(families[machine], shop.family[jobs]) + shop.setup_time[jobs]
        starts = np.maximum(clock + setups, shop.release_date[jobs])
        slack = shop.due_date[jobs] - starts - times[jobs, machine]
        if ahead:
            urgency = np.log(shop.weight[jobs] / times[jobs, machine]) - np.maximum(slack, 0) / (
                ahead * usual
            )
        else:
            urgency = -shop.due_date[jobs] / usual
        place = int((urgency - 4 * (starts - clock) / usual + 1e9 * is_pinned[jobs]).argmax())
        job = jobs[place]
        lanes[shop.machines[machine].name].append(ids[job])
        is_waiting[job], clocks[machine], families[machine] = (
            False,
            starts[place] + times[job, machine],
            shop.family[job],
        )
    return lanes

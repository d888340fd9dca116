"""A first guess at each job's time, before any order is known."""

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.model.best_resource import allocate, learning_factor
from omegaplan.model.objective import SHOP_KINDS
from omegaplan.model.shop import Shop


def usual_price(shop: Shop) -> float:
    """What a unit of time is worth halfway down a machine's list."""
    own = sum(map(shop.rate, SHOP_KINDS)) * shop.weight.mean() + shop.rate("total_completion")
    return float(own * _halfway(shop) / 2 + shop.rate("makespan") / len(shop.machines))


@np.errstate(all="ignore")
def usual_times(shop: Shop) -> Floats:
    """(jobs, machines), and +inf where the job may not run."""
    stack, repetitions = shop.stack, _halfway(shop) + shop.machine_experience
    nominal = allocate(stack, np.full((1, shop.size, 1), usual_price(shop)))[1][0]
    learning = learning_factor(stack.learning_index.T, repetitions, stack.setting("truncation"))
    return np.where(np.isinf(shop.pace), np.inf, nominal * learning * shop.pace)


def _halfway(shop: Shop) -> float:
    return max(shop.size / len(shop.machines) / 2, 1)

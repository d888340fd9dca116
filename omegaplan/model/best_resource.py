"""The time models: a job's best resource in a position, and the time that it then takes.

Arrays here are (instances, jobs, positions). Powers go through `float_power`,
because `**` takes shortcuts that round differently from one array shape to the next.
"""

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.model.stack import Stack
from omegaplan.model.time_functions import best_resource, evaluate

ALL = slice(None)


def learning_factor(learning_index: Floats, repetitions: Floats, truncation: Floats) -> Floats:
    """L = max((r + experience)^β, δ)."""
    return np.maximum(np.float_power(repetitions, learning_index), truncation)


def allocate(stack: Stack, weight: Floats, jobs: slice = ALL) -> tuple[Floats, Floats]:
    """The u that minimises weight·P(u) + price·u in each cell, and P(u).

    `weight` is schedule_weight·η·L, with a row for each of `jobs`. At an inner optimum,
    P′(u) = −price / weight.
    """

    def column(values: Floats) -> Floats:
        return values[:, jobs, None]

    price, low, high = column(stack.price), column(stack.min_resource), column(stack.max_resource)
    base_time = column(stack.given("base_time", 0))
    is_convex = stack.is_convex[:, jobs, None]
    if is_convex.any():
        workload, exponent = column(stack.given("workload", 0)), column(stack.given("exponent", 1))
        convex_resource, extra_time = _convex(weight, price, low, high, workload, exponent)
        if is_convex.all():
            return convex_resource, base_time + extra_time

    # A fixed time is a linear one without compression.
    compression = column(stack.given("compression", 0))
    resource = np.where(weight * compression > price, high, low)
    time = np.maximum(base_time - compression * resource, 0)
    if is_convex.any():
        resource = np.where(is_convex, convex_resource, resource)
        time = np.where(is_convex, base_time + extra_time, time)

    first_job = jobs.start or 0
    if (rows := np.nonzero(stack.is_curve[:, jobs]))[0].size:
        curves = (rows[0] * stack.size + first_job + rows[1])[:, None]
        resource[rows], time[rows] = stack.curves.best(
            curves, weight[rows], price[rows], low[rows], high[rows]
        )
    for index, row in np.argwhere(stack.is_function[:, jobs]):
        functions = stack.functions(index, first_job + row)
        terms = price[index, row].item(), low[index, row].item(), high[index, row].item()
        resource[index, row] = [
            best_resource(functions, cell, *terms) for cell in weight[index, row].tolist()
        ]
        time[index, row] = [evaluate(functions[0], cell) for cell in resource[index, row].tolist()]
    return resource, time


def time_with(stack: Stack, resource: Floats) -> Floats:
    """P(u) for given resources, as (instances, jobs). Python functions are not served."""
    saved = stack.given("compression", 0) * np.where(stack.is_linear, resource, 0)
    time: Floats = np.maximum(stack.given("base_time", 0) - saved, 0)
    if (convex := stack.is_convex).any():
        ratio = stack.given("workload")[convex] / resource[convex]
        time[convex] += _power(ratio, stack.given("exponent", 1)[convex])
    if (curved := stack.is_curve).any():
        amount = resource[curved]
        time[curved] = stack.curves.best(np.flatnonzero(curved), amount * 0, amount * 0, amount, amount)[1]
    return time


def _convex(
    weight: Floats, price: Floats, low: Floats, high: Floats, workload: Floats, exponent: Floats
) -> tuple[Floats, Floats]:
    """For P = a + (w/u)^θ, the best u is w · (θ·weight / (price·w))^(1/(θ+1)), within its bounds."""
    stretch = np.float_power(weight * (exponent / (price * workload)), 1 / (exponent + 1))
    # A free resource makes this infinite, or NaN where time is free too; fmin takes the bound for both.
    resource = np.maximum(np.fmin(workload * stretch, high), low)
    return resource, _power(workload / resource, exponent)


def _power(base: Floats, exponent: Floats) -> Floats:
    """The usual exponent is 2, and a product is far quicker than a power."""
    power = base * base
    if (is_other := exponent != 2).any():
        np.float_power(base, exponent, out=power, where=is_other)
    return power

"""A shop on a grid of times, for the bound by paths. Nothing on the grid costs more than it really does.

Round all completions of a schedule down after adding one random fraction of a step. A job then takes
one of the two whole numbers of steps around its time, and its time on average. So each way to run a
job pays a price for the steps that it skips, and earns it for those that it adds.
"""

import math
from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.compiler import compiled, inlined
from omegaplan.search.bounds.least import Least
from omegaplan.search.costs import best_time, place_cost, spend_for, stretch
from omegaplan.search.lanes import Lanes
from omegaplan.search.problem import Problem, Record, Records, record_type

_WAY = record_type("cost", "steps")
_MOST_WAYS = 80


class Grid(NamedTuple):
    """Arrays have a row for each group of equal machines, and times from 0 to `last`, then as far again.

    The ways to run a job in a position are `ways[first_way[g, r, j] : first_way[g, r, j + 1]]`, from step
    `ready[g, r, j]` on. `arrival` is (jobs, times). After r jobs, the time lies within `band[g, r]`.
    """

    machine: Indices
    span_price: Floats
    ways: Records
    first_way: Indices
    ready: Indices
    arrival: Floats
    band: Indices
    last: int
    step: float


@np.errstate(all="ignore")
def lay_grid(least: Least, lanes: Lanes, span_prices: Floats, horizon: float, steps: int) -> Grid:
    """`lanes` hold a good schedule, whose prices make the rounding nearly free."""
    problem, shop, groups = least.problem, least.shop, least.shop.equal_machines
    step = 1.0 if least.has_whole_times and horizon <= 2 * steps else horizon / steps
    last, size = math.ceil(horizon / step), shop.size
    machines = np.array([group[0] for group in groups])
    reach = np.zeros((len(groups), size + 1, 2))
    rate_setups, tilts = np.zeros((2, len(groups), size))
    for row, machine in enumerate(machines.tolist()):
        rate_setups[row] = least.rate_setups(machine)
        slowest = np.nan_to_num(problem.jobs["slowest"] * shop.pace[:, machine] + least.setup, posinf=1e100)
        longest = np.cumsum(
            np.sort(np.where(np.isinf(shop.pace[:, machine]), 0, slowest))[::-1] + rate_setups[row]
        )
        reach[row, :, 0] = np.append(
            shop.machine_free[machine], np.nan_to_num(least.ends(machine), nan=np.inf)
        )
        reach[row, :, 1] = max(shop.machine_free[machine], shop.release_date.max()) + np.append(0, longest)
        busiest = max(groups[row], key=lambda twin: lanes.machines["count"][twin])
        jobs = lanes.slots["job"][busiest, 1 : lanes.machines["count"][busiest] + 1]
        tilts[row] = span_prices[machine]
        tilts[row, : len(jobs)] = lanes.choices["clock_price"][jobs]
    band = np.minimum(np.floor(reach / step) + np.arange(2), last).astype(np.intp)
    band[:, :, 1] = band.max(axis=2)
    most_ways = np.where(problem.jobs["fastest"] < problem.jobs["slowest"], _MOST_WAYS, 2).sum()
    grid = Grid(
        machines,
        span_prices[machines],
        np.empty(len(groups) * size * most_ways, _WAY),
        np.zeros((len(groups), size, size + 1), np.intp),
        np.zeros((len(groups), size, size), np.intp),
        _arrival_costs(problem.jobs, step, last, least.has_whole_times and step == 1),
        band,
        last,
        float(step),
    )
    _list_ways(problem, grid, least.setup, rate_setups, tilts)
    return grid


def _arrival_costs(jobs: Records, step: float, last: int, is_exact: bool) -> Floats:
    """Lowered around each due date, so that no line between two steps passes above the true cost."""
    times, deadline = step * np.arange(2 * last + 2), jobs["deadline"][:, None]
    hinge, before = np.maximum(times - deadline, 0), np.floor(deadline / step)
    is_late = times > deadline
    if not is_exact:
        fraction = deadline / step - before
        beside = np.abs(np.arange(len(times)) - before - 0.5) < 1
        hinge -= step * fraction * (1 - fraction) * beside
        is_late = np.arange(len(times)) > before + 1
    costs = jobs["linear"][:, None] * times + jobs["tardy"][:, None] * hinge + jobs["late"][:, None] * is_late
    return np.minimum.accumulate(costs[:, ::-1], axis=1)[:, ::-1].copy()


@compiled
def _list_ways(problem: Problem, grid: Grid, setups: Floats, rate_setups: Floats, tilts: Floats) -> None:
    count = 0
    for group, machine in enumerate(grid.machine):
        for place in range(len(problem.jobs)):
            for index, job in enumerate(problem.jobs):
                grid.first_way[group, place, index] = first = count
                placing, factor = (
                    place_cost(problem, job, machine, place + 1),
                    stretch(problem, index, machine, place + 1),
                )
                if placing + factor < math.inf:
                    setup = setups[index] + rate_setups[group, place]
                    grid.ready[group, place, index] = int(
                        min(max(job.release - setup, 0.0) / grid.step, grid.last)
                    )
                    count = _add_ways(
                        problem, grid, job, max(factor, 1e-100), setup, tilts[group, place], count
                    )
                for way in grid.ways[first:count]:
                    # A cost that has overflowed must weaken the bound, not drop the way.
                    way.cost = way.cost + placing if way.cost == way.cost else -1e100
                    way.steps = min(way.steps, grid.last)
            grid.first_way[group, place, len(problem.jobs)] = count


@inlined
def _add_ways(
    problem: Problem, grid: Grid, job: Record, factor: float, setup: float, tilt: float, count: int
) -> int:
    """Cut the job's range of times, with its setup, into cells of whole steps. Each gives a way or two."""
    ways, step, first = grid.ways, grid.step, count
    nominal, spend = best_time(problem, job, tilt * factor)
    likeliest, least = (setup + nominal * factor) / step, spend + tilt * (setup + nominal * factor)
    slowest = (setup + job.slowest * factor) / step
    cell = int(min((setup + job.fastest * factor) / step, grid.last))
    is_joined = False
    while count == first or cell < slowest:
        # A wide cell takes its quickest time for its slowest spend. Far from the likeliest, little is lost.
        width, is_last = 1, cell >= grid.last or count >= first + _MOST_WAYS - 3
        while not is_last and cell + width < slowest:
            end = min(cell + 2 * width, slowest)
            lumped = _spend_at(problem, job, (end * step - setup) / factor) + tilt * cell * step
            if lumped - least < 0.5 * tilt * width * step or (end < likeliest and 4 * width > cell):
                break
            width *= 2
        if is_last or width > 1:
            nominal = math.inf if is_last else ((cell + width) * step - setup) / factor
            spend = _spend_at(problem, job, nominal)
            ways[count - is_joined].cost = min(ways[count - 1].cost, spend) if is_joined else spend
            ways[count - is_joined].steps = cell
            count, cell, is_joined = count + 1 - is_joined, cell + width, False
            if is_last:
                break
            continue
        # A line below the job's spend prices the two ends of a single step.
        price = tilt
        if not cell <= likeliest <= cell + 1:
            nearest = cell + 1 if cell < likeliest else cell
            nominal = min(max((nearest * step - setup) / factor, job.fastest), job.slowest)
            # Any slope gives such a line, and a convex spend grows without limit towards its base time.
            steepest = 100 * max(tilt, problem.rules[0].usual_price)
            price = spend_for(problem, job, nominal)[1] / factor
            price = price if price < steepest else steepest
        nominal, spend = best_time(problem, job, price * factor)
        at_cell = spend + price * (setup + nominal * factor - cell * step)
        ways[count - is_joined].cost = min(ways[count - 1].cost, at_cell) if is_joined else at_cell
        ways[count - is_joined].steps = cell
        count += 1 - is_joined
        if slowest > cell:
            ways[count].steps, ways[count].cost = cell + 1, at_cell - price * step
            count += 1
        cell, is_joined = cell + 1, True
    return count


@inlined
def _spend_at(problem: Problem, job: Record, nominal: float) -> float:
    if nominal >= job.slowest:
        return float(problem.corners[job.first_corner].spend)
    return spend_for(problem, job, max(nominal, job.fastest))[0]

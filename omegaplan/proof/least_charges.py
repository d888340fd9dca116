"""The least that each job can be charged in any position: its cell of Ω plus the position's price."""

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.exact.omega import omega_rows
from omegaplan.model.stack import Stack
from omegaplan.proof.job_costs import JobCosts
from omegaplan.proof.position_groups import Groups, nest

_AT_ONCE = 1 << 13
# A group whose bound is within these shares of the cheapest known cell and its charge is not opened.
_CELL_SLACK, _CHARGE_SLACK = 1e-12, 4e-15


def charges_by_cells(stack: Stack, prices: Floats) -> Floats:
    """Read every cell."""
    may_move = (stack.earliest_position < stack.latest_position)[0]
    taken = np.flatnonzero(stack.is_taken[0])
    cheapest = np.empty(stack.size)
    height = max(1, 4 * _AT_ONCE // stack.size)
    for start in range(0, stack.size, height):
        jobs = slice(start, start + height)
        charged = omega_rows(stack, jobs)[0] + prices
        charged[np.ix_(may_move[jobs], taken)] = np.inf
        cheapest[jobs] = charged.min(axis=1)
    return cheapest


@np.errstate(all="ignore")
def charges_by_groups(stack: Stack, prices: Floats) -> Floats:
    """Open the groups of positions that might hold a job's cheapest, and take the others at their bounds.

    A cell is concave in the position's weight, and stays so with a straight line of prices added. So
    it is least at one end of the group. Every position ends in some group whose bound counts, which
    makes the result a lower bound whichever groups are opened.
    """
    costs, weight = JobCosts(stack), stack.time_weight[0]
    least, worth_opening = np.full(stack.size, np.inf), np.full(stack.size, np.inf)
    is_pinned = (stack.earliest_position == stack.latest_position)[0]
    pinned, pins = np.flatnonzero(is_pinned), stack.earliest_position[0, is_pinned].astype(np.intp) - 1
    least[pinned] = costs.least_between(pinned, weight[pins], pins, pins) + prices[pins]
    if is_pinned.all():
        return least

    places_matter = bool(stack.move_cost.any()) or _has_windows(stack)
    nested = nest(np.flatnonzero(~stack.is_taken[0]), weight, prices, places_matter)
    twins = _first_twins(stack)
    free = np.unique(twins[~is_pinned])
    waiting = [(0, free, np.zeros_like(free))]
    while waiting:
        depth, jobs, parents = waiting.pop()
        if len(jobs) > _AT_ONCE:
            waiting.append((depth, jobs[_AT_ONCE // 2 :], parents[_AT_ONCE // 2 :]))
            jobs, parents = jobs[: _AT_ONCE // 2], parents[: _AT_ONCE // 2]
        jobs, groups = jobs.repeat(2), (2 * parents[:, None] + [0, 1]).ravel()
        bounds = _bounds(costs, nested[depth], jobs, groups)
        is_open = (bounds < worth_opening[jobs]) & (depth + 1 < len(nested))
        if is_open.any():
            tried, members = jobs[is_open], nested[depth].member[groups[is_open]]
            cells = costs.least_between(tried, weight[members], members, members)
            charges = cells * (1 - _CELL_SLACK) + prices[members]
            np.minimum.at(worth_opening, tried, charges * (1 - _CHARGE_SLACK))
            is_open &= bounds < worth_opening[jobs]
            waiting.append((depth + 1, jobs[is_open], groups[is_open]))
        np.minimum.at(least, jobs, np.where(is_open, np.inf, bounds))
    return least[twins]


def _first_twins(stack: Stack) -> Indices:
    """For each job, the first with the same numbers. Copies tie in many positions, which all need a look."""
    numbers = map(np.ndarray.tobytes, stack.values[:, 0].T)
    curves = (tuple(map(tuple, curve or ())) for curve in stack.tables[0].curves or [None] * stack.size)
    first: dict[object, int] = {}
    return np.array([first.setdefault(key, job) for job, key in enumerate(zip(numbers, curves, strict=True))])


def _bounds(costs: JobCosts, level: Groups, jobs: Indices, groups: Indices) -> Floats:
    cells = costs.least_between(
        jobs, level.weight.take(groups, axis=1), level.first[groups], level.last[groups]
    )
    bounds: Floats = (cells + level.price.take(groups, axis=1)).min(axis=0)
    return bounds


def _has_windows(stack: Stack) -> bool:
    """Whether a job that is not pinned has limits."""
    reach = stack.latest_position - stack.earliest_position
    return bool(((reach > 0) & (reach < stack.size - 1)).any())

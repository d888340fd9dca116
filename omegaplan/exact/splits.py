"""Several machines: an assignment for each split of the job count among them.

Few splits need solving. Each one's prices give a bound on all the others, and the next to be solved
is the one whose bound is lowest.
"""

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.exact.assignment import least_prices
from omegaplan.exact.machine_omega import machine_omega
from omegaplan.exact.ties import by_due_date
from omegaplan.model.best_resource import learning_factor
from omegaplan.model.shop import Lineup, Shop
from omegaplan.model.size_limits import MAX_SHOP_ASSIGNMENT_JOBS

_MOST_SPLITS = 300_000
_MOST_CELLS = 30_000_000


def cells_needed(shop: Shop) -> int | None:
    """How many cells of Ω are held at once, or None if this method would take too long."""
    size, machines = shop.size, len(shop.machines)
    if machines == 1 or _counts_do_not_matter(shop):
        return size**2 * machines if size**2 * machines <= MAX_SHOP_ASSIGNMENT_JOBS**2 else None
    groups = shop.equal_machines
    cells = len(groups) * size**3 // 2
    count = _count_splits(groups, size)
    cells += int(count) * machines
    return cells if cells <= _MOST_CELLS and count <= _MOST_SPLITS else None


def best_lineup(shop: Shop) -> Lineup:
    if len(shop.machines) == 1 or _counts_do_not_matter(shop):
        blocks = [machine_omega(shop, machine, shop.size) for machine in range(len(shop.machines))]
        return _assign(blocks, shop.due_date)[0]
    groups = shop.equal_machines
    group_of = np.empty(len(shop.machines), dtype=np.intp)
    for place, group in enumerate(groups):
        group_of[group] = place
    tables, splits = [_table(shop, group[0]) for group in groups], _splits(groups, shop.size)
    # A dear cell, unlike a forbidden one, leaves an impossible split with prices that rule out its like.
    dearest = max(table.max(initial=0, where=np.isfinite(table)) for table in tables)
    for table in tables:
        np.minimum(table, 2 * shop.size * dearest + 1, out=table)
    first_column = np.cumsum(np.arange(shop.size + 1)) - np.arange(shop.size + 1)

    best: Lineup = []
    least = np.inf
    bounds, job_prices = np.zeros(len(splits)), np.zeros(shop.size)
    while True:
        by_count = [
            np.add.reduceat((table - job_prices[:, None]).min(axis=0), first_column[1:]) for table in tables
        ]
        cut = np.pad(by_count, ((0, 0), (1, 0)))[group_of, splits].sum(axis=1) + job_prices.sum()
        bounds = np.maximum(bounds, cut - 1e-13 * np.abs(job_prices).sum())
        splits, bounds = splits[bounds < least], bounds[bounds < least]
        if not len(splits):
            return best
        blocks = [
            tables[group][:, first_column[count] : first_column[count] + count]
            for group, count in zip(group_of, splits[bounds.argmin()].tolist(), strict=True)
        ]
        bounds[bounds.argmin()] = np.inf
        lineup, omega, columns = _assign(blocks, shop.due_date)
        own_cells = omega[np.arange(shop.size), columns]
        if own_cells.sum() < least:
            best, least = lineup, own_cells.sum()
        job_prices = own_cells + least_prices(omega, columns)[columns]


def _assign(blocks: list[Floats], due_date: Floats) -> tuple[Lineup, Floats, Indices]:
    """The best line-up for these machines' columns, all the columns, and each job's among them."""
    from scipy.optimize import linear_sum_assignment

    omega = np.hstack(blocks)
    columns = linear_sum_assignment(omega)[1]
    if np.isfinite(due_date).any():
        # Equal rows may swap columns, and equal columns rows. Columns nearer their machine's start go first.
        by_start = np.argsort(np.concatenate([np.arange(block.shape[1]) for block in blocks]), kind="stable")
        ranks = by_due_date(np.argsort(by_start)[columns], due_date, omega)
        columns = by_start[by_due_date(ranks, due_date, omega.T[by_start[ranks]])]
    order, edges = np.argsort(columns), np.cumsum([block.shape[1] for block in blocks])
    return np.split(order, np.searchsorted(columns[order], edges[:-1])), omega, columns


def _counts_do_not_matter(shop: Shop) -> bool:
    """Whether only a job's distance from the end counts. Then every machine may offer all positions."""
    stack, truncation = shop.stack, shop.stack.setting("truncation")
    ends = np.array([[shop.machine_experience.min() + 1], [shop.machine_experience.max() + shop.size]])
    first, last = learning_factor(stack.learning_index, ends, truncation)
    return bool((first == last).all() and not (stack.has_limits or stack.move_cost.any()))


def _table(shop: Shop, machine: int) -> Floats:
    """The machine's Ω for one job, for two, and so on, side by side."""
    return np.hstack([machine_omega(shop, machine, count) for count in range(1, shop.size + 1)])


def _count_splits(groups: list[list[int]], size: int) -> float:
    """Among k equal machines, splits are partitions into at most k parts, or into parts of at most k."""
    ways = np.zeros(size + 1)
    ways[0] = 1
    for part in (part for group in groups for part in range(1, min(len(group), size) + 1)):
        for remainder in range(part):
            ways[remainder::part] = np.cumsum(ways[remainder::part])
        if ways[size] > _MOST_SPLITS:
            break
    return float(ways[size])


def _splits(groups: list[list[int]], size: int) -> Indices:
    """A row of job counts for each split. Among equal machines, the counts never rise."""
    splits = np.zeros((1, sum(map(len, groups))), dtype=np.int16)
    for group in groups:
        for place, machine in enumerate(group):
            left = size - splits.sum(axis=1)
            most = np.minimum(left, splits[:, group[place - 1]]) if place else left
            fewest = -(-left // (len(group) - place)) if group is groups[-1] else np.zeros_like(left)
            choices = most - fewest + 1
            splits = np.repeat(splits, choices, axis=0)
            splits[:, machine] = np.arange(len(splits)) - np.repeat(
                np.cumsum(choices) - choices - fewest, choices
            )
    return splits.astype(np.intp)

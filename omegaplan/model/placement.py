"""Find a line-up that keeps every pin, limit and choice of machines, or the jobs that stand in its way."""

import heapq
from itertools import pairwise

import numpy as np

from omegaplan.arrays import Indices, Mask
from omegaplan.model.shop import Lineup, Shop


class NoRoom(Exception):
    def __init__(self, jobs: list[int]) -> None:
        self.jobs = jobs


def place_jobs(shop: Shop) -> Lineup:
    """Pins on several machines are a hard problem of their own, so HiGHS settles them."""
    earliest = shop.stack.earliest_position[0].astype(np.intp)
    latest = shop.stack.latest_position[0].astype(np.intp)
    if len(shop.machines) == 1:
        return [_tightest_first(earliest, latest)]
    # Jobs with the same limits and machines are one kind, and positions between two limits one stretch.
    traits = np.column_stack([earliest, latest, np.isfinite(shop.pace)])
    kinds, kind_of, counts = np.unique(traits, axis=0, return_inverse=True, return_counts=True)
    edges = np.unique([1, *earliest, *(latest + 1), shop.size + 1])
    is_free = (kinds[:, 0] == 1) & (kinds[:, 1] == shop.size)
    waiting = [np.flatnonzero(kind_of.ravel() == kind).tolist() for kind in range(len(kinds))]
    shares = _share_out(kinds, counts, is_free, edges)

    # A machine's last stretch stands for "anywhere", and fills the gaps in the others.
    stretches: list[list[list[int]]] = [[[] for _ in edges] for _ in shop.machines]
    for kind, machine, stretch, count in shares:
        stretches[machine][stretch] += [waiting[kind].pop() for _ in range(count)]
    if left_over := [job for jobs in waiting for job in jobs]:
        raise NoRoom(left_over)
    lineup = []
    for *limited, free in stretches:
        lane: list[int] = []
        for jobs, end in zip(limited, edges[1:].tolist(), strict=True):
            lane += jobs
            lane += [free.pop() for _ in range(min(end - 1 - len(lane), len(free)))]
        lineup.append(np.array(lane, dtype=np.intp))
    return lineup


def _tightest_first(earliest: Indices, latest: Indices) -> Indices:
    arrivals = np.argsort(earliest, kind="stable")[::-1].tolist()
    waiting: list[tuple[int, int]] = []
    order = []
    for position in range(1, len(earliest) + 1):
        while arrivals and earliest[arrivals[-1]] <= position:
            job = arrivals.pop()
            heapq.heappush(waiting, (int(latest[job]), job))
        order.append(heapq.heappop(waiting)[1])
    return np.array(order)


def _share_out(kinds: Indices, counts: Indices, is_free: Mask, edges: Indices) -> list[list[int]]:
    """Rows of (kind, machine, stretch, count) that place as many jobs as can be."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import coo_array

    machines, anywhere = kinds.shape[1] - 2, len(edges) - 1
    shares = [
        (kind, machine, stretch)
        for kind, machine in np.argwhere(kinds[:, 2:]).tolist()
        for stretch in (
            [anywhere] if is_free[kind] else range(*np.searchsorted(edges, kinds[kind, :2] + [0, 1]))
        )
    ]
    # After the shares come, for each machine and stretch, its free jobs, and whether it is full.
    filler = len(shares) + np.arange(machines * anywhere).reshape(machines, anywhere)
    full = filler + filler.size
    by_kind: list[dict[int, int]] = [{} for _ in kinds]
    by_stretch = [[dict[int, int]() for _ in edges] for _ in range(machines)]
    for column, (kind, machine, stretch) in enumerate(shares):
        by_kind[kind][column] = by_stretch[machine][stretch][column] = 1
    rows = [(row, 0, count) for row, count in zip(by_kind, counts.tolist(), strict=True)]
    for machine, (*limited, free) in enumerate(by_stretch):
        rows.append((free | dict.fromkeys(filler[machine].tolist(), -1), 0, 0))
        for stretch, (first, end) in enumerate(pairwise(edges.tolist())):
            held, length = limited[stretch] | {filler[machine, stretch]: 1}, end - first
            rows.append((held | {full[machine, stretch]: -length}, 0, length))
            # A stretch has room only once the one before it is full.
            rows.append(
                (held | {full[machine, stretch - 1]: -length}, -length, 0) if stretch else (held, 0, length)
            )

    cells = np.array([(row, *cell) for row, (terms, _, _) in enumerate(rows) for cell in terms.items()])
    width = len(shares) + 2 * filler.size
    matrix = coo_array((cells[:, 2], (cells[:, 0], cells[:, 1])), shape=(len(rows), width))
    # A job without limits always fits somewhere, so it is never the one to leave out.
    gain = np.zeros(width)
    gain[: len(shares)] = [counts.sum() if is_free[kind] else 1 for kind, _, _ in shares]
    most = np.where(np.arange(width) < full.min(), np.inf, 1)
    limits = LinearConstraint(matrix, [row[1] for row in rows], [row[2] for row in rows])
    found = milp(
        -gain,
        integrality=np.ones(width),
        bounds=Bounds(0, most),
        constraints=limits,
        options={"mip_rel_gap": 0},
    )
    return [
        [*share, count]
        for share, count in zip(shares, np.rint(found.x).astype(int).tolist(), strict=False)
        if count
    ]

"""Choose the bounds that suit a shop, within the work that is allowed."""

from typing import NamedTuple

from omegaplan.search.bounds.capacity import Wishes, price_capacity
from omegaplan.search.bounds.grid import Grid
from omegaplan.search.bounds.least import Least
from omegaplan.search.bounds.loads import Loads
from omegaplan.search.bounds.outlook import Outlook
from omegaplan.search.bounds.paths import price_paths, steps_per_job
from omegaplan.search.bounds.ticks import climbs_allowed, price_ticks
from omegaplan.search.lanes import Lanes
from omegaplan.search.watch import Pace

# From here on the grid for paths is so coarse that prices on hours may do better.
_COARSE_STEPS = 8


class Relaxed(NamedTuple):
    """`bound` is the best one found. `outlook` goes with `grid`, if there is one."""

    bound: float
    outlook: Outlook
    grid: Grid | None = None
    wishes: Wishes | None = None


def relax(
    least: Least,
    loads: Loads,
    lanes: Lanes,
    cost: float,
    enough: float,
    seconds: float,
    needs_grid: bool,
    pace: Pace,
) -> Relaxed:
    """`lanes` hold a schedule of this `cost`, with its prices. A bound of `enough` proves it optimal."""
    rules, aims = least.problem.rules[0], (cost - loads.peak, enough - loads.peak)
    if climbs := climbs_allowed(least, seconds):
        outlook = price_ticks(least, lanes, *aims, climbs, pace)
        return Relaxed(outlook.bound + loads.peak, outlook)

    steps = steps_per_job(least, seconds)
    is_positional = rules["position_matters"] or rules["has_resources"] or rules["setup_rate"]
    has_grid = needs_grid or steps >= (2 if is_positional else _COARSE_STEPS)
    found = []
    if not has_grid or steps < _COARSE_STEPS:
        outlook, wishes = price_capacity(least, loads, lanes, *aims, seconds / (4 if has_grid else 1), pace)
        found.append(Relaxed(outlook.bound + loads.peak, outlook, wishes=wishes))
    if has_grid:
        outlook, grid = price_paths(least, loads, lanes, *aims, seconds, pace)
        found.append(Relaxed(outlook.bound + loads.peak, outlook, grid))
    best = max(found, key=lambda relaxed: relaxed.bound)
    return (found[-1] if needs_grid else best)._replace(bound=best.bound, wishes=found[0].wishes)

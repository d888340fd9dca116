"""How well the earlier records would have foretold the latest."""

from collections.abc import Sequence

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.learning.least_squares import LeastSquares
from omegaplan.learning.records import Records
from omegaplan.learning.result import Forecast

_LEFT_OUT = 0.2


def forecasts(groups: Sequence[Records]) -> list[Forecast | None]:
    """The whole fit is made again without each group's latest records, the choice of a plateau too."""
    earlier = [records.first(len(records) - max(1, round(_LEFT_OUT * len(records)))) for records in groups]
    found: list[Forecast | None] = [None] * len(groups)
    if usable := [place for place, records in enumerate(earlier) if records.are_enough]:
        lines = LeastSquares([earlier[place] for place in usable]).lines
        for line, place in enumerate(usable):
            known = len(earlier[place])
            units, times = groups[place].units[known:], groups[place].times[known:]
            by_curve = np.exp(lines.heights[line] - lines.drop(line, units))
            by_level = np.exp(np.log(earlier[place].times).mean())
            found[place] = Forecast(len(times), _error(by_curve, times), _error(by_level, times))
    return found


def _error(foretold: Floats, times: Floats) -> float:
    """A share of the total time, so that one very short record cannot outweigh the rest."""
    return float(abs(foretold - times).sum() / times.sum())

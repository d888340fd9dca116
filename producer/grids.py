"""The points of a sweep's grid."""

import math
from collections.abc import Mapping, Sequence, Sized
from itertools import product
from typing import Any

from omegaplan.errors import UsageError, suggest
from omegaplan.model.objective import PARAMETERS
from omegaplan.model.scalars import non_negative, number
from omegaplan.model.settings import PAPER_NUMBER_SETTINGS, parse_settings
from producer.reading.overrides import Overrides

MAX_GRID_POINTS = 10_000
TEXT_FIELDS = ("objective", "start", "shifts", "holidays")
_NUMBER_SETTINGS = (*PAPER_NUMBER_SETTINGS, "machines", "changeovers", "effort")
_FIELDS = (*TEXT_FIELDS, *_NUMBER_SETTINGS, *PARAMETERS["common_due_window"])


def points_of(grid: Mapping[str, Sequence[Any]], date_order: str | None) -> list[dict[str, Any]]:
    for field, values in grid.items():
        if isinstance(values, str) or not isinstance(values, Sized):
            raise UsageError(f"the grid needs a list of values for {field}; write [{values!r}]")
        if field not in _FIELDS:
            raise UsageError(f"{field} cannot be swept; {suggest(field, _FIELDS)}")
    size = math.prod(map(len, grid.values())) if grid else 0
    if size == 0:
        raise UsageError("the grid is empty; give values, such as --set truncation=0.6,0.8")
    if size > MAX_GRID_POINTS:
        raise UsageError(
            f"the grid has {size:,} points, over the limit of {MAX_GRID_POINTS:,}; give fewer values"
        )
    axes = [[_checked(field, value, date_order) for value in values] for field, values in grid.items()]
    return [dict(zip(grid, point, strict=True)) for point in product(*axes)]


def _checked(field: str, value: Any, date_order: str | None) -> Any:
    if field in TEXT_FIELDS:
        if field != "objective":  # which may take its parameters from the file
            Overrides({field: value}, date_order)
        return value
    if field not in _NUMBER_SETTINGS:
        return non_negative(value, field)
    parse_settings({field: (amount := number(value, field))})
    return int(amount) if field == "machines" else amount

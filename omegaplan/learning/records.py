"""What a curve is fitted to."""

from collections.abc import Sequence

from msgspec import Struct

from omegaplan.arrays import Floats, Indices

FEWEST_RECORDS = 4


class Records(Struct, frozen=True, eq=False):
    """One group's times, in the order of their unit numbers. Times are above 0, and units count from 1.

    `rows` says where each record stands in its table, and `tables` names that, if there are several.
    """

    group: str | None
    units: Floats
    times: Floats
    rows: Indices
    tables: Sequence[str] = ()

    def __len__(self) -> int:
        return len(self.units)

    @property
    def are_enough(self) -> bool:
        return len(self) >= FEWEST_RECORDS and bool(self.units[0] < self.units[-1])

    def first(self, count: int) -> "Records":
        return Records(self.group, self.units[:count], self.times[:count], self.rows[:count])

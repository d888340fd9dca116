"""When the shop works, as an instance states it."""

from msgspec import Struct

UNIT_SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}
DEFAULT_UNIT = "h"


class Calendar(Struct, frozen=True, omit_defaults=True, repr_omit_defaults=True):
    """With no `shifts`, all time but the `holidays` is working time."""

    timezone: str | None = None
    shifts: tuple[str, ...] = ()
    holidays: tuple[str, ...] = ()

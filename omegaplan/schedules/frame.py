"""What a schedule's numbers are measured against."""

from msgspec import Struct

from omegaplan.clock.calendar import Calendar
from omegaplan.clock.clock import Clock, clock_for


class Frame(Struct, frozen=True, omit_defaults=True, repr_omit_defaults=True):
    """`machines` names them all, idle ones too. `due_dates_given` is false where the objective sets them."""

    machines: tuple[str, ...] = ()
    due_dates_given: bool = False
    start: str | None = None
    time_unit: str | None = None
    calendar: Calendar | None = None

    @property
    def clock(self) -> Clock | None:
        return clock_for(self.start, self.time_unit, self.calendar) if self.start else None


NO_FRAME = Frame()

"""What holds for a whole instance rather than for one job."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any
from zoneinfo import ZoneInfo

from msgspec import Struct
from msgspec.structs import asdict, replace

from omegaplan.clock.calendar import Calendar
from omegaplan.clock.clock import Clock, clock_for
from omegaplan.errors import InvalidInstance
from omegaplan.model.clock_settings import parse_calendar, parse_start, parse_time_unit
from omegaplan.model.machines import Changeovers, Machine, parse_changeovers, parse_machines
from omegaplan.model.objective import SHOP_KINDS, Objective, Term, parse_objective
from omegaplan.model.scalars import non_negative, positive
from omegaplan.model.size_limits import MAX_EFFORT


class Settings(Struct, frozen=True, dict=True, omit_defaults=True, repr_omit_defaults=True):
    """`schedule_weight` and `resource_weight` are α̂ and β̂, `truncation` is δ and `setup_rate` is ε."""

    objective: Objective = (Term("total_completion"),)
    schedule_weight: float = 1.0
    resource_weight: float = 1.0
    truncation: float = 0.0
    setup_rate: float = 0.0
    experience: float = 0.0
    move_cost: float = 0.0
    machines: int | tuple[Machine, ...] | None = None
    changeovers: Changeovers = 0.0
    effort: float = 1.0
    start: str | None = None
    time_unit: str | None = None
    calendar: Calendar | None = None

    @property
    def clock(self) -> Clock | None:
        return clock_for(self.start, self.time_unit, self.calendar) if self.start else None

    @cached_property
    def kinds(self) -> tuple[str, ...]:
        return tuple(term.kind for term in self.objective)

    @cached_property
    def go_beyond_paper(self) -> bool:
        """Whether any setting or kind belongs to the shop model."""
        is_set = (getattr(self, field) != _DEFAULTS[field] for field in SHOP_SETTINGS)
        return any(is_set) or any(kind in SHOP_KINDS for kind in self.kinds)


SETTING_FIELDS = Settings.__struct_fields__
SHOP_SETTINGS = SETTING_FIELDS[SETTING_FIELDS.index("machines") :]
PAPER_NUMBER_SETTINGS = SETTING_FIELDS[1 : SETTING_FIELDS.index("machines")]
_DEFAULTS = asdict(Settings())
_PARSERS: dict[str, Callable[[Any], Any]] = {
    "objective": parse_objective,
    "machines": parse_machines,
    "changeovers": parse_changeovers,
    "effort": lambda given: positive(given, "effort"),
    "start": parse_start,
    "time_unit": parse_time_unit,
    "calendar": parse_calendar,
}


def parse_settings(given: Mapping[str, Any]) -> Settings:
    """Check settings by name. None stands for the default."""
    checked: dict[str, Any] = {
        field: _PARSERS[field](value) if field in _PARSERS else non_negative(value, field)
        for field, value in given.items()
        if value is not None
    }
    # ISO text keeps only the offset, which would be wrong once the clocks change.
    if isinstance(zone := getattr(given.get("start"), "tzinfo", None), ZoneInfo):
        calendar = checked.get("calendar") or Calendar()
        checked["calendar"] = parse_calendar(replace(calendar, timezone=calendar.timezone or zone.key))
    # A default that is spelled out must not make a different stored instance.
    settings = Settings(**{field: value for field, value in checked.items() if value != _DEFAULTS[field]})
    if settings.truncation > 1:
        raise InvalidInstance(f"{settings.truncation:g} is above 1; give a share such as 0.65", "truncation")
    if settings.effort > MAX_EFFORT:
        raise InvalidInstance(f"{settings.effort:g} is above {MAX_EFFORT:,}; give less", "effort")
    return settings

"""What holds for a whole instance rather than for one job."""

from collections.abc import Mapping
from typing import Any

from msgspec import Struct
from msgspec.structs import asdict

from omegaplan.errors import InvalidInstance
from omegaplan.model.objective import Objective, Term, parse_objective
from omegaplan.model.scalars import non_negative


class Settings(Struct, frozen=True, omit_defaults=True, repr_omit_defaults=True):
    """`schedule_weight` and `resource_weight` are α̂ and β̂, `truncation` is δ and `setup_rate` is ε."""

    objective: Objective = (Term("total_completion"),)
    schedule_weight: float = 1.0
    resource_weight: float = 1.0
    truncation: float = 0.0
    setup_rate: float = 0.0
    experience: float = 0.0
    move_cost: float = 0.0


SETTING_FIELDS = Settings.__struct_fields__
_DEFAULTS = asdict(Settings())


def parse_settings(given: Mapping[str, Any]) -> Settings:
    """Check settings by name. None stands for the default."""
    checked: dict[str, Any] = {
        field: parse_objective(value) if field == "objective" else non_negative(value, field)
        for field, value in given.items()
        if value is not None
    }
    # A default that is spelled out must not make a different stored instance.
    settings = Settings(**{field: value for field, value in checked.items() if value != _DEFAULTS[field]})
    if settings.truncation > 1:
        raise InvalidInstance(f"{settings.truncation:g} is above 1; give a share such as 0.65", "truncation")
    return settings

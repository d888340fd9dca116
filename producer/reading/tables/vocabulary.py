"""The names that people give to columns."""

import re
import unicodedata

from omegaplan.model.job import NUMBER_FIELDS
from omegaplan.model.settings import SETTING_FIELDS
from producer.reading.overrides import PARAMETER_FIELDS

TIME_FIELDS = ("base_time", "workload", "curve")
RESOURCE_MODELS = ("compression", "workload", "curve")
# `learning_rate` stands for either learning field, and each value's sign says which.
JOB_COLUMNS = ("id", *NUMBER_FIELDS, "curve", "learning_rate")
SETTING_COLUMNS = (*SETTING_FIELDS, *PARAMETER_FIELDS)
FIELDS = ("instance", *JOB_COLUMNS, *SETTING_COLUMNS)

# Besides its own name, these mean the field wherever they stand.
_SYNONYMS = {
    "instance": "instance name, instance id, scenario",
    "id": "job, job id, job code, job no, job nr, job number, job name, task, task id, task name, jh, jj",
    "base_time": "processing time, process time, proc time, duration, run time, basic time, machining time, "
    "operation time, production time, ah, aj, pj, ph, bearbeitungszeit, dauer, durée, duración",
    "compression": "compression rate, compression factor, bh, bj",
    "workload": "wh",
    "exponent": "θ, θh, theta",
    "curve": "time curve, resource curve, curve points",
    "resource_cost": "resource price, unit resource cost, resource unit cost, cost per resource, "
    "cost per resource unit, gh, gj",
    "min_resource": "minimum resource, resource min, resource minimum, min res, umin, uminh, uhmin, min u",
    "max_resource": "maximum resource, resource max, resource maximum, resource limit, max res, "
    "umax, umaxh, uhmax, max u",
    "learning_index": "learning exponent, β, βh, βj, beta, beta h",
    "learning_curve": "progress ratio, learning percentage, learning percent",
    "learning_rate": "learning, learning effect, learning factor, learning coefficient, lernrate",
    "pinned_position": "pin, pinned, fixed position",
    "earliest_position": "min position",
    "latest_position": "max position",
    "previous_position": "prev position, old position",
    "schedule_weight": "α̂, alpha hat",
    "resource_weight": "β̂, beta hat",
    "truncation": "truncation parameter, truncation factor, δ, delta",
    "setup_rate": "ε, epsilon",
    "weights": "positional weight, position weight, η, ηr",
    "due_date_cost": "χ",
    "window_cost": "ψ",
}
# These mean it only when no other column does, and the earlier of them wins.
_LOOSE_SYNONYMS = {
    "id": "auftrag, work order, order id, order no, order number, order, name, code, part no, part number, "
    "part, item, operation, activity, product, j",
    "base_time": "time, cycle time, hours, hrs, minutes, mins, seconds, days, zeit, p, a",
    "compression": "b",
    "workload": "wj, w",
    "resource_cost": "unit cost, cost per unit, cost, price, g",
    "min_resource": "lower bound, min",
    "max_resource": "upper bound, max",
}
# Words that leave a name's meaning alone, as in "planned duration".
QUALIFIERS = frozenset(["job", "task", "normal", "standard", "std", "estimated", "est", "planned", "nominal"])
SETTINGS_SHEETS = ("setting", "option", "parameter", "config", "configuration")
# What a planner may expect to shape the schedule, though the model has no place for it.
NOT_OPTIMISED = re.compile(
    "due|deadline|deliver|release|weight|priority|setup|preced|predec|qty|quantity|^[dwr][jh]?$"
)


def key_of(name: str) -> str:
    """The name without case, spacing, punctuation, accents or a plural's s. A hat counts: β̂ is not β."""
    plain = unicodedata.normalize("NFKD", name[:200]).casefold()
    key = re.sub(r"[\W_]", "", re.sub("(?<=[αβ])\u0302", "hat", plain))
    return key.removesuffix("s") if len(key) > 3 else key


def _keyed(synonyms: dict[str, str], first_rank: int, step: int) -> dict[str, tuple[str, int]]:
    return {
        key_of(name): (field, first_rank + step * place)
        for field, names in synonyms.items()
        for place, name in enumerate(names.split(", "))
    }


# A lower rank wins a field. A column of "weights" holds jobs' weights more often than positions'.
CHOSEN, OWN_NAME, SYNONYM, LOOSE = range(4)
NAMES = (
    _keyed(_LOOSE_SYNONYMS, LOOSE, 1)
    | _keyed(_SYNONYMS, SYNONYM, 0)
    | {key_of(field): (field, OWN_NAME) for field in FIELDS if field != "weights"}
)

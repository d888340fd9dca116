"""The names that people give to columns."""

import re
import unicodedata

from omegaplan.model.job import NUMBER_FIELDS
from producer.reading.overrides import PARAMETER_FIELDS, PLAIN_SETTINGS

TIME_FIELDS = ("base_time", "workload", "curve")
RESOURCE_MODELS = ("compression", "workload", "curve")
# `order_vocabulary` has the names of these. A priority becomes a weight, and a quantity multiplies the time.
ORDER_COLUMNS = (
    *("due_date", "release_date", "weight", "priority", "quantity"),
    *("machines", "previous_machine", "setup_time", "family"),
)
# `learning_rate` stands for either learning field, and each value's sign says which.
JOB_COLUMNS = (
    "id",
    *(field for field in NUMBER_FIELDS if field not in ORDER_COLUMNS),
    "curve",
    "learning_rate",
)
SETTING_COLUMNS = (*PLAIN_SETTINGS, *PARAMETER_FIELDS)
FIELDS = ("instance", *JOB_COLUMNS, *SETTING_COLUMNS, *ORDER_COLUMNS)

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
# Beside an order's number, these say what is made or done. They may be unique one night and repeat the next.
KINDS_OF_JOB = "part no, part number, part, item, operation, activity, product"
# These mean it only when no other column does, and the earlier of them wins.
_LOOSE_SYNONYMS = {
    "id": f"auftrag, work order, order id, order no, order number, order, name, code, {KINDS_OF_JOB}, j",
    "base_time": "time, cycle time, hours, hrs, minutes, mins, seconds, days, zeit, p, a",
    "compression": "b",
    "workload": "wj, w",
    "resource_cost": "unit cost, cost per unit, cost, price, g",
    "min_resource": "lower bound, min",
    "max_resource": "upper bound, max",
}
# These count only where none of the names above does: first the plain ones, then the vague.
_FALLBACKS = {
    "id": "auftragsnummer, auftragsnr, auftrags id, fertigungsauftrag, aufgabe, ordre, "
    "ordre de fabrication, of, n° of, commande, n° commande, numéro de commande, tâche, orden, "
    "orden de fabricación, orden de trabajo, orden de producción, pedido, número de pedido, nº pedido, "
    "trabajo, tarea, ordem, ordem de produção, ordem de fabrico, ordem de serviço, tarefa, trabalho, 订单, "
    "订单号, 订单编号, 工单, 工单号, 工单编号, 任务, 任务编号, 任务名称, 作业, 工件, 訂單, 工單, job card, "
    "manufacturing order, production order, work order id, work order no, work order number",
    "base_time": "duration expected, time required, expected time required, time in mins, work time, "
    "fertigungszeit, laufzeit, vorgabezeit, sollzeit, planzeit, arbeitszeit, prozesszeit, "
    "temps de traitement, temps opératoire, temps de fabrication, temps d'usinage, temps de production, "
    "durée de traitement, tiempo de proceso, tiempo de procesamiento, tiempo de producción, "
    "tiempo de operación, duração, tempo de processamento, tempo de processo, tempo de produção, "
    "tempo de operação, 加工时间, 处理时间, 工时, 加工工时, 时长, 持续时间, 生产时间, 工期, 加工時間, 工時",
}
PER_UNIT_TIMES = (
    "cycle time, unit time, piece time, takt time, stückzeit, zykluszeit, taktzeit, temps de cycle, "
    "temps unitaire, tiempo de ciclo, tiempo unitario, tempo de ciclo, tempo unitário, "
    "单件工时, 单件时间, 节拍"
)
_VAGUE_FALLBACKS = {
    "id": "vorgang, nummer, numéro, código, 编号",
    "base_time": f"{PER_UNIT_TIMES}, stunden, minuten, temps, heures, tiempo, horas, "
    "minutos, tempo, 小时, 分钟",
}
_REFERENCES = {
    "id": "order ref, order reference, sales order, reference, referenz, referencia, wo, wo no, wo number, "
    "mo, mo no, mo number"
}
# Words before or after a name for times that make it a fallback, as in "expected duration" or "durée prévue".
FALLBACK_QUALIFIERS = re.compile(
    r"^((expected|required|scheduled|budgeted|geplante|erwartete|voraussichtliche)[\s_]+|预计|预期|计划|标准)|"
    r"[\s_]+(expected|required|estimated|planned|needed|prévue?|estimée?|attendue?|"
    r"(previst|estimad|esperad|planificad|planejad)[ao]s?)$"
)
# With a unit these name the times, as in "Est. hours".
KINDS_OF_HOURS = frozenset(
    [
        "est",
        "estimated",
        "planned",
        "standard",
        "std",
        "expected",
        "required",
        "work",
        "run",
        "labor",
        "labour",
        "processing",
        "production",
    ]
)
# Words that leave a name's meaning alone, as in "planned duration".
QUALIFIERS = frozenset(["job", "task", "normal", "standard", "std", "estimated", "est", "planned", "nominal"])
SETTINGS_SHEETS = ("setting", "option", "parameter", "config", "configuration")


def key_of(name: str) -> str:
    """The name without case, spacing, punctuation, accents or a plural's s. A hat counts: β̂ is not β."""
    plain = unicodedata.normalize("NFKD", name[:200]).casefold()
    key = re.sub(r"[\W_]", "", re.sub("(?<=[αβ])\u0302", "hat", plain))
    return key.removesuffix("s") if len(key) > 3 else key


def keyed(synonyms: dict[str, str], first_rank: int, step: int) -> dict[str, tuple[str, int]]:
    return {
        key_of(name): (field, first_rank + step * place)
        for field, names in synonyms.items()
        for place, name in enumerate(names.split(", "))
    }


# A lower rank wins a field. A column of "weights" holds jobs' weights more often than positions'.
CHOSEN, OWN_NAME, SYNONYM, LOOSE = range(4)
FALLBACK = 100
NAMES = (
    keyed(_VAGUE_FALLBACKS, FALLBACK + 2, 0)
    | keyed(_REFERENCES, FALLBACK + 1, 0)
    | keyed(_FALLBACKS, FALLBACK, 0)
    | keyed(_LOOSE_SYNONYMS, LOOSE, 1)
    | keyed(_SYNONYMS, SYNONYM, 0)
    | {key_of(field): (field, OWN_NAME) for field in FIELDS if field not in ("weights", *ORDER_COLUMNS)}
)

"""Objectives as users write them: a kind's name, an object, or a list of those."""

from collections.abc import Iterable, Mapping
from typing import Any

from msgspec import Struct, to_builtins

from omegaplan.errors import InvalidInstance, suggest
from omegaplan.model.scalars import known_fields, non_negative, shorten

_DATE_COSTS = ("earliness_cost", "tardiness_cost", "due_date_cost")
_WINDOW_COSTS = (*_DATE_COSTS, "window_cost")

PARAMETERS: dict[str, tuple[str, ...]] = {
    "makespan": (),
    "total_completion": (),
    "tadc": (),
    "tadw": (),
    "common_due_date": _DATE_COSTS,
    "slack_due_date": _DATE_COSTS,
    "different_due_dates": _DATE_COSTS,
    "common_due_window": _WINDOW_COSTS,
    "slack_due_window": _WINDOW_COSTS,
    "different_due_windows": _WINDOW_COSTS,
    "positional": ("weights",),
    "total_tardiness": (),
    "tardy_jobs": (),
    "max_tardiness": (),
    "weighted_completion": (),
}
KINDS = tuple(PARAMETERS)
TARDINESS_KINDS = ("total_tardiness", "tardy_jobs", "max_tardiness")
SHOP_KINDS = (*TARDINESS_KINDS, "weighted_completion")
PAPER_KINDS = tuple(kind for kind in KINDS if kind not in SHOP_KINDS)
# The kinds that keep their meaning with waits and several machines, and so mix with each other.
SEARCH_KINDS = (*SHOP_KINDS, "makespan", "total_completion")
DUE_KINDS = tuple(kind for kind in KINDS if "due_date_cost" in PARAMETERS[kind])


class Term(Struct, frozen=True, omit_defaults=True, repr_omit_defaults=True):
    """One kind of schedule cost. The four costs are E, T, χ and ψ."""

    kind: str
    weight: float = 1.0
    earliness_cost: float | None = None
    tardiness_cost: float | None = None
    due_date_cost: float | None = None
    window_cost: float | None = None
    weights: tuple[float, ...] | None = None

    def numbers(self) -> list[float]:
        costs = [getattr(self, field) or 0.0 for field in _WINDOW_COSTS]
        return [self.weight, *costs, *(self.weights or ())]


Objective = tuple[Term, ...]
_PLAIN: dict[str, Objective] = {kind: (Term(kind),) for kind in KINDS if not PARAMETERS[kind]}


def parse_objective(given: object) -> Objective:
    if isinstance(given, str) and given in _PLAIN:
        return _PLAIN[given]
    terms = tuple(map(_parse_term, given if isinstance(given, list | tuple) else [given]))
    if not terms:
        raise InvalidInstance("the list is empty; name at least one kind", "objective")
    if sum(term.kind in DUE_KINDS for term in terms) > 1:
        raise InvalidInstance(
            "a job has only one due date; keep one due-date or due-window kind", "objective"
        )
    new = [term.kind for term in terms if term.kind in SHOP_KINDS]
    if new and (others := [term.kind for term in terms if term.kind not in SEARCH_KINDS]):
        problem = f"{others[0]} does not mix with {new[0]}; mix only {', '.join(SEARCH_KINDS)}"
        raise InvalidInstance(problem, "objective")
    return terms


def kind_weight(objective: Objective, kind: str) -> float:
    return sum([term.weight for term in objective if term.kind == kind], 0.0)


def objective_label(objective: Objective) -> str:
    return "+".join([term.kind for term in objective])


def objective_document(objective: Objective) -> Any:
    """The shortest form that `parse_objective` reads back."""
    terms = [term.kind if term == Term(term.kind) else to_builtins(term) for term in objective]
    for term in terms:
        if isinstance(term, dict) and "weights" in term:
            term["weights"] = list(term["weights"])
    return terms[0] if len(terms) == 1 else terms


def _parse_term(given: object) -> Term:
    if isinstance(given, Term):
        given = to_builtins(given)
    if not isinstance(given, str | Mapping):
        raise InvalidInstance(f"{shorten(given)} is not an objective; give a kind's name", "objective")
    fields = known_fields(
        {"kind": given} if isinstance(given, str) else given, Term.__struct_fields__, "an objective"
    )
    kind = fields.pop("kind", None)
    if kind not in KINDS:
        problem = "there is no kind" if kind is None else f"{shorten(kind)} is not a kind"
        raise InvalidInstance(f"{problem}; {suggest(str(kind), KINDS)}", "objective")
    if kind.startswith("different"):
        fields.setdefault("earliness_cost", 0.0)  # a job with a date of its own is never early
    if missing := [field for field in PARAMETERS[kind] if field not in fields]:
        remedy = f"add what is missing, as a setting or an option such as --{missing[0].replace('_', '-')}"
        raise InvalidInstance(f"{kind} needs {', '.join(missing)}; {remedy}", "objective")
    for field, value in fields.items():
        if field != "weight" and field not in PARAMETERS[kind]:
            raise InvalidInstance(f"{kind} does not use it; remove it, or choose a kind that does", field)
        fields[field] = _weights(value) if field == "weights" else non_negative(value, field)
    if fields.get("weight") == 1:
        del fields["weight"]  # so that it is stored like a term that names none
    return Term(kind, **fields)


def _weights(given: object) -> tuple[float, ...]:
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise InvalidInstance(f"{shorten(given)} is not a list; give one weight for each position", "weights")
    return tuple([non_negative(weight, "weights") for weight in given])

"""Options that win over what a file says."""

from collections.abc import Mapping, Sequence
from typing import Any

from msgspec import to_builtins
from msgspec.structs import replace

from omegaplan.errors import InvalidInstance, UsageError
from omegaplan.model.document import Document, parse_document
from omegaplan.model.job import SHOP_FIELDS, Job
from omegaplan.model.jobs_to_columns import with_defaults
from omegaplan.model.objective import PARAMETERS, SHOP_KINDS, Term, parse_objective
from omegaplan.model.scalars import known_fields, non_negative
from omegaplan.model.settings import PAPER_NUMBER_SETTINGS, parse_settings
from producer.reading.clock import START_WORDS
from producer.reading.options import ReadOptions, flag

PARAMETER_FIELDS = ("earliness_cost", "tardiness_cost", "due_date_cost", "window_cost", "weights")
CALENDAR_SETTINGS = ("timezone", "shifts", "holidays")
PLAIN_ORDER_SETTINGS = ("machines", "changeovers", "effort", "start")
# Any of these says that a job list is an order list.
ORDER_SETTINGS = (*PLAIN_ORDER_SETTINGS, *CALENDAR_SETTINGS)
PLAIN_SETTINGS = ("objective", *PAPER_NUMBER_SETTINGS)
_PLAIN_FIELDS = ("name", *PAPER_NUMBER_SETTINGS, *PLAIN_ORDER_SETTINGS, "calendar")


class Overrides:
    """Checked once, so that a bad option is one usage error and not a failure of every instance."""

    def __init__(self, given: Mapping[str, Any], date_order: str | None = None) -> None:
        try:
            known = (*_PLAIN_FIELDS, "objective", "defaults", *PARAMETER_FIELDS, *CALENDAR_SETTINGS)
            fields = known_fields(given, known, "an instance")
            self._given = dict(fields)
            if fields.keys() & {*ORDER_SETTINGS, "defaults"}:
                from producer.reading.order_options import typed_out  # late, since few reads need it

                fields = typed_out(fields, date_order)
            self._calendar = {field: fields.pop(field) for field in CALENDAR_SETTINGS if field in fields}
            self._parameters = {field: fields.pop(field) for field in PARAMETER_FIELDS if field in fields}
            parsed = parse_document(fields)
            self._plain = {field: getattr(parsed, field) for field in _PLAIN_FIELDS if field in fields}
            self._objective, self._defaults = parsed.objective, parsed.defaults
            self._check()
        except InvalidInstance as error:
            option = "--default" if error.job_id else flag(error.field or "objective")
            field = f" {error.field}" if error.job_id and error.field else ""
            raise UsageError(f"{option}{field}: {error.problem}") from None

    def __bool__(self) -> bool:
        return bool(self._plain or self._calendar or self._parameters or self._objective or self._defaults)

    def before_sweep(self, point: Mapping[str, Any]) -> dict[str, Any]:
        """What to read a file with, since it may be valid only with a point's values. Its objective waits."""
        fields = self._given | {field: value for field, value in point.items() if field != "objective"}
        if "objective" in point and self._objective is None:
            return {field: value for field, value in fields.items() if field not in PARAMETER_FIELDS}
        return fields

    def at_point(self, point: Mapping[str, Any]) -> dict[str, Any]:
        """The point's values, and those of the parameters given that its kind of objective uses."""
        used = _parameters_of({"kind": point.get("objective")})
        return {field: self._parameters[field] for field in used if field in self._parameters} | dict(point)

    def apply(self, document: Document) -> None:
        for field, value in self._plain.items():
            setattr(document, field, value)
        set_calendar(document, self._calendar)
        if self._defaults is not None:
            [document.defaults] = with_defaults([self._defaults], document.defaults or Job())
        if self._objective is not None or self._parameters:
            document.objective = self._objective_over(document.objective)

    def _objective_over(self, own: Any) -> Any:
        """A kind chosen by option takes the parameters that it lacks from the file's objective."""
        if self._objective is None:
            return with_parameters(own, self._parameters)
        inherited = {field: value for term in _terms(own) for field, value in term.items()}
        terms = [
            {field: inherited[field] for field in _parameters_of(term) if field in inherited} | term
            for term in _terms(self._objective)
        ]
        return with_parameters(terms, self._parameters)

    def _check(self) -> None:
        settings = {field: value for field, value in self._plain.items() if field != "name"}
        if START_WORDS.fullmatch(str(settings.get("start"))):
            del settings["start"]
        parse_settings(settings)
        parse_settings({"calendar": self._calendar})
        for field, value in self._parameters.items():
            if field == "weights":
                parse_objective({"kind": "positional", "weights": value})
            else:
                non_negative(value, field)
        if self._objective is not None:
            # A file may yet supply what is missing, so anything stands in for it here.
            anything: dict[str, Any] = dict.fromkeys(PARAMETER_FIELDS, 0) | {"weights": []}
            parse_objective(self._objective_over(anything))


def sweep_options(options: ReadOptions, points: Sequence[Mapping[str, Any]]) -> ReadOptions:
    """How to read a file once for all the points of a grid."""
    orders = options.orders or any(needs_orders(point.get("objective")) for point in points)
    return replace(
        options,
        overrides=Overrides(options.overrides, options.date_order).before_sweep(points[0]),
        orders=orders,
    )


def asks_for_orders(options: ReadOptions) -> bool:
    """Whether an option makes fields of the due dates, priorities and machines that a table has."""
    overrides = options.overrides
    given = {field for field, value in overrides.items() if value is not None}
    return bool(
        any((options.orders, options.per_unit, options.priorities, options.priority_one, options.date_order))
        or options.changeover_file
        or given & {*ORDER_SETTINGS, "calendar"}
        or any(field in _defaults(options) for field in SHOP_FIELDS)
        or needs_orders(overrides.get("objective"))
    )


def set_calendar(document: Document, fields: Mapping[str, Any]) -> None:
    """Each part of the calendar among the fields replaces the document's own."""
    parts = {field: fields[field] for field in CALENDAR_SETTINGS if field in fields}
    if parts and isinstance(document.calendar or {}, Mapping):
        document.calendar = {**(document.calendar or {}), **parts}


def needs_orders(objective: Any) -> bool:
    """Whether the objective counts the due dates or the weights that jobs are given."""
    return any(term.get("kind") in SHOP_KINDS for term in _terms(objective))


def needs_due_dates(options: ReadOptions) -> bool:
    """Whether the options choose an objective about lateness, and give no due date to go with it."""
    kinds = {str(term.get("kind")) for term in _terms(options.overrides.get("objective"))}
    return bool(kinds & {*SHOP_KINDS} - {"weighted_completion"}) and "due_date" not in _defaults(options)


def _defaults(options: ReadOptions) -> Mapping[str, Any]:
    defaults = options.overrides.get("defaults") or {}
    return defaults if isinstance(defaults, Mapping) else dict(to_builtins(defaults))


def with_parameters(objective: Any, parameters: Mapping[str, Any]) -> Any:
    """The objective with each parameter set in the kinds that use it. Weights alone mean `positional`."""
    if objective is None:
        objective = "positional" if "weights" in parameters else "total_completion"
    terms = _terms(objective)
    for field, value in parameters.items():
        # With no kind to use it, the parameter goes to the first, whose own check then explains that.
        for term in [term for term in terms if field in _parameters_of(term)] or terms[:1]:
            term[field] = value
    return terms


def _terms(objective: Any) -> list[dict[str, Any]]:
    return [_term(term) for term in (objective if isinstance(objective, list | tuple) else [objective])]


def _term(given: Any) -> dict[str, Any]:
    if isinstance(given, Term):
        given = to_builtins(given)
    return dict(given) if isinstance(given, Mapping) else {"kind": given}


def _parameters_of(term: Mapping[str, Any]) -> tuple[str, ...]:
    return PARAMETERS.get(str(term.get("kind")), ())

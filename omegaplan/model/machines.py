"""An instance's machines and changeovers, as users write them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from msgspec import Struct, to_builtins

from omegaplan.errors import InvalidInstance
from omegaplan.model.scalars import (
    known_fields,
    non_negative,
    number,
    number_or_date,
    positive,
    shorten,
    text,
)
from omegaplan.model.size_limits import MAX_FAMILIES, MAX_MACHINES


class Machine(Struct, frozen=True, omit_defaults=True, repr_omit_defaults=True):
    """`experience` replaces the instance's, and `family` is what the machine is set up for now."""

    name: str
    speed: float = 1.0
    experience: float | None = None
    available_from: float | str = 0.0
    family: str | None = None


Machines = int | tuple[Machine, ...]
Changeovers = float | dict[str, dict[str, float]]


def parse_machines(given: object) -> Machines:
    if isinstance(given, str | Mapping):
        raise InvalidInstance(f"{shorten(given)} is not a count or a list; give one of those", "machines")
    listed = list(given) if isinstance(given, Iterable) else None
    count = number(given, "machines") if listed is None else len(listed)
    if not 1 <= count <= MAX_MACHINES or count % 1:
        raise InvalidInstance(f"{count:g} machines cannot be planned; give 1 to {MAX_MACHINES:,}", "machines")
    if listed is None:
        return int(count)
    machines = tuple(_parse_machine(machine, f"M{place}") for place, machine in enumerate(listed, 1))
    [(name, uses)] = Counter(machine.name for machine in machines).most_common(1)
    if uses > 1:
        raise InvalidInstance(f"{uses} machines are named {name}; give each its own name", "machines")
    return machines


def listed_machines(machines: Machines | None) -> tuple[Machine, ...]:
    if isinstance(machines, tuple):
        return machines
    return tuple(Machine(f"M{place}") for place in range(1, (machines or 1) + 1))


def parse_changeovers(given: object) -> Changeovers:
    if not isinstance(given, Mapping):
        return non_negative(given, "changeovers")
    table: dict[str, dict[str, float]] = {}
    for before, row in given.items():
        if not isinstance(row, Mapping):
            problem = f"the entry for {shorten(before)} is not an object; write it as {{from: {{to: time}}}}"
            raise InvalidInstance(problem, "changeovers")
        table[text(before, "changeovers")] = {
            text(after, "changeovers"): _changeover(time, before, after)
            for after, time in row.items()
            if time is not None
        }
    if len(families_in(table)) > MAX_FAMILIES:
        raise InvalidInstance(f"it has over {MAX_FAMILIES:,} families; merge some", "changeovers")
    return table or 0.0


def families_in(table: Mapping[str, Mapping[str, float]]) -> list[str]:
    return list(dict.fromkeys([*table, *(after for row in table.values() for after in row)]))


def _changeover(time: object, before: object, after: object) -> float:
    try:
        return non_negative(time, "changeovers")
    except InvalidInstance as error:
        raise InvalidInstance(f"from {before} to {after}, {error.problem}", "changeovers") from None


def _parse_machine(given: object, name: str) -> Machine:
    given = to_builtins(given) if isinstance(given, Machine) else given
    written = given if isinstance(given, Mapping) else {"name": given}
    try:
        name = name if written.get("name") is None else text(written["name"], "name")
        if not name:
            raise InvalidInstance("it is empty; fill it in", "name")
        fields = known_fields(written, Machine.__struct_fields__, "a machine")
        checked = {field: _PARSERS[field](value, field) for field, value in fields.items()}
    except InvalidInstance as error:
        raise InvalidInstance(f"in machine {name}, {error}", "machines") from None
    # A default that is spelled out must not make a different stored instance.
    own = {
        field: value for field, value in checked.items() if value != _DEFAULTS.get(field) and field != "name"
    }
    return Machine(name, **own)


def _available_from(given: object, field: str) -> float | str:
    moment = number_or_date(given, field)
    return moment if isinstance(moment, str) else non_negative(moment, field)


_PARSERS: dict[str, Any] = {
    "name": text,
    "speed": positive,
    "experience": non_negative,
    "available_from": _available_from,
    "family": text,
}
_DEFAULTS = {"speed": 1, "available_from": 0, "family": ""}

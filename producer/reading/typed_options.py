"""Options as they are typed, on a command line or in a request."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from omegaplan.errors import UsageError
from omegaplan.model.job import DATE_FIELDS, NAMING_FIELDS
from producer.reading.options import ReadOptions
from producer.reading.overrides import ORDER_SETTINGS, PARAMETER_FIELDS, PLAIN_SETTINGS, Overrides

_OVERRIDES = ("name", *PLAIN_SETTINGS, *PARAMETER_FIELDS, *ORDER_SETTINGS)
_AS_GIVEN = ("encoding", "layout", "time_unit", "clock", "date_order", "priority_one", "per_unit", "orders")
_MARKS = {"point": ".", "dot": ".", "comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "bar": "|"}


def typed_options(given: Mapping[str, Any]) -> ReadOptions:
    """`given` has the options that have a value, by name, as in input_format. A repeatable one is a list."""
    overrides = {name: given[name] for name in _OVERRIDES if name in given}
    if learning := given.get("learning"):
        from producer.fitting.saved import load_fit

        load_fit(Path(learning).expanduser())  # refuses a bad file now, before a plan can store it
    if (grid := given.get("changeover_file")) and not Path(grid).expanduser().is_file():
        raise _misuse("--changeovers", f"there is no file {grid}; check its name")
    if overrides.get("objective", "").lstrip().startswith(("{", "[")):
        overrides["objective"] = _json(overrides["objective"], "--objective")
    if "weights" in overrides:
        overrides["weights"] = _weights(overrides["weights"])
    if defaults := _pairs(given.get("default", []), "--default", "exponent=2"):
        overrides["defaults"] = {field: _default(field, value) for field, value in defaults.items()}
    options = ReadOptions(
        overrides=overrides,
        learning=learning,
        changeover_file=grid,
        priorities=_priorities(given["priorities"]) if "priorities" in given else {},
        format=given.get("input_format"),
        sheets=tuple(given.get("sheet", ())),
        header=tuple(given["header"].split(",")) if "header" in given else (),
        columns=_pairs(given.get("column", []), "--column", "base_time=Hours"),
        attributes=tuple(given.get("attribute", ())),
        decimal=_mark(given.get("decimal")),
        delimiter=_mark(given.get("delimiter")),
        **{name: given[name] for name in _AS_GIVEN if name in given},
    )
    Overrides(overrides, options.date_order)  # refuses a bad value now, before a plan can store it
    return options


def _mark(given: str | None) -> str | None:
    return given and _MARKS.get(given, given)


def _pairs(given: list[str], flag: str, example: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for pair in given:
        field, equals, value = map(str.strip, pair.partition("="))
        if not (field and equals and value):
            raise _misuse(flag, f"{pair!r} is not a field and a value; write it like {example}")
        if pairs.setdefault(field, value) != value:
            raise _misuse(flag, f"{field} is given twice; keep one of the two")
    return pairs


def _weights(given: str) -> list[float]:
    try:
        return [float(weight) for weight in given.strip("[] ").split(",")]
    except ValueError:
        raise _misuse(
            "--weights", f"{given[:60]!r} is not a list of numbers; write it like 26,5,27"
        ) from None


def _priorities(given: str) -> dict[str, float]:
    pairs = _pairs(given.split(","), "--priorities", "Low=1,High=5")
    try:
        return {priority: float(weight) for priority, weight in pairs.items()}
    except ValueError:
        raise _misuse(
            "--priorities", f"{given[:60]!r} has a weight that is no number; write it like Low=1,High=5"
        ) from None


def _default(field: str, given: str) -> Any:
    if given.startswith(("{", "[")):
        return _json(given, "--default")
    if field in NAMING_FIELDS:
        return given
    try:
        return float(given[:-1]) / 100 if given.endswith("%") else float(given)
    except ValueError:
        if field in DATE_FIELDS:
            return given
        raise _misuse("--default", f"{given[:60]!r} is not a number; write it like 0.8 or 80%") from None


def _json(given: str, flag: str) -> Any:
    try:
        return json.loads(given)
    except (ValueError, RecursionError) as error:
        raise _misuse(flag, f"the JSON is broken ({error}); correct it") from None


def _misuse(flag: str, problem: str) -> UsageError:
    return UsageError(f"{flag}: {problem}")

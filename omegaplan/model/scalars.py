"""Checks on single values, with a message for each way they go wrong."""

import math
from collections.abc import Iterable, Mapping
from datetime import date
from numbers import Real
from typing import Any

from omegaplan.errors import InvalidInstance, suggest


def shorten(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def number(value: object, field: str) -> float:
    if type(value) is float:
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        remedy = "write it as a number, without quotes" if isinstance(value, str) else "give a number"
        raise InvalidInstance(f"{shorten(value)} is not a number; {remedy}", field)
    try:
        return float(value)
    except OverflowError:
        raise InvalidInstance("the number overflows; use larger units", field) from None


def non_negative(value: object, field: str) -> float:
    amount = number(value, field)
    if not 0 <= amount < math.inf:
        raise InvalidInstance(f"{amount:g} is not allowed; give a finite number, 0 or more", field)
    return amount


def positive(value: object, field: str) -> float:
    amount = number(value, field)
    if not 0 < amount < math.inf:
        raise InvalidInstance(f"{amount:g} is not allowed; give a finite number above 0", field)
    return amount


def number_or_date(value: object, field: str) -> float | str:
    """A date stays ISO text until the instance's clock turns it into a number."""
    if isinstance(value, date):
        return value.isoformat()
    return text(value, field) if isinstance(value, str) else number(value, field)


def text(value: object, field: str) -> str:
    """Text that every database can hold. A number is read as text."""
    if type(value) is str and value.isprintable():
        return value
    if isinstance(value, bool) or not isinstance(value, str | Real):
        raise InvalidInstance(f"{shorten(value)} is not text; give text or a number", field)
    written = str(value)
    if written != storable(written):
        raise InvalidInstance(f"{shorten(written)} holds a NUL or broken character; remove it", field)
    return written


def storable(written: str) -> str:
    """The text with NULs and lone surrogates spelled out."""
    return written.replace("\0", "\\x00").encode(errors="backslashreplace").decode()


def known_fields(value: object, known: Iterable[str], what: str) -> dict[str, Any]:
    """The fields of an object that have a value, once none of them is unknown."""
    if not isinstance(value, Mapping):
        raise InvalidInstance(f"{shorten(value)} is not {what}; give an object with named fields")
    for field in value:
        if field not in known:
            raise InvalidInstance(f"{what} has no such field; {suggest(str(field), known)}", str(field)[:60])
    return {field: given for field, given in value.items() if given is not None}

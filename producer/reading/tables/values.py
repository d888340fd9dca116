"""The value of a cell, as its field needs it."""

import json
import math
import re
from typing import Any

from omegaplan.model.job import POSITION_FIELDS, Curve
from omegaplan.model.objective import KINDS
from producer.reading.cells import Cell, Formatted, Unusable, text_of
from producer.reading.tables.headers import Header
from producer.reading.tables.numbers import Notation, Unreadable, hundredth, plain_form
from producer.reading.tables.times import Times
from producer.reading.tables.units import is_percent
from producer.reading.tables.vocabulary import key_of

NOTHING = ("", "-", "–", "—")
_UNLIMITED = ("inf", "infinity", "∞", "unlimited", "none")
_KINDS = {key_of(kind): kind for kind in KINDS} | {"totalcompletiontime": "total_completion"}
_TIMED = ("base_time", "compression")
_LEARNING = ("learning_curve", "learning_rate")
_CURVE_FORM = "is not a curve; write its points as resource:time, such as 0:10; 2:6; 4:5"


class ValueReader:
    """Reads the cells under one header. An empty cell is None."""

    def __init__(self, header: Header, notation: Notation, times: Times) -> None:
        self._field, self._unit = header.field, header.unit
        self._notation, self._times = notation, times
        self._in_percent = is_percent(header.unit)
        self._currency = ""

    def __call__(self, cell: Cell) -> Any:
        if isinstance(cell, Unusable) and (cell.is_error or self._field not in ("id", "instance")):
            raise Unreadable(cell.problem)
        if self._field in ("id", "instance"):
            return text_of(cell) or None
        if cell in NOTHING:
            return None
        if self._field == "objective":
            return objective_in(text_of(cell))
        if self._field == "curve":
            return self._curve(text_of(cell))
        if self._field == "max_resource" and isinstance(cell, str) and cell.casefold() in _UNLIMITED:
            return None
        if not math.isfinite(value := self._number(cell)):
            raise Unreadable("is not finite; give a finite number")
        return value

    def _number(self, cell: Cell) -> float:
        if isinstance(cell, str):
            try:
                value, sign = self._notation.amount(cell)
            except Unreadable:
                if self._field not in _TIMED or (time := self._times.spelled(cell, self._unit)) is None:
                    raise
                return time
        elif isinstance(cell, Formatted):
            if cell.unit and self._field in _TIMED:
                return self._times.plain(cell.value, cell.unit)
            value, sign = cell.value, "%" * cell.text.endswith("%")
        else:
            assert isinstance(cell, float)
            value, sign = cell, ""
        if sign == "%" and value < 0 and self._field == "learning_rate":
            raise Unreadable(
                "is a negative percentage; give the share that remains, such as 80%, or a plain β"
            )
        if sign:
            self._check_sign(sign)
            return value
        if self._field in _LEARNING:
            # No real curve is as steep as 1%, and none is above 1, so the size tells 80 from 0.8.
            is_percentage = abs(value) > 1 if self._in_percent else 50 <= value <= 100
            return hundredth(value) if is_percentage else value
        if self._in_percent:
            self._check_sign("%")
            return hundredth(value)
        if self._field == "base_time" or (self._field == "compression" and self._unit):
            return self._times.plain(value, self._unit)
        return value

    def _check_sign(self, sign: str) -> None:
        if self._field in (*_TIMED, *POSITION_FIELDS):
            what = "a percentage" if sign == "%" else "an amount of money"
            raise Unreadable(f"is {what}, which this field cannot be; give a plain number")
        if sign != "%":
            currency = {"EUR": "€", "USD": "$", "US$": "$", "GBP": "£"}.get(sign, sign)
            self._currency = self._currency or currency
            if currency != self._currency:
                raise Unreadable(f"is in another currency than the {self._currency} above; convert it")

    def _curve(self, text: str) -> Curve:
        text = plain_form(text)
        if ":" in text:
            between = r"[;|\n]" if re.search(r"[;|\n]", text) else r",?\s+|,(?=[^,:]*:)"
            points = [point.split(":") for point in re.split(between, text) if point.strip()]
            read = self._plain_number
        else:
            # In brackets a comma parts the two numbers, so they are written as in JSON.
            points = [point.split(",") for point in re.findall(r"[(\[]([^()\[\]]*)[)\]]", text)]
            read = _json_number
            if re.sub(r"[(\[][^()\[\]]*[)\]]", "", text).strip("[](),; \n"):
                raise Unreadable(_CURVE_FORM)
        if not points or any(len(point) != 2 for point in points):
            raise Unreadable(_CURVE_FORM)
        return [(read(resource), self._times.plain(read(time), self._unit)) for resource, time in points]

    def _plain_number(self, text: str) -> float:
        return self._notation.amount(text.strip())[0]


def _json_number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise Unreadable(_CURVE_FORM) from None


def objective_in(text: str) -> Any:
    if not text.startswith(("{", "[")):
        return _KINDS.get(key_of(text), text)
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise Unreadable("is broken JSON; correct it, or give a kind's name") from None

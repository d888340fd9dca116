"""Numbers as people write them: 1.234,5 €, −0.25, (3) and 80%."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property

from producer.reading.cells import Cell, Formatted, Unusable

_PLAIN_FORMS = str.maketrans(
    {chr(0xFEE0 + code): chr(code) for code in range(0x21, 0x7F)}  # full-width
    | dict.fromkeys("−‐‑‒–—﹣", "-")
    | dict.fromkeys("\xa0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("’‘", "'")
)
_CURRENCY = (
    r"[A-Z]{0,2}\$|[€£¥￥₹₩₽₺₪¢元]|Fr\.|kr\.?|zł"
    r"|EUR|USD|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|CZK"
)
_AMOUNT = re.compile(
    rf"'?(?P<sign>[-+]?) ?(?P<before>{_CURRENCY})? *(?P<late_sign>-?)"
    rf"(?P<digits>[.,]?\d(?:[\d.,' ]{{0,400}}\d)?[.,]?)(?P<exponent>[eE][-+]?\d{{1,4}})?(?P<last_sign>-?)"
    rf" ?(?P<after>%|{_CURRENCY})?"
)
# For each decimal mark: digits in groups of three, or of two as in India, or in no groups.
_NUMERALS = {
    mark: re.compile(
        rf"(?:(?!0)\d{{1,3}}([{other}' ])(?:\d{{3}}\1)*\d{{3}}"
        rf"|(?!0)\d{{1,2}}(?:,\d\d)+,\d{{3}}"
        rf"|\d*)(?:[{mark}]\d*)?"
    )
    for mark, other in (".,", ",.")
}
MARK_NAMES = {".": "point", ",": "comma"}


class Unreadable(ValueError):
    """A cell that does not hold what its column needs. The message follows the cell's text."""


class Unclear(ValueError):
    """A cell that can be read in two ways. The message follows the cell's text, and names the option."""


class Notation:
    """How one file writes its numbers. `cells` are searched only if some number could be read two ways."""

    def __init__(self, mark: str | None, delimiter: str | None, cells: Iterable[Cell]) -> None:
        self.chosen_mark = mark
        self.inferences: dict[str, str] = {}
        self.delimiter, self._cells = delimiter, cells
        marks = mark or ".,"
        self._plain = re.compile(rf"-?(?:\d+(?:[{marks}](?:\d\d?|\d{{4,}}))?|0[{marks}]\d+)")

    def amount(self, text: str) -> tuple[float, str]:
        """The number, and the percent or currency sign beside it. 80% is 0.8."""
        if self._plain.fullmatch(text):
            return float(text.replace(",", ".")), ""
        text = plain_form(text)
        in_brackets = text.startswith("(") and text.endswith(")")  # how accountants write a minus
        parts = _AMOUNT.fullmatch(text[1:-1].strip() if in_brackets else text)
        signs = "-" * in_brackets + "".join(parts.group("sign", "late_sign", "last_sign")) if parts else ""
        if not parts or len(signs) > 1 or (parts["before"] and parts["after"]):
            raise Unreadable("is not a number; give a number, or leave the cell empty")
        value = float(signs + self._numeral(parts["digits"]) + (parts["exponent"] or ""))
        sign = parts["before"] or parts["after"] or ""
        return hundredth(value) if sign == "%" else value, sign

    def _numeral(self, digits: str) -> str:
        readings = _readings(digits)
        if self.chosen_mark:
            if self.chosen_mark not in readings:
                raise Unreadable(f"is not a number with --decimal {MARK_NAMES[self.chosen_mark]}; correct it")
            return readings[self.chosen_mark]
        if not readings:
            raise Unreadable("is not a number; check its decimal mark and its thousands separators")
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if len(self._evidence) == 1:
            [(mark, witness)] = self._evidence.items()
            if mark not in digits:
                self.inferences.setdefault(
                    mark, f"{digits} is read as {readings[mark]}, to agree with {witness}"
                )
            return readings[mark]
        if not self._evidence and self.delimiter == "," and "." in digits:
            return readings["."]  # where the decimal mark is a comma, cells are not parted by commas
        raise Unclear(
            f"could be {float(readings['.']):g} or {float(readings[',']):g}; "
            "give --decimal point for the first, or --decimal comma for the second"
        )

    @cached_property
    def _evidence(self) -> dict[str, str]:
        """For each decimal mark, a number of the file that only this mark can explain."""
        evidence: dict[str, str] = {}
        for cell in self._cells:
            if isinstance(cell, str) and (numeral := re.search(r"[.,]?\d[\d.,' ]*(?<=\d)", plain_form(cell))):
                readings = _readings(numeral[0])
                if len(readings) == 1 and ":" not in cell:
                    evidence.setdefault(next(iter(readings)), cell)
        return evidence


def plain_form(text: str) -> str:
    return text if text.isascii() else text.translate(_PLAIN_FORMS)


def hundredth(value: float) -> float:
    """Moves the decimal mark, so that 83.3% is the very number that 0.833 is."""
    return float(Decimal(repr(value)).scaleb(-2))


def looks_numeric(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return not isinstance(cell, Unusable)
    return cell.isdigit() or bool(re.fullmatch(r"[\d.,:]*\d", cell) or _AMOUNT.fullmatch(plain_form(cell)))


def rough_values(cell: Cell) -> tuple[float, float]:
    """The cell's size under each decimal mark, or 0: enough to tell whether a column adds up."""
    if not isinstance(cell, str):
        value = cell if isinstance(cell, float) else cell.value if isinstance(cell, Formatted) else 0.0
        return value, value
    if re.fullmatch(r"\d+(:\d\d){1,2}", cell):
        hours = sum(float(part) / 60**place for place, part in enumerate(cell.split(":")))
        return hours, hours
    readings = _readings(parts["digits"]) if (parts := _AMOUNT.match(plain_form(cell))) else {}
    return float(readings.get(".", 0)), float(readings.get(",", 0))


def _readings(digits: str) -> dict[str, str]:
    """The digits as Python writes them, for each decimal mark that makes sense of them."""
    return {
        mark: re.sub(f"[^\\d{mark}]", "", digits).replace(",", ".")
        for mark, numeral in _NUMERALS.items()
        if numeral.fullmatch(digits) and digits.count(mark) <= 1
    }

"""What a single header means."""

import re
from difflib import get_close_matches

from msgspec import Struct

from omegaplan.errors import UsageError, suggest
from producer.reading.options import ReadOptions
from producer.reading.tables.units import CURRENCIES, TIME_UNITS, is_percent, time_unit
from producer.reading.tables.vocabulary import (
    CHOSEN,
    FALLBACK,
    FALLBACK_QUALIFIERS,
    FIELDS,
    KINDS_OF_HOURS,
    LOOSE,
    NAMES,
    OWN_NAME,
    PER_UNIT_TIMES,
    QUALIFIERS,
    key_of,
)

_BRACKETS = re.compile(r"[(\[{（]([^()\[\]{}]*)[)\]}）]")
_LAST_WORD = re.compile(r"(.*?\S)(?:[\s_]in)?(?:[\s_,/]+([^\s_,/]+)|([%€$£]))")
# In brackets these are no unit: "time (setup)" is another time than the job's own.
_OTHER_TIME = re.compile(r"(?i)\b(set[- ]?up|changeover|start|end|finish|due|release|lead|wait(ing)?)\b")
_PER_UNIT = re.compile(
    r"(?i)(?:[\s_](?:per|pro|je|par|por)[\s_]|\s?/\s?|每)"
    r"(?:unit|piece|pcs?|part|item|each|ea|stück|stk|st|einheit|pièce|unité|unidade?|pieza|ud|peça|un|件)\b\.?"
)
_PER_UNIT_KEYS = tuple(map(key_of, PER_UNIT_TIMES.split(", ")))
_SPELLED_OUT = {key: field for key, (field, rank) in NAMES.items() if rank < LOOSE and len(key) > 5}


class Header(Struct, frozen=True):
    """`field` is None for a column that is carried along. Of two claims on a field, the lower `rank` wins."""

    text: str
    field: str | None = None
    rank: int = CHOSEN
    unit: str = ""
    is_carried: bool = False

    @property
    def is_letter(self) -> bool:
        """A symbol such as a or p, which could just as well be a job's id."""
        return self.rank >= LOOSE and len(key_of(_BRACKETS.sub("", self.text))) == 1


class Recogniser:
    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        self._chosen: dict[str, str | None] = dict.fromkeys(map(_exact, options.attributes))
        for field, header in options.columns.items():
            if field not in FIELDS:
                raise UsageError(f"--column: there is no field {field!r}; {suggest(field, FIELDS)}")
            if self._chosen.setdefault(_exact(header), field) != field:
                raise UsageError(f"--column: {header!r} is given two meanings; keep one of them")

    def __call__(self, text: str) -> Header:
        name, unit = _split(text[:200])
        for spelling in (_exact(text), _exact(name)):
            if spelling in self._chosen:
                field = self._chosen[spelling]
                return Header(
                    text,
                    field,
                    CHOSEN,
                    unit or name_and_unit(_PER_UNIT.sub("", name))[1],
                    is_carried=field is None,
                )
        # The whole goes first, since the "min" of "Resource (min)" is no unit.
        if (known := NAMES.get(key_of(text))) and key_of(text) != key_of(name):
            return Header(text, *known)
        if (known := _known(name)) and not (known[0] == "base_time" and _is_other_time(text)):
            return Header(text, *known, unit or _unit_in(name))
        if name != (bare := _PER_UNIT.sub("", name)):
            name, inner = name_and_unit(bare)
            if _unit_in(name) or (_known(name) or ("",))[0] == "base_time":
                return Header(text, "base_time", FALLBACK + 2, unit or inner)
        if len(unit) > 2 and time_unit(unit) and key_of(name) in KINDS_OF_HOURS:
            return Header(text, "base_time", FALLBACK + 2, unit)
        return Header(text, unit=unit or _unit_in(name))


def nearest_field(text: str) -> str | None:
    """The field that an unknown header is most likely a slip for."""
    key = key_of(_split(text[:200])[0])
    for name in get_close_matches(key, _SPELLED_OUT, cutoff=0.84):
        # Neither is a slip: "resource" for "min resource", and "distance" for "instance".
        lacks_a_word = key in name and len(name) - len(key) > 2
        if not lacks_a_word and (name[0] == key[0] or get_close_matches(key, [name], cutoff=0.88)):
            return _SPELLED_OUT[name]
    return None


def field_within(text: str) -> str | None:
    """The field whose own long name is part of the header, as in "learning index 2024"."""
    key = key_of(text)
    named = (field for name, (field, rank) in NAMES.items() if rank == OWN_NAME and name in key)
    return next((field for field in named if "_" in field), None)


def name_and_unit(text: str) -> tuple[str, str]:
    name, unit = _split(text[:200])
    return name, unit or _unit_in(name)


def is_per_unit(text: str) -> bool:
    """Whether a header for times says that each is for one unit."""
    return bool(_PER_UNIT.search(text)) or any(key in key_of(text) for key in _PER_UNIT_KEYS)


def is_spelled(header: str, given: str) -> bool:
    return _exact(given) in (_exact(header), _exact(_split(header[:200])[0]))


def slip(text: str, field: str) -> str:
    return f"{text!r} is not a field; did you mean {field}? Correct it, or give --column {field}={text!r}"


def _exact(text: str) -> str:
    return re.sub(r"[\s_]", "", text[:200].casefold())


def _split(text: str) -> tuple[str, str]:
    """A header's name and its unit, which stands in brackets or comes last."""
    if units := _BRACKETS.findall(text):
        return _BRACKETS.sub(" ", text).strip(), units[-1].strip()
    if match := _LAST_WORD.fullmatch(text):
        last = match[2] or match[3]
        if last.casefold() in TIME_UNITS or is_percent(last) or last.upper() in CURRENCIES:
            return match[1], last
    return text, ""


def _is_other_time(text: str) -> bool:
    return any(_OTHER_TIME.match(words.strip()) for words in _BRACKETS.findall(text))


def _unit_in(name: str) -> str:
    """A column called "Minutes" names its own unit."""
    return name if len(name) > 1 and name.casefold() in TIME_UNITS else ""


def _known(name: str) -> tuple[str, int] | None:
    if known := NAMES.get(key_of(name)):
        return known
    if (plain := FALLBACK_QUALIFIERS.sub("", name.casefold())) != name.casefold():
        known = _known(plain)
        return ("base_time", FALLBACK + 1) if known and known[0] == "base_time" and len(plain) > 1 else None
    words = re.split(r"[\s_.,]+", name.casefold())
    if len(words) < 2:
        return None
    if words[0] in QUALIFIERS:
        known = _known(" ".join(words[1:]))
        return (known[0], known[1] + 1) if known else None
    # A name followed by its symbol, as in "workload w".
    named, symbol = NAMES.get(key_of(" ".join(words[:-1]))), NAMES.get(key_of(words[-1]))
    return named if named and symbol and named[0] == symbol[0] and len(words[-1]) < 6 else None

"""Which columns are an order list's. They stay attributes until something asks for them."""

import re
from difflib import get_close_matches

from msgspec.structs import replace

from omegaplan.model.job import DATE_FIELDS
from producer.reading.cells import text_of
from producer.reading.context import Context
from producer.reading.tables.headers import is_per_unit, name_and_unit, slip
from producer.reading.tables.order_vocabulary import MASS, ONLY_FOR_FIGURES, ONLY_FOR_WORDS, ORDER_NAMES
from producer.reading.tables.table import Column, Table
from producer.reading.tables.time_of_day import holds_times_of_day
from producer.reading.tables.vocabulary import QUALIFIERS, RESOURCE_MODELS, key_of

_QUALIFIERS = (
    *QUALIFIERS,
    *("order", "customer", "requested", "promised", "required", "target", "final", "confirmed"),
    *("expected", "agreed", "committed", "completion", "geplanter", "bestätigter", "gewünschter"),
)
_LAST_QUALIFIER = re.compile("ordered|required|requested|prévue?|souhaitée?|(previst|prometid|solicitad)[ao]")
_SHORT = {"dt": "date", "cust": "customer", "req": "required", "del": "delivery", "ctr": "center"}
_MAYBE_MASS = tuple(map(key_of, ["weight", "gewicht", "poids", "peso"]))
_SPELLED_OUT = {key: field for key, (field, _) in ORDER_NAMES.items() if len(key) > 6}


def mark_offers(table: Table) -> None:
    """Give each field of an order list to the one column that would be read as it."""
    taken = {column.header.field for column in table.columns}
    claims = [
        (*claim, place) for place, column in enumerate(table.columns) if (claim := _claim(table, column))
    ]
    for field, _, place in sorted(claims, key=lambda claim: (claim[0] == "priority", claim[1:])):
        if field not in taken and not (field in ("weight", "priority") and taken & {"weight", "priority"}):
            table.columns[place].offer = field
            taken.add(field)


def take_offers(table: Table, context: Context) -> None:
    """Read the offered columns as fields. A quantity counts only beside a time for one unit."""
    for column in table.columns:
        if column.offer and (column.offer != "quantity" or counts_units(table, context)):
            column.header, column.offer = replace(column.header, field=column.offer), None
    for column in table.columns:
        if not (column.header.field or column.header.is_carried or column.offer or _claim(table, column)):
            _refuse_near_miss(table, column)
    if "weight" not in context.options.columns:
        _refuse_two_weights(table)


def counts_units(table: Table, context: Context) -> bool:
    times = table.column("base_time")
    return context.options.per_unit or bool(times and is_per_unit(times.header.text))


def check_quantity(table: Table, context: Context) -> None:
    quantity = table.column("quantity")
    if context.options.per_unit and not quantity:
        raise table.refusal("--per-unit needs a quantity; name its column with --column quantity=HEADER")
    if quantity and (not table.column("base_time") or any(map(table.column, RESOURCE_MODELS))):
        raise table.refusal(
            "a quantity multiplies a fixed time only; give each job's whole time, and carry this column "
            f"along with --attribute {quantity.header.text!r}",
            column=quantity,
        )


def _claim(table: Table, column: Column) -> tuple[str, int] | None:
    header = column.header
    if header.field or header.is_carried or column.is_empty:
        return None
    name, unit = name_and_unit(header.text)[0], header.unit
    keys = map(key_of, [header.text, name, *_unqualified(name)])
    if not (key := next(filter(ORDER_NAMES.__contains__, keys), None)):
        return None
    field, rank = ORDER_NAMES[key]
    texts = [text_of(cell) for cell in column.cells[:200] if cell != ""]
    if field == "weight" and (
        MASS.search(unit) or any(map(MASS.search, texts)) or _has_mass_beside(table, key)
    ):
        return None
    if key in ONLY_FOR_WORDS and all(re.fullmatch(r"[\d.,]+", text) for text in texts):
        return None
    if key in ONLY_FOR_FIGURES and not any(re.search(r"\d", text) for text in texts):
        return None
    if field in DATE_FIELDS and holds_times_of_day(column):
        rank += len(ORDER_NAMES)  # so that the column with the days wins
    return field, rank


def _unqualified(name: str) -> list[str]:
    """The name without a first word, or a last, that leaves its meaning alone. Dt is short for date."""
    words = [_SHORT.get(word, word) for word in re.split(r"[\s_.]+", name.casefold().strip(" ."))]
    start, end = words[0] in _QUALIFIERS, len(words) - bool(_LAST_QUALIFIER.fullmatch(words[-1]))
    return [" ".join(part) for part in (words, words[start:], words[:end], words[start:end])]


def _has_mass_beside(table: Table, key: str) -> bool:
    """As in the columns Weight and Weight UOM."""
    return any(
        key in key_of(column.header.text)
        and any(MASS.fullmatch(text_of(cell)) for cell in column.cells[:200])
        for column in table.columns
    )


def _refuse_two_weights(table: Table) -> None:
    """Beside a priority, a plain Weight is as likely a mass."""
    weight = table.column("weight")
    if not weight or key_of(weight.header.text) not in _MAYBE_MASS:
        return
    for column in table.columns:
        if (_claim(table, column) or ("",))[0] == "priority":
            names = weight.header.text, column.header.text
            raise table.refusal(
                f"{names[0]!r} and {names[1]!r} could both weigh the jobs; "
                f"give --attribute {names[0]!r} if it is a mass, or else --attribute {names[1]!r}"
            )


def _refuse_near_miss(table: Table, column: Column) -> None:
    """A misspelt due date or priority would change the plan without a word."""
    text = column.header.text
    key = key_of(name_and_unit(text)[0])
    for name in get_close_matches(key, _SPELLED_OUT, n=1, cutoff=0.87) if key not in ORDER_NAMES else ():
        field = _SPELLED_OUT[name]
        rivals = ("weight", "priority") if field in ("weight", "priority") else (field,)
        is_slip = name[0] == key[0] and abs(len(name) - len(key)) < 2 and field != "quantity"
        if is_slip and not any(map(table.column, rivals)):
            raise table.refusal(
                f"{slip(text, field)}, or --attribute {text!r} to carry it along", column=column
            )

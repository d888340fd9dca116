"""Sort a file's sheets into job lists, settings, those about the shop, and the rest."""

from contextlib import suppress

from msgspec import Struct

from omegaplan.errors import UsageError
from producer.reading.cells import Sheet, text_of
from producer.reading.context import Context
from producer.reading.overrides import ORDER_SETTINGS, asks_for_orders, needs_orders
from producer.reading.source import Source
from producer.reading.tables.asides import drop_asides, drop_totals
from producer.reading.tables.columns import settle_columns
from producer.reading.tables.layout import NoJobList, find_table
from producer.reading.tables.numbers import Unreadable
from producer.reading.tables.order_vocabulary import SHOP_SHEETS
from producer.reading.tables.settings import Setting, merged
from producer.reading.tables.settings_sheet import is_foreign, is_settings_sheet, sheet_settings
from producer.reading.tables.strays import refuse_stray_settings
from producer.reading.tables.table import Table
from producer.reading.tables.titles import title_settings
from producer.reading.tables.two_row_header import refuse_second_header
from producer.reading.tables.values import objective_in
from producer.reading.tables.vocabulary import FALLBACK, ORDER_COLUMNS, key_of
from producer.reading.wording import listing

_FOR_ORDERS = (*ORDER_SETTINGS, *ORDER_COLUMNS)


class Found(Struct):
    """A job list, and the settings above its header."""

    sheet: Sheet
    table: Table
    settings: list[Setting]


class Contents(Struct):
    """`shop` has the sheets for machines, changeovers and the calendar, if the lists are order lists."""

    lists: list[Found]
    shared: list[Setting]
    shop: list[tuple[str, Sheet]]
    has_orders: bool


def find_contents(sheets: list[Sheet], source: Source) -> Contents:
    context = source.context
    shop = [sheet for sheet in sheets if key_of(sheet.name) in SHOP_SHEETS]
    for_settings = [
        sheet for sheet in sheets if len(sheets) > 1 and sheet not in shop and is_settings_sheet(sheet)
    ]
    shared = merged([setting for sheet in for_settings for setting in _own_settings(sheet, context)])
    others = [sheet for sheet in sheets if sheet not in (*for_settings, *shop)]
    lists, failures = _find_lists(others, shared, context)
    has_orders = (
        asks_for_orders(context.options)
        or any(setting.header.field in _FOR_ORDERS for setting in shared)
        or any(_has_order_objective(found, shared) for found in lists)
    )
    if not (has_orders and lists):
        # Until then such a sheet is like any other, and may well hold the jobs.
        tried = [sheet for sheet in shop if not context.options.sheets or _is_chosen(sheet, context)]
        more, unread = _find_lists(tried, shared, context)
        lists = sorted(lists + more, key=lambda found: sheets.index(found.sheet))
        shop = [sheet for sheet in shop if all(sheet is not found.sheet for found in more)]
        failures = failures or ([] if lists else unread)
    _report(lists, failures, source)
    lists = _without_doubtful(lists, context)
    for sheet in shop if not has_orders else ():
        context.note(f"skipped {sheet.label}; to plan with it, give --orders")
    for found in lists:
        found.settings = [
            s for s in found.settings if has_orders or s.header.field not in (*_FOR_ORDERS, "time_unit")
        ]
        found.settings = merged(found.settings)
        if names := listing([setting.header.field for setting in found.settings]):
            context.note(f"{found.table.label}: took {names} from above the header")
    return Contents(lists, shared, [(SHOP_SHEETS[key_of(s.name)], s) for s in shop if has_orders], has_orders)


def _own_settings(sheet: Sheet, context: Context) -> list[Setting]:
    if _is_chosen(sheet, context) or not is_foreign(sheet):
        return list(sheet_settings(sheet))
    context.note(f"skipped {sheet.label}: most of its names are no settings of omegaplan's")
    return []


def _is_chosen(sheet: Sheet, context: Context) -> bool:
    return sheet.name.strip().casefold() in (name.strip().casefold() for name in context.options.sheets)


def _find_lists(
    sheets: list[Sheet], shared: list[Setting], context: Context
) -> tuple[list[Found], list[tuple[Sheet, str]]]:
    lists, failures = [], []
    for sheet in sheets:
        try:
            lists.append(_find_list(sheet, shared, context))
        except NoJobList as failure:
            failures.append((sheet, str(failure)))
    return lists, failures


def _report(lists: list[Found], failures: list[tuple[Sheet, str]], source: Source) -> None:
    for sheet, failure in failures:
        if _is_chosen(sheet, source.context):
            raise UsageError(failure)
    if not lists:
        largest = max(((len(sheet.rows), failure) for sheet, failure in failures), default=None)
        raise UsageError(largest[1]) if largest else source.emptiness()
    for _, failure in failures:
        source.context.note(f"skipped {failure}")


def _without_doubtful(lists: list[Found], context: Context) -> list[Found]:
    """Beside a sheet whose header plainly names times, one with a "Tempo" takes --sheet."""
    doubtful = [
        found
        for found in lists
        if (times := found.table.column("base_time")) and times.header.rank >= FALLBACK
        if not _is_chosen(found.sheet, context)
    ]
    if len(doubtful) == len(lists):
        return lists
    for found in doubtful:
        context.note(f"skipped {found.sheet.label}: if it is a job list too, name it with --sheet")
    return [found for found in lists if not any(found is other for other in doubtful)]


def _find_list(sheet: Sheet, shared: list[Setting], context: Context) -> Found:
    table, above = find_table(sheet, context)
    settings = list(title_settings(above, context))
    if table.is_transposed:
        context.note(f"{table.label}: read with each column as a job; --layout rows says otherwise")
    refuse_stray_settings(table)
    first_line = table.numbers[:1]
    drop_asides(table, context)
    if not table.numbers:
        raise NoJobList(f"{table.label}: it has a header but no jobs; give at least one")
    if first_line == table.numbers[:1] and not context.options.header:
        refuse_second_header(table)
    drop_totals(table, context)
    given = context.options.overrides.get("defaults")
    defaults = {setting.header.field for setting in (*shared, *settings)}
    settle_columns(table, defaults.union(given if isinstance(given, dict) else ()), context)
    return Found(sheet, table, settings)


def _has_order_objective(found: Found, shared: list[Setting]) -> bool:
    column = found.table.column("objective")
    cells = {*(column.cells if column else ())}
    cells |= {s.cells[0] for s in (*shared, *found.settings) if s.header.field == "objective"}
    for cell in cells:
        with suppress(Unreadable):
            if needs_orders(objective_in(text_of(cell))):
                return True
    return False

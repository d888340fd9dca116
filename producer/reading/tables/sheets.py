"""A file's sheets, read as instances."""

from collections import Counter
from collections.abc import Iterator

from msgspec.structs import replace

from omegaplan.errors import UsageError
from producer.reading.cells import Cell, Sheet, text_of
from producer.reading.clock import NO_UNIT
from producer.reading.context import Context
from producer.reading.draft import Draft
from producer.reading.options import ReadOptions
from producer.reading.shop.sheets import Shop
from producer.reading.source import Source
from producer.reading.tables.dates import Dates
from producer.reading.tables.description import describe_table, facts_of
from producer.reading.tables.fields import FieldReader
from producer.reading.tables.finding import Contents, Found, find_contents
from producer.reading.tables.job_list import JobList
from producer.reading.tables.numbers import Notation
from producer.reading.tables.order_columns import check_quantity, take_offers
from producer.reading.tables.order_values import Conventions
from producer.reading.tables.settings import Setting, merged
from producer.reading.tables.time_of_day import join_times_of_day
from producer.reading.tables.units import time_unit
from producer.reading.tables.vocabulary import JOB_COLUMNS, SETTING_COLUMNS
from producer.reading.wording import listing

# The fields whose cells can show the file's decimal mark. Ids, dates and attributes may hold any digits.
_PLAIN_NUMBERS = {*JOB_COLUMNS, *SETTING_COLUMNS, "weight", "quantity", "setup_time", "changeovers", "effort"}
_PLAIN_NUMBERS -= {"id", "objective", "curve", "weights"}


def read_sheets(sheets: list[Sheet], source: Source) -> Iterator[Draft]:
    context, options = source.context, source.context.options
    sheets = [sheet for sheet in sheets if sheet.rows]
    if not sheets:
        raise source.emptiness()
    contents = find_contents(sheets, source)
    shop = Shop(contents.shop, context)
    shared = contents.shared = merged([*contents.shared, *shop.calendar])
    for found in contents.lists:
        if contents.has_orders:
            take_offers(found.table, context)
        join_times_of_day(found.table, context)
        check_quantity(found.table, context)
    notation = Notation(options.decimal, sheets[0].delimiter, _number_cells(contents))
    dates = Dates(options.date_order, (cell for sheet in sheets for row in sheet.rows for cell in row))

    read = []
    for found in contents.lists:
        settings = [*shared, *found.settings]
        has_start = "start" in options.overrides or any(each.header.field == "start" for each in settings)
        conventions = Conventions(
            notation, dates, _with_unit(options, settings), has_start, shop.known(settings)
        )
        read.append((found, _job_list(found, settings, shop, conventions, source)))
    for inference in notation.inferences.values():
        context.note(f"{source.label}: {inference}; --decimal says otherwise")

    labels = Counter(label or found.sheet.name for found, jobs in read for label in jobs.groups)
    by_instance = _by_instance(shared, labels, context)
    for found, jobs in read:
        name = source.stem if len(read) == 1 else f"{source.stem}:{found.sheet.name}"
        for label in jobs.groups:
            own = by_instance.get(label or found.sheet.name, [])
            draft = jobs.draft(label, name, [*by_instance.get(None, []), *own, *found.settings])
            if draft.document.name and len(read) > 1 and (not label or labels[label] > 1):
                draft.document.name = f"{draft.document.name}:{found.sheet.name}"
            yield draft
    if dates.numbered_day:
        context.note(f"{source.label}: {dates.numbered_day}; if it is a time, put its unit in the header")
    if dates.inference:
        context.note(f"{source.label}: {dates.inference}; --date-order says otherwise")


def _job_list(
    found: Found, settings: list[Setting], shop: Shop, conventions: Conventions, source: Source
) -> JobList:
    table, context = found.table, source.context
    reader = FieldReader(table, conventions)
    for family in shop.given_families(settings):
        conventions.family(family)
    from_sheets, shop_facts = shop.fields(reader)
    jobs = JobList(table, reader, from_sheets, context)
    if reader.times.has_converted:
        context.note(f"{table.label}: times are converted to {reader.times.unit}")
    if conventions.has_start and not reader.times.unit:
        context.note(f"{table.label}: {NO_UNIT}")
    facts = facts_of(source, found.sheet, table, reader.times.unit, jobs.in_force(settings)) | shop_facts
    context.describe(describe_table(table, facts))
    return jobs


def _with_unit(options: ReadOptions, settings: list[Setting]) -> ReadOptions:
    """A setting can do what --time-unit does."""
    for setting in reversed(settings):
        if setting.header.field == "time_unit" and not options.time_unit:
            if (unit := time_unit(text_of(setting.cells[0]))) in (None, "wk"):
                raise UsageError(f"{setting.place}: it is no unit of time; write s, min, h or d")
            return replace(options, time_unit=unit)
    return options


def _number_cells(contents: Contents) -> Iterator[Cell]:
    for setting in (*contents.shared, *(setting for found in contents.lists for setting in found.settings)):
        if setting.header.field in _PLAIN_NUMBERS:
            yield from setting.cells
    for found in contents.lists:
        for column in found.table.columns:
            if column.header.field in _PLAIN_NUMBERS:
                yield from column.cells


def _by_instance(
    settings: list[Setting], labels: Counter[str], context: Context
) -> dict[str | None, list[Setting]]:
    grouped: dict[str | None, list[Setting]] = {}
    for setting in settings:
        # With --sheet, the settings may well name instances that are not being read.
        if setting.instance and setting.instance not in labels and not context.options.sheets:
            problem = f"no instance or sheet is called {setting.instance!r}"
            raise UsageError(f"{setting.place}: {problem}; name one of {listing([*labels])}")
        grouped.setdefault(setting.instance, []).append(setting)
    return grouped

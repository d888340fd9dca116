"""A file's sheets, sorted into job lists, settings and the rest, and read as instances."""

from collections import Counter
from collections.abc import Iterator

from msgspec import Struct

from omegaplan.errors import UsageError
from producer.reading.cells import Cell, Sheet
from producer.reading.context import Context
from producer.reading.draft import Draft
from producer.reading.source import Source
from producer.reading.tables.asides import drop_asides
from producer.reading.tables.columns import settle_columns
from producer.reading.tables.description import describe
from producer.reading.tables.fields import FieldReader
from producer.reading.tables.job_list import JobList
from producer.reading.tables.layout import NoJobList, find_table
from producer.reading.tables.numbers import Notation
from producer.reading.tables.settings import Setting, is_settings_sheet, sheet_settings
from producer.reading.tables.strays import refuse_stray_settings
from producer.reading.tables.table import Table
from producer.reading.tables.titles import title_settings
from producer.reading.wording import listing

_NOT_PLAIN_NUMBERS = (None, "id", "instance", "name", "objective", "curve", "weights")


class _Found(Struct):
    sheet: Sheet
    table: Table
    settings: list[Setting]


def read_sheets(sheets: list[Sheet], source: Source) -> Iterator[Draft]:
    context = source.context
    sheets = [sheet for sheet in sheets if sheet.rows]
    if not sheets:
        raise source.emptiness()
    for_settings = [sheet for sheet in sheets if len(sheets) > 1 and is_settings_sheet(sheet)]
    shared = [setting for sheet in for_settings for setting in sheet_settings(sheet)]
    _refuse_repeats(shared)
    lists = _find_lists([sheet for sheet in sheets if sheet not in for_settings], shared, source)
    notation = Notation(context.options.decimal, sheets[0].delimiter, _number_cells(lists, shared))

    read = []
    for found in lists:
        reader = FieldReader(found.table, notation, context)
        read.append((found, JobList(found.table, reader, context)))
        if reader.times.has_converted:
            context.note(f"{found.table.label}: times are converted to {reader.times.unit}")
        context.describe(
            describe(source, found.sheet, found.table, reader.times.unit, found.settings + shared)
        )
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


def _find_lists(sheets: list[Sheet], shared: list[Setting], source: Source) -> list[_Found]:
    context = source.context
    lists, failures = [], []
    for sheet in sheets:
        try:
            lists.append(_find_list(sheet, shared, context))
        except NoJobList as failure:
            if context.options.sheets:
                raise UsageError(str(failure)) from None
            failures.append((len(sheet.rows), str(failure)))
    if not lists:
        raise UsageError(max(failures)[1]) if failures else source.emptiness()
    for _, failure_text in failures:
        context.note(f"skipped {failure_text}")
    return lists


def _find_list(sheet: Sheet, shared: list[Setting], context: Context) -> _Found:
    table, above = find_table(sheet, context)
    settings = list(title_settings(above, context))
    _refuse_repeats(settings)
    if settings:
        names = listing([setting.header.field for setting in settings])
        context.note(f"{table.label}: took {names} from above the header")
    if table.is_transposed:
        context.note(f"{table.label}: read with each column as a job; --layout rows says otherwise")
    defaults = context.options.overrides.get("defaults") or {}
    has_default_cost = any(setting.header.field == "resource_cost" for setting in (*shared, *settings))
    refuse_stray_settings(table)
    drop_asides(table, context)
    if not table.numbers:
        raise NoJobList(f"{table.label}: it has a header but no jobs; give at least one")
    settle_columns(
        table, has_default_cost or (isinstance(defaults, dict) and "resource_cost" in defaults), context
    )
    return _Found(sheet, table, settings)


def _number_cells(lists: list[_Found], shared: list[Setting]) -> Iterator[Cell]:
    """The cells that can show the file's decimal mark. Ids and attributes may hold any digits."""
    for setting in (*shared, *(setting for found in lists for setting in found.settings)):
        if setting.header.field not in _NOT_PLAIN_NUMBERS:
            yield from setting.cells
    for found in lists:
        for column in found.table.columns:
            if column.header.field not in _NOT_PLAIN_NUMBERS:
                yield from column.cells


def _refuse_repeats(settings: list[Setting]) -> None:
    seen: dict[object, Setting] = {}
    for setting in settings:
        if (
            first := seen.setdefault((setting.header.field, setting.instance), setting)
        ).cells != setting.cells:
            raise UsageError(
                f"{setting.place}: {setting.header.field} is also set at {first.place}; keep one"
            )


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

"""The sheets of any file that holds tables."""

from producer.reading import limits
from producer.reading.cells import Sheet
from producer.reading.delimited import read_delimited
from producer.reading.markup import is_markup, read_markup
from producer.reading.source import Source
from producer.reading.workbooks.workbook import read_workbook


def sheets_of(source: Source) -> list[Sheet]:
    if source.format == "xlsx":
        return read_workbook(source)
    if source.format != "csv":
        raise source.refusal("it is JSON, not a table; save it as .csv or .xlsx")
    text = source.text(limits.MAX_TABLE_BYTES)
    return read_markup(text, source) if is_markup(text) else [read_delimited(text, source)]

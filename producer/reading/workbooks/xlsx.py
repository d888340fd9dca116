"""An .xlsx or .xlsm workbook.

It is read here, and not by calamine, because calamine gives an error cell or a formula without a
result as an empty cell, and drops number formats. Each of those would be a silent misread.
"""

from collections.abc import Callable
from datetime import datetime
from itertools import takewhile

from producer.reading.cells import Sheet
from producer.reading.context import Context
from producer.reading.wording import listing
from producer.reading.workbooks.merges import spread
from producer.reading.workbooks.number_formats import BUILT_IN, Format, format_of
from producer.reading.workbooks.package import Package
from producer.reading.workbooks.worksheet import RichText, Shared, Worksheet

_YES = ("1", "true")


def main_part(package: Package) -> str | None:
    """The workbook's own XML, which the binary and OpenDocument kinds lack."""
    parts = dict(package.relations("").values()) if "_rels/.rels" in package else {}
    main = parts.get("officeDocument", "xl/workbook.xml")
    return main if main in package and main.endswith(".xml") else None


def read_xlsx(
    package: Package, main: str, choose: Callable[[dict[str, bool]], list[Sheet]], context: Context
) -> list[Sheet]:
    """`choose` is told whether each sheet is visible, and gives the empty sheets to fill."""
    relations = package.relations(main)
    elements = package.elements(main, "sheet", "workbookPr", "calcPr")
    properties = {name: value for tag, given in elements if tag != "sheet" for name, value in given.items()}
    paths, visible = {}, {}
    for entry in (given for tag, given in elements if tag == "sheet"):
        kind, path = relations[next((value for name, value in entry.items() if name.endswith(":id")), "")]
        if kind == "worksheet":
            paths[entry["name"]], visible[entry["name"]] = path, entry.get("state", "visible") == "visible"
    if len(set(paths.values())) < len(paths):
        raise ValueError("two sheets share their cells")

    parts = {kind: path for kind, path in relations.values() if path in package}
    epoch = datetime.fromisoformat("1904-01-01" if properties.get("date1904") in _YES else "1899-12-30")
    shared = Shared(
        _strings(package, parts.get("sharedStrings")),
        _formats(package, parts.get("styles"), epoch),
        is_stale=properties.get("fullCalcOnLoad") in _YES,
    )
    sheets = choose(visible)
    for sheet in sheets:
        worksheet = Worksheet(sheet, shared)
        package.walk(paths[sheet.name], worksheet.enter, worksheet.leave)
        spread(sheet, worksheet.merges)
        if worksheet.hidden_rows:
            rows = listing(worksheet.hidden_rows)
            context.note(f"{sheet.label}: hidden or filtered rows are read like any other ({rows})")
    return sheets


def _strings(package: Package, part: str | None) -> list[str]:
    text = RichText()
    if part:
        package.walk(part, lambda *_: None, text.leave)
    return text.strings


def _formats(package: Package, part: str | None, epoch: datetime) -> list[Format]:
    """The format of each cell style."""
    elements = package.elements(part, "numFmt", "cellStyleXfs", "cellXfs", "xf") if part else []
    tags = [tag for tag, _ in elements]
    if "cellXfs" not in tags:
        return [float]
    start = tags.index("cellXfs")
    codes = BUILT_IN | {
        int(given["numFmtId"]): given["formatCode"] for tag, given in elements[:start] if tag == "numFmt"
    }
    formats = {number: format_of(code, epoch) for number, code in codes.items()}
    styles = takewhile(lambda element: element[0] == "xf", elements[start + 1 :])
    return [formats.get(int(style.get("numFmtId", 0)), float) for _, style in styles] or [float]

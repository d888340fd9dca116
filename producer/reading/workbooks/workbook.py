"""Open a workbook of any kind, and give the sheets that are to be read."""

import lzma
import subprocess
import zlib
from functools import partial
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile

from omegaplan.errors import UsageError
from omegaplan.model.scalars import storable
from producer.reading.cells import Sheet
from producer.reading.formats import ZIP_MARK
from producer.reading.limits import MAX_TABLE_BYTES
from producer.reading.source import Source
from producer.reading.tables.order_vocabulary import SHOP_SHEETS
from producer.reading.tables.vocabulary import SETTINGS_SHEETS, key_of
from producer.reading.wording import listing
from producer.reading.workbooks.other_kinds import read_other_kind
from producer.reading.workbooks.package import Package
from producer.reading.workbooks.xlsx import main_part, read_xlsx

# zipfile lets the errors of whatever it calls pass through.
_DAMAGE = (
    *(BadZipFile, EOFError, OSError, RuntimeError, lzma.LZMAError, zlib.error),
    *(ArithmeticError, ExpatError, LookupError, ValueError, subprocess.TimeoutExpired),
)


def read_workbook(source: Source) -> list[Sheet]:
    content, choose = source.content(MAX_TABLE_BYTES), partial(choose_sheets, source)
    try:
        if content.startswith(ZIP_MARK):
            package = Package(content, source.label)
            if main := main_part(package):
                return read_xlsx(package, main, choose, source.context)
        return read_other_kind(content, source.label, choose, source.context)
    except _DAMAGE as error:
        reason = storable(str(error))[:100] or "it ends too soon"
        raise source.refusal(
            f"it is not a workbook that can be read ({reason}); save it again as .xlsx, with no password"
        ) from None


def choose_sheets(source: Source, visible: dict[str, bool]) -> list[Sheet]:
    """All visible sheets, or those that --sheet names and the settings that go with them."""
    by_key = {name.strip().casefold(): name for name in visible}
    wanted = set()
    for name in source.context.options.sheets:
        if name.strip().casefold() not in by_key:
            raise UsageError(
                f"{source.label}: it has no sheet {name!r}; its sheets are {listing([*visible])}"
            )
        wanted.add(by_key[name.strip().casefold()])
    chosen = {
        name: Sheet(f"{source.label}, sheet {name}", name)
        for name, is_visible in visible.items()
        if name in wanted or (is_visible and (not wanted or key_of(name) in (*SETTINGS_SHEETS, *SHOP_SHEETS)))
    }
    if skipped := listing([name for name in visible if name not in chosen]):
        source.context.note(
            f"{source.label}: skipped other sheets ({skipped}); if one holds settings, give its --sheet too"
            if wanted
            else f"{source.label}: skipped hidden sheets ({skipped}); --sheet reads one"
        )
    return list(chosen.values())

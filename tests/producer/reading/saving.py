"""Save a file the way a test describes it, and read it back."""

from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from xlsxwriter import Workbook

from omegaplan import Instance, UsageError
from producer.reading import ReadOptions, Rejected, read

FILES = Path(__file__).parent / "files"


class Desk:
    """A folder to save in. `notes` has what the last reading remarked."""

    def __init__(self, folder):
        self.folder = folder
        self.notes = ""

    def save(self, content, name="jobs.csv"):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def read(self, content, name="jobs.csv", **options):
        notes = []
        path = content if isinstance(content, Path) else self.save(content, name)
        outcomes = list(read([path], ReadOptions(**options), notes.append))
        self.notes = "\n".join(notes)
        return outcomes

    def instance(self, content, name="jobs.csv", **options):
        [instance] = self.read(content, name, **options)
        assert isinstance(instance, Instance), instance
        return instance

    def column(self, field, content, name="jobs.csv", **options):
        return [getattr(job, field) for job in self.instance(content, name, **options).jobs]

    def times(self, content, name="jobs.csv", **options):
        return self.column("base_time", content, name, **options)

    def rejection(self, content, name="jobs.csv", **options):
        [rejected] = self.read(content, name, **options)
        assert isinstance(rejected, Rejected), rejected.to_dict()
        return rejected.error.replace(f"{self.folder}/", "")

    def refusal(self, content, name="jobs.csv", **options):
        with pytest.raises(UsageError) as caught:
            self.read(content, name, **options)
        return str(caught.value).replace(f"{self.folder}/", "")


def workbook(sheets, finish=None, **options):
    """Rows by sheet name. A cell (value, code) gets that number format; `finish` may add anything else."""
    content = BytesIO()
    with Workbook(content, {"in_memory": True, "strings_to_formulas": False, **options}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                for column, cell in enumerate(row):
                    value, code = cell if isinstance(cell, tuple) else (cell, None)
                    sheet.write(number, column, value, code and book.add_format({"num_format": code}))
        if finish:
            finish(*book.worksheets())
    return content.getvalue()


def parts_of(content):
    with ZipFile(BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(parts):
    content = BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def open_document(rows_xml):
    """An .ods file with one sheet."""
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = f'<office:spreadsheet><table:table table:name="Jobs">{rows_xml}</table:table></office:spreadsheet>'
    return packed(
        {
            "mimetype": kind,
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body>{body}</office:body>"
            "</office:document-content>",
        }
    )


def open_document_row(*cells, repeats=1):
    written = "".join(
        f'<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>'
        if isinstance(cell, str)
        else f'<table:table-cell office:value-type="float" office:value="{cell}"/>'
        for cell in cells
    )
    return f'<table:table-row table:number-rows-repeated="{repeats}">{written}</table:table-row>'

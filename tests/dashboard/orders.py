"""An order list with a known answer, and what the tests of writing share."""

from pathlib import Path

TOKEN = "open sesame"
ONE_LINE = Path(__file__).with_name("one_line.csv")
OPTIONS = {
    "objective": "total_tardiness",
    "start": "2026-12-21T06:00",
    "timezone": "Europe/Berlin",
    "shifts": "Mon-Fri 06:00-14:00",
    "holidays": "2026-12-24,2026-12-25",
}


def submit_orders(writer, **options):
    files = {"file": (ONE_LINE.name, ONE_LINE.read_bytes())}
    return writer.post("/api/batches", files=files, data=OPTIONS | options)

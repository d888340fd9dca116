"""A batch or a run as a file to hand on. Memory stays flat however large the batch is."""

from collections.abc import Callable, Iterator
from datetime import datetime
from pathlib import Path
from typing import IO

import msgspec

from omegaplan import Instance, UsageError
from results.exports.clock_times import ClockTimes
from results.exports.sheets import write_csv, write_xlsx
from results.exports.table import ScheduleTable
from results.files import form_of, replacing
from results.lookup import Result, RunReference, resolve
from storage.batches import get_batch
from storage.database import Database
from storage.records import Batch, Run, batch_id
from storage.runs import load_instances, load_schedules, pages_of_batch
from storage.schema import connect

_Pages = Callable[[], Iterator[list[Run]]]


def export(
    path: str | Path,
    *,
    batch: Batch | int | None = None,
    run: RunReference | None = None,
    instances: bool = False,
    start: datetime | str | None = None,
    time_unit: str | None = None,
    database: str | None = None,
) -> None:
    """Write a batch's or a run's schedules as .jsonl, .csv or .xlsx, by the path's ending.

    Tables give clock times for a run that has a start. For one that has none, give `start`, and
    `time_unit` ("s", "min", "h" or "d") if it has none either. With `instances`, write the inputs
    instead, as .jsonl or .json that can be solved again.
    """
    store, path = connect(database), Path(path)
    form, forms = form_of(path), ("jsonl", "json") if instances else ("jsonl", "csv", "xlsx")
    if form not in forms:
        raise UsageError(f"{path.name} has no known ending; use .{' or .'.join(forms)}")
    times = ClockTimes(start, time_unit)
    if (start or time_unit) and form not in ("csv", "xlsx"):
        raise UsageError("clock times are for tables; export to .csv or .xlsx")
    # A table's header takes one pass and its rows another, and workers go on storing meanwhile.
    with store.snapshot() as snapshot:
        _write(path, snapshot, _pages(snapshot, batch, run), instances, times)


def _write(path: Path, store: Database, pages: _Pages, instances: bool, times: ClockTimes) -> None:
    form = form_of(path)

    def results() -> Iterator[Result]:
        for page in pages():
            schedules = load_schedules(store, page)
            yield from (Result(one, schedules.get(one.run)) for one in page)

    with replacing(path) as stream:
        if instances:
            _write_instances(stream, _documents(store, pages), as_list=form == "json")
        elif form == "jsonl":
            stream.writelines(msgspec.json.encode(result.to_dict()) + b"\n" for result in results())
        else:
            write = write_csv if form == "csv" else write_xlsx
            write(stream, ScheduleTable(results(), times), results())


def _pages(database: Database, batch: Batch | int | None, run: RunReference | None) -> _Pages:
    if batch is not None and run is None:
        found = get_batch(database, batch_id(batch))
        return lambda: pages_of_batch(database, found.batch)
    if run is not None and batch is None:
        page = [resolve(database, run)]
        return lambda: iter([page])
    raise UsageError("name either a batch or a run to export")


def _documents(database: Database, pages: _Pages) -> Iterator[bytes]:
    """A rejected instance comes back as it was submitted, so that it can be corrected."""
    for page in pages():
        stored = load_instances(database, page)
        for instance in (stored.get(run.run) for run in page):
            if isinstance(instance, Instance):
                yield msgspec.json.encode(instance.to_dict())
            elif instance:
                yield instance.strip().replace("\r", " ").replace("\n", " ").encode()


def _write_instances(stream: IO[bytes], documents: Iterator[bytes], as_list: bool) -> None:
    if not as_list:
        stream.writelines(document + b"\n" for document in documents)
        return
    stream.write(b"[\n")
    stream.writelines((b",\n" if index else b"") + document for index, document in enumerate(documents))
    stream.write(b"\n]\n")

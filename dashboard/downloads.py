"""Routes that answer with a file: Ω, exports, charts and templates."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any, Literal

from fastapi import APIRouter, Response
from fastapi.responses import StreamingResponse

import results
from dashboard.parameters import ChartForm, DatabaseUrl, Text
from producer.template import write_template
from results.lookup import resolve
from results.omega_view import OmegaView, parse_span
from results.plots import render
from storage.schema import connect

router = APIRouter(prefix="/api", default_response_class=Response)
ExportForm = Literal["csv", "xlsx", "jsonl"]
_MEDIA_TYPES = {
    "csv": "text/csv",
    "json": "application/json",
    "jsonl": "application/jsonl",
    "npy": "application/octet-stream",
    "png": "image/png",
    "svg": "image/svg+xml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def _files(*forms: str) -> dict[int | str, dict[str, Any]]:
    return {200: {"content": {_MEDIA_TYPES[form]: {} for form in forms}}}


@router.get("/runs/{run:path}/omega", responses=_files("json", "npy", "csv"))
def get_omega(
    database: DatabaseUrl,
    run: str,
    rows: Text = None,
    columns: Text = None,
    format: Literal["json", "npy", "csv"] = "json",
) -> Response:
    """Ω, streamed. `rows` and `columns` are START:STOP, from 0. In JSON, a forbidden cell is null."""
    view = OmegaView(connect(database), run, parse_span(rows), parse_span(columns))
    headers = {} if format == "json" else _attachment(f"omega-{view.run.run}.{format}")
    return StreamingResponse(view.encode(format), headers=headers, media_type=_MEDIA_TYPES[format])


@router.get("/runs/{run:path}/export", responses=_files("csv", "xlsx", "jsonl"))
def export_run(
    database: DatabaseUrl, run: str, format: ExportForm = "csv", start: Text = None, time_unit: Text = None
) -> Response:
    found = resolve(connect(database), run)
    return _export(f"run-{found.run}", format, run=found, start=start, time_unit=time_unit, database=database)


@router.get("/batches/{batch}/export", responses=_files("csv", "xlsx", "jsonl"))
def export_batch(
    database: DatabaseUrl, batch: int, format: ExportForm = "csv", start: Text = None, time_unit: Text = None
) -> Response:
    return _export(f"batch-{batch}", format, batch=batch, start=start, time_unit=time_unit, database=database)


@router.get("/charts/{kind}", responses=_files("svg", "png"))
def get_chart(
    database: DatabaseUrl,
    kind: str,
    a: str,
    b: Text = None,
    plan: Text = None,
    format: ChartForm = "svg",
    narrow: bool = False,
) -> Response:
    """`a` is the run (or, for tradeoff, the batch), and `b` the second run for moves."""
    image = render(format, kind, *filter(None, (a, b)), plan=plan, narrow=narrow, database=database)
    policy = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; img-src data:"}
    return Response(image, headers=policy, media_type=_MEDIA_TYPES[format])


@router.get("/template", responses=_files("xlsx", "csv"))
def get_template(format: Literal["xlsx", "csv"] = "xlsx", orders: bool = False) -> Response:
    """A job list to start from, or with `orders` an order list."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / f"{'orders' if orders else 'jobs'}.{format}"
        write_template(path, orders=orders)
        return Response(path.read_bytes(), headers=_attachment(path.name), media_type=_MEDIA_TYPES[format])


def _export(stem: str, form: str, **arguments: Any) -> Response:
    """Written out first, so that an error is still an error status. The open file outlives its folder."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / f"export.{form}"
        results.export(path, **arguments)
        headers = _attachment(f"{stem}.{form}") | {"Content-Length": str(path.stat().st_size)}
        return StreamingResponse(_blocks(path.open("rb")), headers=headers, media_type=_MEDIA_TYPES[form])


def _blocks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        yield from iter(lambda: file.read(1 << 20), b"")


def _attachment(name: str) -> dict[str, str]:
    """File names are made of ids, never of users' text."""
    return {"Content-Disposition": f'attachment; filename="{name}"'}

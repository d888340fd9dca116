"""Take a request's body in, as a stream and up to a limit. Nothing reads a file until all of it is there."""

import shutil
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, NamedTuple

from fastapi import HTTPException, Request
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import ClientDisconnect

from omegaplan.errors import Unavailable, UsageError

MEBIBYTE = 1 << 20
SUFFIXES = {
    "application/json": ".json",
    "application/jsonl": ".jsonl",
    "application/x-ndjson": ".jsonl",
    "text/csv": ".csv",
    "text/tab-separated-values": ".tsv",
}
_LONGEST_NAME_BYTES = 200
Fields = list[tuple[str, str]]


class Upload(NamedTuple):
    """`path` lasts as long as the request, and must show nowhere. `fields` are the query's and the form's."""

    path: Path
    fields: Fields

    @property
    def name(self) -> str:
        return self.path.name


class _WholeForm(MultiPartParser):
    """The parser itself takes a form that breaks off for a shorter one."""

    is_whole = False

    def on_end(self) -> None:
        self.is_whole = True


@asynccontextmanager
async def received(request: Request) -> AsyncIterator[Upload]:
    kind = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    chunks = _chunks(request, request.app.state.max_upload * MEBIBYTE, "split it, or raise --max-upload")
    fields = [field for field in request.query_params.multi_items() if field[0] != "filename"]
    given_name = request.query_params.get("filename")
    with TemporaryDirectory(prefix="omegaplan-upload-") as folder:
        try:
            if kind == "multipart/form-data":
                file, more = await _form(request, chunks)
                path = Path(folder, plain_name(given_name or file.filename or "", ""))
                await run_in_threadpool(_copy, file.file, path)
                fields += more
            else:
                path = Path(folder, plain_name(given_name or "", SUFFIXES.get(kind, "")))
                with path.open("xb") as stream:
                    async for chunk in chunks:
                        await run_in_threadpool(stream.write, chunk)
        except OSError as error:
            raise Unavailable(f"the server cannot hold the upload: {error.strerror}; try later") from None
        yield Upload(path, fields)


async def small_body(request: Request) -> bytes:
    return b"".join([chunk async for chunk in _chunks(request, MEBIBYTE, "send less")])


def plain_name(given: str, usual_suffix: str) -> str:
    """A file's own name, whatever folders a client put before it."""
    last = given.replace("\\", "/").rpartition("/")[2]
    name = Path("".join(letter if letter.isprintable() else " " for letter in last).strip())
    if not name.name.strip("."):
        return f"upload{usual_suffix}"
    stem = name.stem.encode()[:_LONGEST_NAME_BYTES].decode(errors="ignore")
    return stem + name.suffix[:10]


async def _chunks(request: Request, limit: int, remedy: str) -> AsyncGenerator[bytes, None]:
    too_large = HTTPException(413, f"the request is over the limit of {limit // MEBIBYTE:,} MiB; {remedy}")
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    size = 0
    try:
        async for chunk in request.stream():
            if (size := size + len(chunk)) > limit:
                raise too_large
            yield chunk
    except ClientDisconnect:
        raise UsageError("the upload broke off; send it again") from None


async def _form(request: Request, chunks: AsyncGenerator[bytes, None]) -> tuple[UploadFile, Fields]:
    parser = _WholeForm(request.headers, chunks, max_files=1)
    try:
        form = await parser.parse()
    except (MultiPartException, ValueError) as error:
        reason = getattr(error, "message", "It is not multipart data.")
        raise UsageError(f"the form cannot be read ({reason}); send one file, and options as text") from None
    files = [value for _, value in form.multi_items() if isinstance(value, UploadFile)]
    if not parser.is_whole:
        await form.close()
        raise UsageError("the upload broke off; send it again")
    if not files:
        raise UsageError("the form holds no file; attach one, as curl's -F file=@jobs.csv does")
    return files[0], [(name, value) for name, value in form.multi_items() if isinstance(value, str)]


def _copy(source: IO[bytes], path: Path) -> None:
    with source, path.open("xb") as stream:
        shutil.copyfileobj(source, stream)

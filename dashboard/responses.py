"""JSON answers from the same records that Python callers get, and their OpenAPI schemas."""

from typing import Any

import msgspec
from fastapi import FastAPI, Response
from msgspec import Struct

_REFERENCE = "#/components/schemas/{name}"
_described: list[Any] = []


class Problem(Struct):
    """Why a request was refused, and what to do."""

    detail: str


def json_response(value: Any, status: int = 200) -> Response:
    return Response(msgspec.json.encode(value), status, media_type="application/json")


def answers(kind: Any, status: int = 200) -> dict[int | str, dict[str, Any]]:
    """A route's `responses`: `kind` when all is well, and a Problem otherwise."""
    _described.append(kind)
    schemas, _ = msgspec.json.schema_components([kind, Problem], ref_template=_REFERENCE)
    success, problem = ({"content": {"application/json": {"schema": schema}}} for schema in schemas)
    return {status: success, "4XX": problem | {"description": "Refused"}}


def add_schemas(app: FastAPI) -> None:
    """Kind by kind, as in `answers`, since a struct's name there depends on its neighbours'."""
    for kind in _described:
        _, schemas = msgspec.json.schema_components([kind, Problem], ref_template=_REFERENCE)
        app.openapi().setdefault("components", {}).setdefault("schemas", {}).update(schemas)

"""The options of `submit` that a request may give. None of them names a path, so `learning` is not here."""

from typing import Any, TypeVar

from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, ValidationError

from dashboard.uploads import Fields
from omegaplan.errors import UsageError, suggest
from producer.reading import ReadOptions
from producer.reading.typed_options import typed_options
from storage.omegas import OmegaPolicy


class Reading(BaseModel):
    """How to read the file, and what overrides it. Each is the command's option of that name."""

    objective: str | None = None
    weights: str | None = None
    earliness_cost: float | None = None
    tardiness_cost: float | None = None
    due_date_cost: float | None = None
    window_cost: float | None = None
    schedule_weight: float | None = None
    resource_weight: float | None = None
    truncation: float | None = None
    setup_rate: float | None = None
    experience: float | None = None
    move_cost: float | None = None
    name: str | None = None
    default: list[str] = []
    start: str | None = None
    timezone: str | None = None
    shifts: list[str] = []
    holidays: list[str] = []
    machines: str | None = None
    changeovers: str | None = None
    effort: float | None = None
    priorities: str | None = None
    priority_one: str | None = None
    per_unit: bool = False
    orders: bool = False
    column: list[str] = []
    attribute: list[str] = []
    header: str | None = None
    sheet: list[str] = []
    layout: str | None = None
    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    time_unit: str | None = None
    clock: str | None = None
    date_order: str | None = None
    input_format: str | None = None

    def read_options(self) -> ReadOptions:
        return typed_options(self.model_dump(include=set(Reading.model_fields), exclude_defaults=True))


class Submission(Reading):
    key: str | None = None
    tag: list[str] = []
    strict: bool = False
    omega: OmegaPolicy = "auto"
    time_limit: float | None = None
    previous: str | None = None
    freeze: int = 0
    carry_experience: bool = False


Options = TypeVar("Options", bound=Reading)


def parse_options(kind: type[Options], fields: Fields) -> Options:
    """An empty value is no value, since a form sends its empty fields too."""
    given: dict[str, Any] = {}
    for written, value in fields:
        name = written.replace("-", "_")
        if name == "learning":
            raise UsageError(
                "learning would name a file on the server; give default=learning_curve=0.8 and truncation"
            )
        if name not in kind.model_fields:
            raise UsageError(f"there is no option {written[:60]}; {suggest(name, kind.model_fields)}")
        if value and kind.model_fields[name].default == []:
            given.setdefault(name, []).append(value)
        elif value and given.setdefault(name, value) != value:
            raise UsageError(f"{name} is given twice; keep one of the two")
    try:
        return kind.model_validate(given)
    except ValidationError as error:
        raise RequestValidationError(error.errors()) from None


def described(kind: type[Reading]) -> dict[str, Any]:
    """For OpenAPI, which cannot see the parameters of a route that reads its own body."""
    schemas = kind.model_json_schema()["properties"] | {"filename": {"type": "string"}}
    file = {"type": "string", "format": "binary"}
    form = {"type": "object", "properties": {"file": file}, "required": ["file"]}
    bodies = ("application/json", "application/jsonl", "text/csv", "application/octet-stream")
    content = {body: {"schema": file} for body in bodies} | {"multipart/form-data": {"schema": form}}
    return {
        "parameters": [{"name": name, "in": "query", "schema": schema} for name, schema in schemas.items()],
        "requestBody": {"required": True, "content": content},
    }

"""What requests carry."""

from collections.abc import Collection
from typing import Annotated, Any, Literal, NamedTuple

from fastapi import Depends, Query, Request
from pydantic import BeforeValidator

from omegaplan.errors import UsageError, suggest
from storage.history import Sort
from storage.records import LARGEST_ID, RunStatus

MAX_PAGE_SIZE = 1_000
# A form sends its empty fields too.
_BLANK_IS_NONE = BeforeValidator(lambda value: value or None)


class ServiceUrls(NamedTuple):
    database: str
    broker: str | None


def _database(request: Request) -> str:
    return str(request.app.state.database)


def _urls(request: Request) -> ServiceUrls:
    return ServiceUrls(request.app.state.database, request.app.state.broker)


DatabaseUrl = Annotated[str, Depends(_database)]
Urls = Annotated[ServiceUrls, Depends(_urls)]
Limit = Annotated[int, Query(ge=1, le=MAX_PAGE_SIZE)]
Cursor = Annotated[int | None, Query(ge=0, le=LARGEST_ID, description="`next` of the page before")]
Text = Annotated[str | None, _BLANK_IS_NONE]
Cost = Annotated[float | None, _BLANK_IS_NONE]
ChartForm = Literal["svg", "png"]


def refuse_unknown(request: Request, known: Collection[str]) -> None:
    """A misspelt filter would otherwise list every run, and a misspelt limit would not hold."""
    for name in request.query_params:
        if name not in known:
            raise UsageError(f"there is no parameter {name}; {suggest(name, known)}")


def _history_query(
    request: Request,
    batch: Annotated[int | None, _BLANK_IS_NONE] = None,
    name: Text = None,
    search: Text = None,
    tag: Text = None,
    plan: Text = None,
    status: Annotated[RunStatus | None, _BLANK_IS_NONE] = None,
    objective: Text = None,
    since: Text = None,
    until: Text = None,
    min_cost: Cost = None,
    max_cost: Cost = None,
    sort: Sort = "newest",
    limit: Limit = 50,
    after: Cursor = None,
) -> dict[str, Any]:
    query = {parameter: value for parameter, value in locals().items() if parameter != "request"}
    refuse_unknown(request, query)
    return {parameter: value for parameter, value in query.items() if value is not None}


HistoryQuery = Annotated[dict[str, Any], Depends(_history_query)]

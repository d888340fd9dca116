"""Health and Prometheus metrics."""

from fastapi import APIRouter, Response
from prometheus_client import CollectorRegistry, Gauge, generate_latest

from dashboard.parameters import DatabaseUrl
from dashboard.responses import answers, json_response
from omegaplan.errors import Unavailable
from storage.fleet import current_load
from storage.plans import list_plans
from storage.schema import connect, identity

router = APIRouter()


@router.get("/healthz", responses=answers(dict[str, str]))
def health(database: DatabaseUrl) -> Response:
    """200 while the database answers, and 503 otherwise. It needs no token, so it gives no details."""
    try:
        identity(connect(database))
    except Unavailable:
        return json_response({"status": "the database is unavailable"}, 503)
    return json_response({"status": "ok"})


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
def metrics(database: DatabaseUrl) -> Response:
    store, registry = connect(database), CollectorRegistry()
    load = current_load(store)
    for name, meaning, value in (
        ("oldest_chunk_age_seconds", "Age of the oldest unfinished chunk.", load.oldest_chunk_seconds),
        ("live_workers", "Workers seen in the last ten seconds.", load.workers),
        ("live_processes", "Pool processes of the live workers.", load.processes),
    ):
        Gauge(f"omegaplan_{name}", meaning, registry=registry).set(value)
    for name, meaning, label, values in (
        (
            "backlog_chunks",
            "Unfinished chunks.",
            "state",
            {"queued": load.queued_chunks, "leased": load.leased_chunks},
        ),
        ("runs", "Stored runs.", "status", load.runs),
        (
            "plan_stale",
            "1 if a plan's schedule is out of date.",
            "plan",
            {plan.name: plan.stale for plan in list_plans(store)},
        ),
    ):
        gauge = Gauge(f"omegaplan_{name}", meaning, [label], registry=registry)
        for key, count in values.items():
            gauge.labels(key).set(count)
    return Response(generate_latest(registry), media_type="text/plain; version=0.0.4")

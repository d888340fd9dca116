"""The HTTP API and the pages, from a real server."""

import io
import json
from urllib.parse import quote

import numpy as np
import pytest
from msgspec import to_builtins
from prometheus_client.parser import text_string_to_metric_families

import results
from tests.results.archive import HOSTILE, RUNS
from tests.support.backends import on_postgresql, on_sqlite
from tests.support.samples import small

PAGES = [
    *(
        "/",
        "/batches/1",
        "/batches/4",
        "/runs",
        "/runs?search=script&status=&min_cost=",
        "/runs/5",
        "/runs/4",
    ),
    *("/runs/11?start=200", "/compare", "/compare?a=1&b=5", "/compare/batches?a=1&b=2"),
    *("/plans", "/plans/nightly", "/jobs/lid?name=shop", "/new", "/what-if/5", "/sign-in"),
]


@pytest.mark.usefixtures("_configured")
def test_the_api_gives_what_the_python_functions_give(client):
    for path, value in {
        "/api/batches/1": results.status(1),
        "/api/batches?limit=2": {"batches": results.batches(limit=2), "next": 5},
        "/api/batches/4/sweep": results.sweep_table(4),
        "/api/runs?tag=monday&sort=cost&limit=2": results.history(tag="monday", sort="cost", limit=2),
        "/api/runs/shop": results.show(6).to_dict(),
        f"/api/runs/{quote(HOSTILE)}/instance": results.instance(5).to_dict(),
        "/api/jobs/lid?name=shop": results.job_history("lid", name="shop"),
        "/api/compare?a=1&b=shop": results.compare(1, 6),
        "/api/compare/batches?a=1&b=2": results.compare_batches(1, 2),
        "/api/plans": results.plans(),
    }.items():
        assert client.get(path).json() == json.loads(json.dumps(to_builtins(value))), path


@pytest.mark.usefixtures("_configured")
def test_omega_is_served_whole_or_in_slices(client):
    omega, path = results.omega(RUNS["wide"]), f"/api/runs/{RUNS['wide']}/omega"
    np.testing.assert_array_equal(np.load(io.BytesIO(client.get(f"{path}?format=npy").content)), omega)
    assert client.get(f"{path}?rows=430:440&columns=:2").json()["omega"] == omega[430:440, :2].tolist()
    assert client.get("/api/runs/5/omega").json()["omega"][1][:2] == [None, None]
    as_csv = np.loadtxt(io.StringIO(client.get("/api/runs/5/omega?format=csv").text), delimiter=",")
    np.testing.assert_array_equal(as_csv, results.omega(5))


@pytest.mark.parametrize(
    ("path", "status", "reason"),
    [
        ("/api/batches/999", 404, "no batch 999"),
        ("/api/batches/" + "9" * 30, 404, "no batch"),
        ("/api/batches/x", 404, "batch"),
        ("/api/runs/ghost%00", 404, "no run"),
        ("/api/runs/4/omega", 404, "no valid instance"),
        ("/api/runs?limit=1001", 422, "limit"),
        ("/api/runs?since=monday", 400, "not a date"),
        ("/api/runs?nme=shop", 400, "did you mean name"),
        ("/api/runs?min_cost=nan", 400, "NaN"),
        ("/api/runs/1/omega?rows=7:9", 400, "within 0:3"),
        ("/api/compare?a=1", 422, "b: "),
        ("/api/charts/pie?a=1", 400, "not a kind of chart"),
        ("/api/runs/1/export?start=today&time_unit=h", 400, "not a start"),
        ("/runs/%3Cscript%3E", 404, "&lt;script&gt;"),
    ],
)
def test_a_bad_request_gets_its_reason(client, path, status, reason):
    response = client.get(path)
    assert (response.status_code, reason in response.text) == (status, True), response.text


def test_pages_escape_text_and_load_nothing_from_elsewhere(client):
    for path in PAGES:
        response = client.get(path)
        assert response.status_code == 200, path
        assert not any(markup in response.text for markup in ("<script>", "<b>", "<r>", '="http', '="//')), (
            path
        )
        assert response.headers["Content-Security-Policy"].startswith("default-src 'self'")
    assert "&lt;script&gt;" in client.get("/runs/5").text


def test_the_service_is_read_only(client):
    assert client.post("/api/batches").status_code == client.delete("/api/runs/1").status_code == 405


def test_every_reference_in_the_openapi_document_resolves(client):
    response = client.get("/openapi.json")
    named = {part.partition('"')[0] for part in response.text.split("#/components/schemas/")[1:]}
    assert {"Batch", "Comparison", "ScheduledJob"} <= named <= set(response.json()["components"]["schemas"])


def test_on_loopback_another_host_name_is_refused(client):
    assert client.get("/", headers={"Host": "planner.example"}).status_code == 400
    assert client.get("/", headers={"Host": "localhost:8000"}).status_code == 200


@on_sqlite
def test_another_address_needs_a_token_and_a_token_is_checked(site):
    assert "needs a token" in site.run("serve", "--host", "0.0.0.0", status=2).stderr
    with site.serve(OMEGAPLAN_TOKEN="open sesame") as client:
        assert client.get("/healthz").json() == {"status": "ok"}
        assert client.get("/api/runs").status_code == client.get("/", auth=("", "wrong")).status_code == 401
        assert client.get("/api/runs", headers={"Authorization": "Bearer open sesame"}).status_code == 200
        assert "No batches yet" in client.get("/", auth=("anyone", "open sesame")).text


def test_metrics_count_the_backlog_and_reading_does_not_wait_for_a_writer(site):
    site.submit(small(2, waits=0))
    site.worker()
    site.wait_at_gate()
    site.submit(small(3))
    with site.serve() as client, site.store.write() as connection:
        connection.exec_driver_sql("UPDATE batches SET solved = 1")
        families = text_string_to_metric_families(client.get("/metrics").text)
        connection.rollback()
    values = {(one.name, *one.labels.values()): one.value for family in families for one in family.samples}
    assert values["omegaplan_backlog_chunks", "queued"] == values["omegaplan_backlog_chunks", "leased"] == 1
    assert (values["omegaplan_runs", "pending"], values["omegaplan_live_workers",]) == (5, 1)
    assert values["omegaplan_oldest_chunk_age_seconds",] > 0


@on_postgresql
def test_health_follows_the_database(site, postgres):
    with site.serve() as client:
        postgres.crash()
        try:
            assert client.get("/healthz").status_code == client.get("/api/runs").status_code == 503
        finally:
            postgres.start()
        assert client.get("/healthz").status_code == 200

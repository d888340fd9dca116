"""A what-if over HTTP."""

import results
from dashboard.zones import server_zone, zone_name
from tests.dashboard.orders import submit_orders
from tests.support.backends import on_sqlite
from tests.support.in_process import solve_queued
from tests.support.samples import fixed

SHOP = fixed("shop", lid=5, box=2)
pytestmark = on_sqlite


def test_a_what_if_changes_jobs_and_settings_and_the_first_run_stays_current(site, writer):
    submit_orders(writer, objective="makespan", attribute="Release date")
    changes = {"jobs": {"SO-2": {"pinned_position": 1, "due_date": None}}, "settings": {"holidays": None}}
    assert writer.post("/api/runs/1/what-if", json=changes).status_code == 202
    solve_queued(site)
    first = writer.get("/api/runs/2").json()["jobs"][0]
    assert (first["id"], "due_date" in first) == ("SO-2", False)
    assert "holidays" not in writer.get("/api/runs/2/instance").json()["calendar"]
    assert writer.get("/api/runs/one_line").json()["run"] == 1
    for changes, reason in [
        ({}, "nothing is changed"),
        ({"job": {}}, "write them like"),
        ({"jobs": {"SO-9": {"weight": 1}}}, "no job SO-9"),
        ({"jobs": {"SO-1": {"pinned_position": 7}}}, "pinned_position"),
        ({"settings": {"learning": "fit.json"}}, "learning"),
        ({"settings": {"start": None}}, "give another start"),
        ({"settings": {"machines": "{"}}, "machines"),
    ]:
        answer = writer.post("/api/runs/1/what-if", json=changes)
        assert (answer.status_code, reason in answer.text) == (400, True), answer.text


def test_in_a_what_if_machines_keep_their_details(site, writer):
    jobs = [{"id": "lid", "base_time": 4, "machines": {"A": 1.5, "B": 1}}]
    writer.post("/api/batches", json={"machines": [{"name": "A", "speed": 2}, {"name": "B"}], "jobs": jobs})
    for machines, expected in [(3, ["A", "B", "M3"]), ("C, A", ["C", "A"])]:
        changes = {"jobs": {"lid": {"machines": "A"}}, "settings": {"machines": machines}}
        batch = writer.post("/api/runs/1/what-if", json=changes).json()["batch"]
        instance = results.instance(batch, database=site.database)
        speeds = {machine.name: machine.speed for machine in instance.settings.machines}
        assert (list(speeds), speeds["A"], instance.jobs[0].machines) == (expected, 2, {"A": 1.5})


def test_a_what_if_takes_machines_and_the_zone_away(site, writer):
    def tried(**settings):
        answer = writer.post("/api/runs/1/what-if", json={"settings": settings})
        return (
            writer.get(f"/api/runs/{answer.json()['batch']}/instance").json()
            if answer.is_success
            else answer.text
        )

    jobs = [
        {"id": "lid", "base_time": 4, "machines": {"A": 1.5, "B": 1}},
        {"id": "box", "base_time": 2, "machines": ["A", "C"]},
    ]
    writer.post(
        "/api/batches?start=2026-12-21&timezone=Asia/Tokyo", json={"machines": ["A", "B", "C"], "jobs": jobs}
    )
    assert [job["machines"] for job in tried(machines=1)["jobs"]] == [{"A": 1.5}, ["A"]]
    assert [job["machines"] for job in tried(machines="B, C")["jobs"]] == [{"B": 1}, ["C"]]
    assert "job box" in tried(machines="B")
    alone = tried(machines=None)
    assert (alone.get("machines", 1), ["machines" in job for job in alone["jobs"]]) == (1, [False, False])
    assert tried(timezone=None)["calendar"] == {"timezone": zone_name(server_zone())}


def test_a_what_if_refuses_shifts_that_would_do_nothing(writer):
    writer.post("/api/batches", json=SHOP)
    settings = {"shifts": ["Mon-Fri 06:00-14:00"]}
    assert "give a start too" in writer.post("/api/runs/1/what-if", json={"settings": settings}).text
    assert writer.post(
        "/api/runs/1/what-if", json={"settings": settings | {"start": "2026-12-21"}}
    ).is_success

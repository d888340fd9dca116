"""Submitting and steering over HTTP."""

import json
import socket
import tempfile

import pytest
from typer.main import get_command

import producer
import results
from cli.main import build_app
from dashboard.submit_options import Submission
from dashboard.uploads import plain_name
from tests.dashboard.orders import ONE_LINE, TOKEN, submit_orders
from tests.support.backends import on_sqlite
from tests.support.in_process import solve_queued
from tests.support.samples import fixed
from tests.support.waiting import PATIENCE, wait_until

SHOP = fixed("shop", lid=5, box=2)


def test_a_body_or_a_form_is_stored_queued_and_solved(site, writer):
    lines = "".join(json.dumps(each) + "\n" for each in (SHOP, fixed("bad", lid=-1)))
    answers = [
        writer.post("/api/batches?objective=makespan&tag=a&tag=b", json=SHOP),
        writer.post("/api/batches?time-limit=60", content=lines),
        writer.post("/api/batches?column=base_time=Size&filename=week.csv", content="id,Size\nlid,5\nbox,2"),
        writer.post("/api/batches", files={"file": ("list.xlsx", writer.get("/api/template").content)}),
    ]
    assert [answer.status_code for answer in answers] == [202] * 4
    solve_queued(site)
    batches = [writer.get(answer.headers["Location"]).json() for answer in answers]
    assert [(each["source"], each["solved"], each["failed"]) for each in batches] == [
        ("upload.json", 1, 0),
        ("upload", 1, 1),
        ("week.csv", 1, 0),
        ("list.xlsx", 1, 0),
    ]
    assert batches[0]["tags"] == ["a", "b"]
    assert [writer.get(f"/api/runs/{run}").json()["total_cost"] for run in (1, 2, "week")] == [7, 9, 9]
    assert writer.get("/api/runs/3").json()["error"].startswith("upload, line 2")


@on_sqlite
def test_a_key_gives_the_first_batch_again_and_409_for_other_content(writer):
    def send(instance):
        return writer.post("/api/batches", json=instance, headers={"Idempotency-Key": "monday"})

    assert [send(SHOP).json()["batch"], send(SHOP).json()["batch"]] == [1, 1]
    assert writer.post("/api/batches?key=monday", json=SHOP).json()["batch"] == 1
    assert send(fixed("shop", lid=6)).status_code == 409


def test_http_takes_every_option_of_submit_that_names_no_path():
    command = get_command(build_app()).commands["submit"]
    options = {each.opts[0].removeprefix("--").replace("-", "_") for each in command.params}
    assert options - set(Submission.model_fields) == {"files", "wait", "json", "learning"}


@on_sqlite
def test_a_bad_submission_gets_its_reason_and_stores_nothing(site, writer, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(folder := tmp_path / "uploads"))
    folder.mkdir()
    form = {"Content-Type": "multipart/form-data; boundary=x"}
    part = '--x\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\nid,time\nlid,5\r\n'
    for query, request, status, reason in [
        (f"learning={ONE_LINE}", {"json": SHOP}, 400, "a file on the server"),
        ("", {"data": {"learning": "fit.json"}, "files": {"file": b"id,time\na,1"}}, 400, "on the server"),
        ("", {"data": {"file": str(ONE_LINE)}, "files": {"other": b""}}, 400, "no option file"),
        ("strict=true", {"json": str(ONE_LINE)}, 400, "upload.json"),
        ("objectiv=makespan", {"json": SHOP}, 400, "did you mean objective"),
        ("effort=1&effort=2", {"json": SHOP}, 400, "given twice"),
        ("freeze=x", {"json": SHOP}, 422, "freeze"),
        ("strict=true", {"json": fixed("bad", lid=-1)}, 400, "is negative"),
        ("", {"content": b""}, 400, "upload: it is empty"),
        ("", {"content": b"PK\x03\x04 cut off"}, 400, "upload: "),
        ("", {"content": part + "--x\r\nContent-Dis", "headers": form}, 400, "broke off"),
        ("", {"content": part * 2 + "--x--", "headers": form}, 400, "send one file"),
        ("", {"content": "no form", "headers": form}, 400, "cannot be read"),
        ("", {"content": b" " * (2**20 + 1)}, 413, "limit of 1 MiB"),
        ("", {"content": iter([b" " * 2**19] * 3)}, 413, "limit of 1 MiB"),
    ]:
        answer = writer.post(f"/api/batches?{query}", **request)
        assert (answer.status_code, reason in answer.text) == (status, True), answer.text
        assert str(folder) not in answer.text
    assert site.sql("SELECT id FROM batches") == list(folder.iterdir()) == []


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ("../../jobs.csv", "jobs.csv"),
        ("C:\\lists\\jobs.csv", "jobs.csv"),
        ("..", "upload"),
        ("lists/", "upload"),
        ("a\0b\n.csv", "a b .csv"),
        ("ä" * 300 + ".xlsx", "ä" * 100 + ".xlsx"),
    ],
)
def test_a_file_name_is_only_a_name(given, name):
    assert plain_name(given, "") == name


@on_sqlite
def test_a_large_upload_is_refused_before_it_is_sent_and_a_broken_one_stores_nothing(site):
    (folder := site.folder / "uploads").mkdir()
    with site.serve("--writable", OMEGAPLAN_TOKEN=TOKEN, TMPDIR=str(folder)) as client:

        def begin(length):
            connection = socket.create_connection(("127.0.0.1", client.base_url.port), PATIENCE)
            head = f"Host: localhost\r\nAuthorization: Bearer {TOKEN}\r\nContent-Length: {length}"
            connection.sendall(f"POST /api/batches HTTP/1.1\r\n{head}\r\n\r\n{json.dumps(SHOP)}\n".encode())
            return connection

        with begin(10**12) as connection:
            assert connection.recv(100).startswith(b"HTTP/1.1 413")
        with begin(10**6):
            wait_until(lambda: list(folder.iterdir()), "the upload has begun")
        wait_until(lambda: not list(folder.iterdir()), "the upload is dropped")
    assert site.sql("SELECT id FROM batches") == []
    assert TOKEN not in site.logs()
    assert "ERROR" not in site.logs()


@on_sqlite
def test_check_gives_each_error_its_cell_and_stores_nothing(site, writer):
    findings = writer.post("/api/check?filename=a.csv", content="id,time\nlid,5\nbox,soon").json()
    [problem] = findings["problems"]
    assert (problem["source"], problem["rows"], problem["column"]) == ("a.csv", [3], "B")
    assert site.sql("SELECT id FROM batches") == []


@on_sqlite
def test_cancel_retry_and_delete(site, writer):
    writer.post("/api/batches", json=[SHOP, fixed("other", lid=1)])
    assert writer.post("/api/batches/1/cancel").json()["cancelled"] == 2
    assert writer.post("/api/batches/1/retry?time_limit=60").json()["pending"] == 2
    solve_queued(site)
    assert writer.delete("/api/runs/other").json()["run"] == 2
    assert writer.delete("/api/batches/1").json()["runs"] == 1
    assert writer.delete("/api/batches/1").status_code == 404


@on_sqlite
def test_a_plan_is_fired_paused_and_resumed(site, writer):
    producer.add_plan("a/b", site.write_settled("shop.jsonl", [SHOP]), "0 2 * * *", database=site.database)
    assert writer.post("/api/plans/a%2Fb/pause").json()["state"] == "paused"
    assert writer.post("/api/plans/a%2Fb/run").json()["plan"] == "a/b"
    assert writer.post("/api/plans/a%2Fb/resume").json()["state"] == "active"


@on_sqlite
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
        ({"settings": {"start": None}}, "cannot take start away"),
        ({"settings": {"machines": "{"}}, "machines"),
    ]:
        answer = writer.post("/api/runs/1/what-if", json=changes)
        assert (answer.status_code, reason in answer.text) == (400, True), answer.text


@on_sqlite
def test_in_a_what_if_machines_keep_their_details(site, writer):
    jobs = [{"id": "lid", "base_time": 4, "machines": {"A": 1.5, "B": 1}}]
    writer.post("/api/batches", json={"machines": [{"name": "A", "speed": 2}, {"name": "B"}], "jobs": jobs})
    for machines, expected in [(3, ["A", "B", "M3"]), ("C, A", ["C", "A"])]:
        changes = {"jobs": {"lid": {"machines": "A"}}, "settings": {"machines": machines}}
        batch = writer.post("/api/runs/1/what-if", json=changes).json()["batch"]
        instance = results.instance(batch, database=site.database)
        speeds = {machine.name: machine.speed for machine in instance.settings.machines}
        assert (list(speeds), speeds["A"], instance.jobs[0].machines) == (expected, 2, {"A": 1.5})

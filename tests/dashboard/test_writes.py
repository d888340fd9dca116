"""Submitting and steering over HTTP."""

import json
import socket
import tempfile

import pytest
from typer.main import get_command

import producer
from cli.main import build_app
from dashboard.submit_options import Submission
from dashboard.uploads import plain_name
from tests.dashboard.orders import ONE_LINE, TOKEN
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
def test_the_submitter_gets_the_notes_on_its_own_submission(site, writer):
    assert writer.post("/api/batches?filename=a.csv", content="id,time,Colour\nlid,5,red").json()[
        "notes"
    ] == ["a.csv: Colour is carried along and not optimised"]
    assert writer.post("/api/batches", json=SHOP).json()["notes"] == []
    solve_queued(site)
    [note] = writer.post("/api/batches?previous=shop", json=fixed("shop", bin=1)).json()["notes"]
    assert "no job id in common with run 2" in note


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
    assert "did you mean time_limit" in writer.post("/api/batches/1/retry?time-limit=60").text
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

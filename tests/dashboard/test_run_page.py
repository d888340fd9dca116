"""What a run's page and its chart are given."""

import re
from datetime import datetime

import pytest

import omegaplan
import producer
from dashboard.job_table import TableQuery, job_table
from dashboard.timeline import timeline_of
from tests.dashboard.orders import ONE_LINE, OPTIONS, submit_orders
from tests.support.backends import on_sqlite
from tests.support.in_process import solve_queued


def berlin(day_and_time):
    return datetime.fromisoformat(f"2026-12-{day_and_time}+01:00").timestamp()


def test_the_timeline_is_in_real_time_with_the_breaks():
    options = producer.ReadOptions(
        overrides=OPTIONS | {"objective": "total_completion"}, attributes=("Release date",)
    )
    timeline = timeline_of(omegaplan.solve(*producer.read([ONE_LINE], options)))
    assert (timeline.zone, timeline.id[:3]) == ("Europe/Berlin", ["SO-4", "SO-2", "SO-6"])
    assert (timeline.start[2], timeline.completion[2]) == (berlin("21 11:00"), berlin("22 07:00"))
    assert timeline.due[2] == berlin("23 23:59:59")
    assert timeline.breaks[2] == (berlin("23 14:00"), berlin("28 06:00"))


def test_a_job_that_takes_no_time_does_not_end_before_the_weekend():
    calendar = {"timezone": "Europe/Berlin", "shifts": [OPTIONS["shifts"]]}
    schedule = omegaplan.solve({"start": OPTIONS["start"], "calendar": calendar, "jobs": [{"base_time": 0}]})
    assert timeline_of(schedule).completion == [berlin("21 06:00")]


def test_a_setup_follows_the_previous_job_of_its_own_machine():
    jobs = [{"base_time": 2, "setup_time": 1, "machines": ["M1"]}, {"base_time": 3, "machines": ["M2"]}]
    jobs += [{"base_time": 4, "setup_time": 2, "release_date": 10, "machines": ["M1"]}]
    schedule = omegaplan.evaluate({"machines": 3, "jobs": jobs}, {"M1": ["J1", "J3"], "M2": ["J2"]})
    timeline = timeline_of(schedule)
    assert (timeline.machines, timeline.id, timeline.lane) == (
        ["M1", "M2", "M3"],
        ["J2", "J1", "J3"],
        [1, 0, 0],
    )
    assert (timeline.setup_start[2], timeline.setup_end[2], timeline.start[2]) == (3, 5, 10)


@pytest.mark.parametrize(
    ("query", "ids"),
    [
        (TableQuery(sort="id"), ["a2", "a10", "b"]),
        (TableQuery(sort="-due_date"), ["a10", "a2", "b"]),
        (TableQuery(sort="attribute:for"), ["a2", "a10", "b"]),
        (TableQuery(find="MILL"), ["a10"]),
        (TableQuery(late=True), ["a2"]),
        (TableQuery(start=2), ["a2"]),
    ],
)
def test_the_table_sorts_and_filters(query, ids):
    jobs = [
        {"id": "b", "base_time": 1},
        {"id": "a10", "base_time": 2, "due_date": 9, "attributes": {"for": "Mill"}},
        {"id": "a2", "base_time": 3, "due_date": 1, "attributes": {"for": 7}},
    ]
    assert [job.id for job in job_table(omegaplan.solve({"jobs": jobs}), query).jobs] == ids


@pytest.mark.parametrize(
    "rising",
    [
        ["-3", "-1", "7.25", "7.5", "80", "1,200", "n/a"],
        ["0,125", "7,25", "7,5", "80", "1.200"],
        ["1.2.9", "1.2.10"],
    ],
)
def test_carried_numbers_sort_by_their_values(rising):
    jobs = [{"base_time": 1, "attributes": {"kg": cell}} for cell in reversed(rising)]
    table = job_table(omegaplan.solve({"jobs": jobs}), TableQuery(sort="attribute:kg"))
    assert [job.attributes["kg"] for job in table.jobs] == rising


@on_sqlite
def test_pages_give_machines_dates_lateness_and_why_there_is_no_omega(site, writer):
    for machines in (1, 2):
        submit_orders(writer, objective="total_completion", attribute="Release date", machines=machines)
    solve_queued(site)

    def words(path):
        return " ".join(re.sub(r"<.*?>", " ", writer.get(path).text, flags=re.DOTALL).split())

    assert "This run has no Ω: on several machines" in words("/runs/2")
    assert "M1 1 SO-4 Mon 2026-12-21 06:00" in words("/runs/1")
    assert "on several machines" in writer.get("/api/runs/2/omega").json()["detail"]
    for text in ("Late jobs 2 → 2", "both optimal", "Changed machine", "Now done"):
        assert text in words("/compare?a=1&b=2")
    assert words("/runs").count(" optimal") == 2
    assert "Times are in Europe/Berlin" in words("/jobs/SO-4?name=one_line")

    site.sql(
        "UPDATE runs SET method = 'search', lower_bound = 0.9 * total_cost, cut_short = true WHERE id = 2"
    )
    for path in ("/runs/2", "/runs", "/batches/2", "/compare?a=1&b=2", "/compare/batches?a=1&b=2"):
        assert "gap at most 10%" in words(path), path
    assert "The time limit cut the search short" in words("/runs/2")

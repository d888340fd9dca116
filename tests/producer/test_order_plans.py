"""Plans and replans of lists with machines and dates."""

from datetime import UTC, datetime

import pytest

import producer
import results
from omegaplan import NotFound
from producer import ReadOptions
from producer.keys import KeyTaken
from producer.scheduler import fire_due_plans
from tests.producer.test_plans import add_plan, october
from tests.support.backends import on_sqlite
from tests.support.in_process import solve_queued
from tests.support.samples import fixed
from worker.dispatch import Broker

pytestmark = on_sqlite
SLOT = october(7, 0, 30)
JOBS = [
    {"id": "lid", "base_time": 2, "due_date": "2036-10-09T12:00"},
    {"id": "box", "base_time": 3, "due_date": 40},
]


def fired(site, instance, now=SLOT, **overrides):
    add_plan(
        site, site.write_settled("shop.jsonl", [instance]), SLOT, options=ReadOptions(overrides=overrides)
    )
    fire_due_plans(site.store, Broker(site.store, site.broker), now)
    solve_queued(site)
    return results.show(1, database=site.database).schedule


@pytest.mark.parametrize(
    ("in_file", "by_option", "fired_at", "first_start", "box_due"),
    [
        (None, None, SLOT, "07T02:30", "08T18:30"),
        (None, "now", october(7, 9, 15), "07T11:15", "09T03:15"),
        (None, "today", SLOT, "07T00:00", "08T16:00"),
        ("tomorrow 06:00", None, october(7, 23), "08T06:00", "09T22:00"),
        ("2036-10-06T08:00", None, SLOT, "07T02:30", "08T00:00"),
        (None, "2036-10-06T08:00", SLOT, "07T02:30", "08T00:00"),
        ("2036-10-08T08:00", None, SLOT, "08T08:00", "10T00:00"),
    ],
)
def test_where_a_night_starts(site, in_file, by_option, fired_at, first_start, box_due):
    schedule = fired(site, {"jobs": JOBS, "start": in_file}, fired_at, start=by_option)
    assert schedule.texts["start_at"][0] == f"2036-10-{first_start}:00+02:00"
    assert schedule.texts["due_date_at"] == ["2036-10-09T12:00:00+02:00", f"2036-10-{box_due}:00+02:00"]


def test_a_list_without_dates_gets_no_start(site):
    assert fired(site, fixed("shop", lid=2)).texts == {}


def test_a_replan_freezes_and_credits_each_machine(site):
    shop = {"machines": ["A", "B"], "move_cost": 0.01}
    site.submit(fixed("shop", a=1, b=2, c=3, d=4, e=5, f=6) | shop)
    solve_queued(site)
    monday = results.show(1, database=site.database).schedule.jobs
    lanes = {name: [job.id for job in monday if job.machine == name] for name in "AB"}
    left = {job: 9 - place for place, job in enumerate([*lanes["A"][2:], *lanes["B"]])}

    site.submit(fixed("shop", **left, new=0.1) | shop, previous="shop", freeze=1, carry_experience=True)
    solve_queued(site)
    tuesday = results.show(2, database=site.database).schedule.jobs
    assert {job.machine: job.id for job in tuesday if job.position == 1} == {
        "A": lanes["A"][2],
        "B": lanes["B"][0],
    }
    assert [
        machine.experience for machine in results.instance(2, database=site.database).settings.machines
    ] == [2, 0]


@pytest.mark.parametrize("how", ["option", "file", "sweep", "replan"])
def test_a_key_covers_the_word_now_and_not_its_moment(site, how):
    site.submit(fixed("before", lid=1))
    solve_queued(site)

    def submit(hour, word="now", jobs=JOBS):
        instance, overrides = (
            ({"jobs": jobs, "start": word}, {}) if how == "file" else ({"jobs": jobs}, {"start": word})
        )
        options = ReadOptions(overrides=overrides, now=datetime(2036, 10, 7, hour, tzinfo=UTC))
        if how == "sweep":
            return producer.sweep(instance, {"machines": [1, 2]}, options=options, key="k", **site.urls)
        return site.submit(instance, options=options, key="k", previous=1 if how == "replan" else None)

    assert submit(1).batch == submit(5).batch == 2
    for other in ({"word": "tomorrow"}, {"jobs": [JOBS[0] | {"due_date": "2036-10-10"}, JOBS[1]]}):
        with pytest.raises(KeyTaken):
            submit(1, **other)


def test_a_plans_name_in_place_of_a_runs_points_to_its_history(site):
    producer.add_plan("nightly", site.folder / "shop.jsonl", "0 2 * * *", database=site.database)
    with pytest.raises(NotFound, match="`omegaplan history --plan nightly` lists its runs"):
        results.show("nightly", database=site.database)

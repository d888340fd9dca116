"""What comes back from storage is what the solver gave."""

from operator import attrgetter

import pytest

import omegaplan
import producer
import results
from omegaplan import Instance
from storage import schedule_format
from storage.instance_format import pack_instance, unpack_instance
from tests.support.in_process import solve_queued
from tests.support.samples import DATED, LINES, fixed

SLOW_LINE = fixed("slow", lid=2, box=1) | {"machines": [{"name": "old", "speed": 0.5}]}


@pytest.mark.parametrize("given", [DATED, LINES, SLOW_LINE], ids=lambda given: given["name"])
def test_an_instance_comes_back_whole(given):
    instance = Instance(**given)
    restored = unpack_instance(instance.name, pack_instance(instance))
    assert (restored.settings, restored.jobs) == (instance.settings, instance.jobs)


def test_schedules_runs_and_the_view_agree_with_the_solver(site, monkeypatch):
    monkeypatch.setattr(schedule_format, "_BLOCK_JOBS", 2)
    instances = [DATED, LINES, SLOW_LINE, fixed("plain", lid=1)]
    site.submit(instances)
    solve_queued(site)

    shown = "position", "machine", "tardiness", "start_at", "completion_at", "due_date_at"
    for number, instance in enumerate(instances, 1):
        solved, stored = omegaplan.solve(instance), results.show(number, database=site.database)
        assert stored.schedule.to_dict() == solved.to_dict()
        assert (stored.schedule.frame, stored.schedule.texts) == (solved.frame, solved.texts)
        assert stored.run.optimal is solved.optimal
        assert stored.run.cut_short is False
        assert (stored.run.lower_bound, stored.run.gap) == (solved.lower_bound, solved.gap)
        query = f"SELECT job, {', '.join(shown)}, optimal, gap FROM scheduled_jobs WHERE run = {number}"
        assert site.sql(f"{query} ORDER BY start, machine") == [
            (job.id, *attrgetter(*shown)(job), solved.optimal, solved.gap) for job in solved.jobs
        ]
    runs = results.history(sort="oldest", database=site.database).runs
    assert [run.late_count for run in runs] == [1, 0, None, None]
    assert site.sql("SELECT DISTINCT run_id FROM omega_blocks ORDER BY run_id") == [(1,), (3,), (4,)]


def test_a_run_without_a_schedule_claims_nothing(site):
    producer.cancel(site.submit([DATED]), database=site.database)
    [run] = results.history(database=site.database)
    assert (run.optimal, run.lower_bound, run.gap, run.late_count) == (None,) * 4

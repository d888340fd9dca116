import pytest

import omegaplan
import producer
import results
from omegaplan import InvalidInstance, UsageError
from omegaplan.model.size_limits import MAX_NAME_LENGTH
from producer import ReadOptions
from storage.variant_names import is_what_if
from tests.support.backends import on_sqlite
from tests.support.in_process import invoke, solve_queued
from tests.support.samples import DATED, LINES

pytestmark = on_sqlite


@pytest.mark.parametrize("name", ["dated", "x" * MAX_NAME_LENGTH], ids=["short", "longest"])
def test_a_what_if_leaves_the_first_run_current(site, name):
    site.submit(DATED | {"name": name})
    changes = {"shed": {"pinned_position": 1}, "box": {"due_date": None}}
    producer.what_if(1, jobs=changes, **site.urls)
    producer.what_if(2, options=ReadOptions(overrides={"setup_rate": 0.5}), **site.urls)
    solve_queued(site)
    first, pinned, both = results.history(sort="oldest", database=site.database)
    assert results.show(name, database=site.database).run == first
    assert [(is_what_if(run), run.previous_run) for run in (first, pinned, both)] == [
        (False, None),
        (True, 1),
        (True, 2),
    ]
    assert both.name == pinned.name
    jobs = [job | changes.get(job["id"], {}) for job in DATED["jobs"]]
    assert both.total_cost == omegaplan.solve(DATED | {"jobs": jobs, "setup_rate": 0.5}).total_cost


def test_a_bad_what_if_stores_nothing(site):
    site.submit(DATED)
    with pytest.raises(UsageError, match="no job shedd; did you mean shed"):
        producer.what_if(1, jobs={"shedd": {"weight": 2}}, **site.urls)
    with pytest.raises(InvalidInstance, match=r"what-if of run 1, job shed.*pinned_position"):
        producer.what_if(1, jobs={"shed": {"pinned_position": 9}}, **site.urls)
    assert site.sql("SELECT count(*) FROM runs") == [(1,)]


def test_a_sweep_of_machines_keeps_the_shops_own(site):
    producer.sweep(LINES, {"machines": [1, 3, 4]}, **site.urls)
    solve_queued(site)
    schedules = [results.show(run, database=site.database).schedule for run in (1, 2, 3)]
    assert [one.frame.machines for one in schedules] == [("A",), ("A", "B", "idle"), ("A", "B", "idle", "M4")]
    assert schedules[0].total_cost > schedules[1].total_cost > schedules[2].total_cost
    assert schedules[1].total_cost == omegaplan.solve(LINES).total_cost


def test_a_sweep_takes_counts_and_texts_from_the_command_line(site):
    file = site.write("shop.jsonl", [DATED])
    grid = ["machines=2,3", "effort=0.5", "shifts=Mon-Fri 06:00-14:00,Mon-Sat 06:00-22:00"]
    assert invoke(site, "sweep", file, "--no-wait", *(f"--set={axis}" for axis in grid)).exit_code == 0
    last = results.show(4, database=site.database).run
    assert last.name == "dated [machines=3, effort=0.5, shifts=Mon-Sat 06:00-22:00]"
    settings = results.instance(last, database=site.database).settings
    assert (settings.machines, settings.effort, settings.calendar.shifts) == (
        3,
        0.5,
        ("Mon-Sat 06:00-22:00",),
    )


@pytest.mark.parametrize(
    "grid", [{"machines": [1.5]}, {"effort": [0]}, {"time_unit": ["h"]}, {"shifts": ["late"]}]
)
def test_a_bad_grid_is_refused_before_any_work(site, grid):
    with pytest.raises(omegaplan.OmegaplanError, match=next(iter(grid))):
        producer.sweep(DATED, grid, **site.urls)
    assert results.batches(database=site.database) == []

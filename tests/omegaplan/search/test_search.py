"""What a caller sees of the search."""

import numpy as np
import pytest

import omegaplan
import producer
from omegaplan.search.watch import Stopped, Watch
from omegaplan.solver import solve_all

[LONG] = producer.generate(1, 150, model="mixed", objective="total_tardiness", machines=2, families=3)


def test_an_instance_gets_the_same_schedule_under_any_name_and_in_any_batch():
    documents = list(producer.generate(3, 20, objective="total_tardiness"))
    alone = [omegaplan.solve(document | {"name": "x"}).jobs for document in documents]
    together = solve_all([omegaplan.Instance(**document) for document in documents[::-1]])
    assert [solution.schedule.jobs for solution in together] == alone[::-1]


def test_an_unproved_schedule_says_how_far_it_can_be():
    schedule = omegaplan.solve(LONG | {"effort": 0.02})
    assert (schedule.method, schedule.optimal, schedule.cut_short) == ("search", False, False)
    assert 0.3 * schedule.total_cost < schedule.lower_bound < schedule.total_cost
    assert schedule.gap == 1 - schedule.lower_bound / schedule.total_cost
    assert "gap at most" in schedule.headline()


def test_a_time_limit_keeps_the_best_schedule_and_says_so():
    schedule = omegaplan.solve(LONG | {"effort": 10_000}, time_limit=0.05)
    assert schedule.to_dict()["cut_short"]
    assert "cut short" in schedule.headline()
    assert len(schedule) == 150
    assert 0 <= schedule.lower_bound < schedule.total_cost


def test_a_watch_follows_a_search_and_stops_it():
    shares = []
    watch = Watch(should_stop=lambda: len(shares) > 10, on_progress=shares.append)
    with pytest.raises(Stopped):
        solve_all([omegaplan.Instance(**LONG, effort=10_000)], watch)
    assert shares == sorted(shares)
    assert 0 <= shares[0] < shares[-1] < 1


@pytest.mark.parametrize("objective", ["total_tardiness", "tardy_jobs", "max_tardiness", "makespan"])
@pytest.mark.parametrize("machines", [1, 2])
def test_among_equal_costs_the_earlier_due_date_goes_first(objective, machines):
    jobs = [{"id": due, "base_time": 1 + due % 3, "due_date": due} for due in (90, 70, 95, 60, 80, 75)]
    schedule = omegaplan.solve({"objective": objective, "machines": machines, "jobs": jobs})
    for machine in schedule.frame.machines:
        dates = [job.due_date for job in schedule.jobs if job.machine == machine]
        assert dates == sorted(dates)


def test_resource_is_bought_just_to_meet_the_date():
    job = {"base_time": 10, "compression": 2, "max_resource": 4, "resource_cost": 1, "due_date": 7}
    [scheduled] = omegaplan.solve({"objective": "total_tardiness", "jobs": [job]}).jobs
    assert (scheduled.resource, scheduled.completion, scheduled.tardiness) == (
        pytest.approx(1.5, abs=1e-14),
        7,
        0,
    )


def test_resource_that_only_breaks_even_is_not_bought():
    job = {"base_time": 10, "compression": 2, "max_resource": 4, "resource_cost": 2, "due_date": 0}
    assert omegaplan.solve({"objective": "total_tardiness", "jobs": [job]}).jobs[0].resource == 0


def test_a_job_that_ends_at_its_due_date_to_rounding_is_on_time():
    jobs = [{"base_time": 0.1, "due_date": 0.3}, {"base_time": 0.2, "due_date": 0.3}]
    schedule = omegaplan.solve({"objective": "tardy_jobs", "jobs": jobs})
    assert (schedule.total_cost, schedule.optimal, schedule.lateness()) == (0, True, "no job is late")


def test_a_convex_job_needs_no_base_time_and_no_bounds():
    job = {"workload": 4, "resource_cost": 1, "due_date": 0}
    schedule = omegaplan.solve({"objective": "total_tardiness", "jobs": [job]})
    assert (schedule.total_cost, schedule.optimal) == (pytest.approx(4), True)


def test_a_replan_starts_from_the_previous_order():
    [document] = producer.generate(1, 60, model="fixed", objective="total_tardiness", families=6, seed=3)
    thorough = omegaplan.solve(document | {"effort": 0.1})
    hasty = document | {"effort": 1e-5}
    assert omegaplan.solve(hasty).total_cost > thorough.total_cost
    positions = {job.id: job.position for job in thorough.jobs}
    jobs = [job | {"previous_position": positions[job["id"]]} for job in document["jobs"]]
    assert omegaplan.solve(hasty | {"jobs": jobs}).total_cost <= thorough.total_cost * (1 + 1e-12)


@pytest.mark.parametrize("no_choice", [{"resource_cost": 0}, {"resource_cost": 1, "min_resource": 2}])
def test_a_resource_that_leaves_no_choice_does_not_stand_in_the_way_of_a_proof(no_choice):
    random = np.random.default_rng(1)
    jobs = [
        {"base_time": time, "release_date": release, "due_date": release + 30, "weight": weight}
        for time, release, weight in random.uniform([5, 0, 1], [30, 120, 5], (16, 3)).tolist()
    ]
    defaults = {"compression": 1, "max_resource": 2, "learning_index": -0.2, **no_choice}
    assert omegaplan.solve({"objective": "total_tardiness", "defaults": defaults, "jobs": jobs}).optimal

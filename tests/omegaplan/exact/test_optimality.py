"""The solver against a brute force that only simulates the timeline."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

import omegaplan
from omegaplan.model.objective import DUE_KINDS, PAPER_KINDS
from tests.omegaplan import strategies
from tests.support import brute_force


def in_order(instance, schedule):
    by_id = {job["id"]: job for job in instance["jobs"]}
    return [by_id[job] for job in schedule.order], schedule.column("resource").tolist()


@pytest.mark.parametrize("kind", PAPER_KINDS)
@settings(max_examples=25)
@given(data=st.data())
def test_no_order_is_cheaper_and_the_timeline_is_the_simulated_one(kind, data):
    instance = data.draw(strategies.instances(kind))
    schedule = omegaplan.solve(instance)
    assert schedule.total_cost == pytest.approx(brute_force.least_cost(instance), rel=1e-7, abs=1e-9)
    assert schedule.total_cost == pytest.approx(
        brute_force.total_cost(instance, *in_order(instance, schedule))
    )
    simulated = brute_force.simulate(instance, *in_order(instance, schedule))
    for job, (wait, setup, time, completion) in zip(schedule.jobs, simulated, strict=True):
        reported = job.setup, job.start, job.processing_time, job.completion
        assert reported == pytest.approx((setup, wait + setup, time, completion), abs=1e-9)
    assert omegaplan.verify(instance, schedule).optimal


@pytest.mark.parametrize("kind", DUE_KINDS)
@settings(max_examples=30)
@given(data=st.data())
def test_the_reported_due_dates_give_the_reported_cost(kind, data):
    instance = data.draw(strategies.instances(kind, sizes=(5, 1, 2, 8)))
    instance["objective"] = term = instance["objective"][0] | {"weight": 1}
    schedule, cost, windows = omegaplan.solve(instance), 0, []
    for job in schedule.jobs:
        start, end = (job.window_start, job.window_end) if "window" in kind else (job.due_date,) * 2
        own = job.setup + job.processing_time if kind.startswith("slack") else 0
        windows.append((start - own, end - own))
        cost += brute_force.window_cost(term, job.completion - own, *windows[-1])
        expected = max(start - job.completion, 0), max(job.completion - end, 0)
        assert (job.earliness, job.tardiness) == pytest.approx(expected, abs=1e-9)
    assert schedule.schedule_cost == pytest.approx(cost, abs=1e-8)
    assert all(-1e-9 <= start <= end for start, end in windows)
    assert kind.startswith("different") or np.ptp(windows, axis=0).max() < 1e-9


@pytest.mark.parametrize("kind", PAPER_KINDS)
@settings(max_examples=15)
@given(data=st.data(), size=st.integers(1, 40), is_fixed=st.booleans())
def test_sorting_agrees_with_assignment(kind, data, size, is_fixed):
    common = {"learning_index": data.draw(strategies.learning)}
    if is_fixed:
        job = st.fixed_dictionaries({"base_time": strategies.amounts})
    else:
        job = st.fixed_dictionaries({"workload": strategies.positive, "resource_cost": strategies.positive})
        common["exponent"] = data.draw(strategies.positive)
    instance = {
        # Without some weight in every position, unbounded convex jobs have no optimum.
        "objective": [data.draw(strategies.terms(kind, size)), {"kind": "makespan", "weight": 1 - is_fixed}],
        "truncation": data.draw(st.sampled_from([0, 0.65])),
        "setup_rate": data.draw(strategies.amounts),
        "defaults": common,
        "jobs": data.draw(st.lists(job, min_size=size, max_size=size)),
    }
    schedule, omega = omegaplan.solve(instance), omegaplan.omega_matrix(instance)
    assert schedule.method == "sort"
    assert schedule.total_cost == pytest.approx(omega[linear_sum_assignment(omega)].sum(), rel=1e-12)


@pytest.mark.parametrize(
    "change",
    [
        {"base_time": 1},
        {"exponent": 3},
        {"learning_index": -0.1},
        {"max_resource": 0.5},
        {"min_resource": 40},
        {"pinned_position": 2},
        {"previous_position": 3},
    ],
)
def test_sorting_is_not_chosen_where_it_would_be_wrong(change):
    jobs = [{"workload": workload, "resource_cost": 2, "learning_index": -0.3} for workload in (9, 4, 6)]
    assert omegaplan.solve({"jobs": jobs, "move_cost": 1}).method == "sort"
    instance = {"jobs": [jobs[0] | change, *jobs[1:]], "move_cost": 1}
    schedule = omegaplan.solve(instance)
    assert schedule.method == "assignment"
    assert schedule.total_cost == pytest.approx(brute_force.least_cost(instance))


@pytest.mark.parametrize("has_derivative", [True, False])
def test_any_convex_function_can_be_a_time(has_derivative):
    def decaying(size):
        job = {"time_function": lambda u: 2 + size * math.exp(-u), "resource_cost": 3, "learning_index": -0.2}
        return job | ({"time_derivative": lambda u: -size * math.exp(-u)} if has_derivative else {})

    instance = {"jobs": [decaying(30), {"base_time": 4}, decaying(0.1), decaying(8) | {"max_resource": 0.5}]}
    assert omegaplan.solve(instance).total_cost == pytest.approx(brute_force.least_cost(instance), rel=1e-9)


def test_a_million_jobs_are_sorted_without_building_omega():
    workload = np.random.default_rng(1).uniform(1, 50, 1_000_000)
    instance = omegaplan.Instance.from_arrays(workload=workload, resource_cost=2, learning_index=-0.2)
    schedule = omegaplan.solve(instance)
    assert schedule.method == "sort"
    assert schedule.jobs_between(0, 1)[0].id == f"J{workload.argmin() + 1}"
    assert schedule.schedule_cost == pytest.approx(schedule.column("completion").sum(), rel=1e-10)

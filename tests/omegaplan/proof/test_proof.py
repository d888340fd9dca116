"""Every way of spoiling a result must fail its proof."""

import copy

import numpy as np
import pytest

import omegaplan
from benchmarks import families
from omegaplan.exact.assignment import KERNEL_JOBS
from omegaplan.model.stack import Stack
from omegaplan.schedules.from_positions import build_schedules
from omegaplan.schedules.schedule import Costs

SORTABLE = omegaplan.Instance.from_arrays(
    workload=np.arange(9.0, 0, -1), resource_cost=2, learning_index=-0.2
)
INSTANCES = {
    "sorted": SORTABLE,
    "small": families.build("weak truncation", 12),
    "windows": families.build("window, moves", 12),
    "large": families.build("pins", KERNEL_JOBS),
}
each_instance = pytest.mark.parametrize("instance", INSTANCES.values(), ids=INSTANCES)


def swapped(instance, schedule, first, second):
    """A schedule that is true in every number, with two jobs in each other's places."""
    ids = instance.table.job_ids()
    order = schedule.order
    order[first], order[second] = order[second], order[first]
    positions = np.array([[order.index(job) for job in ids]])
    return build_schedules(Stack([instance]), [""], positions, schedule.method)[0]


@each_instance
def test_a_true_timeline_in_a_worse_order_shows_its_gap(instance):
    best = omegaplan.solve(instance)
    worse = swapped(instance, best, -1, -4)
    proof = omegaplan.verify(instance, worse)
    assert not proof.optimal
    assert proof.lower_bound == pytest.approx(best.total_cost, rel=1e-11)
    assert proof.gap == pytest.approx(1 - best.total_cost / worse.total_cost, rel=1e-3)


@each_instance
def test_no_number_can_be_changed(instance):
    best = omegaplan.solve(instance)
    assert omegaplan.verify(instance, best).optimal
    for row in range(len(best.fields)):
        for change in (1e-3, np.nan):
            tampered = copy.deepcopy(best)
            tampered.values[row, 3] += change
            assert not omegaplan.verify(instance, tampered).optimal, best.fields[row]
    for field, cost in zip(Costs._fields, best.costs, strict=True):
        tampered = copy.deepcopy(best)
        tampered.costs = best.costs._replace(**{field: cost * (1 - 1e-6) - 1e-6})
        assert field in omegaplan.verify(instance, tampered).problems[0]


def test_a_short_job_late_in_a_long_day_keeps_its_exact_slack_date():
    costs = {"earliness_cost": 1, "tardiness_cost": 1, "due_date_cost": 9}
    jobs = [{"base_time": 1e9, "pinned_position": 1}, {"base_time": 1e-3}]
    instance = {"objective": {"kind": "slack_due_date", **costs}, "jobs": jobs}
    schedule = omegaplan.solve(instance)
    assert schedule.jobs[1].due_date == 1e-3
    assert omegaplan.verify(instance, schedule)
    assert not omegaplan.verify({"jobs": jobs}, schedule)


def test_the_schedule_of_an_instance_without_the_pin_fails():
    jobs = [{"id": "long", "base_time": 9}, {"id": "short", "base_time": 1}]
    pinned = {"jobs": [jobs[0] | {"pinned_position": 1}, jobs[1]]}
    assert "job long: it runs after its pin" in str(omegaplan.verify(pinned, omegaplan.solve({"jobs": jobs})))


def test_resources_that_are_allowed_but_not_the_best_fail():
    job = {"workload": 8, "resource_cost": 1}
    starved = omegaplan.solve({"jobs": [job | {"max_resource": 1}]})
    assert "more than the lower bound" in omegaplan.verify({"jobs": [job]}, starved).problems[0]


@pytest.mark.parametrize(
    ("ids", "problem"), [("ab", "names a job that the instance lacks"), ("abcd", "leaves out")]
)
def test_other_jobs_fail(ids, problem):
    def instance(ids):
        return {"jobs": [{"id": job, "base_time": 1} for job in ids]}

    assert problem in omegaplan.verify(instance(ids), omegaplan.solve(instance("abc"))).problems[0]


@pytest.mark.parametrize("prices", [np.zeros(12), np.arange(12) * 1e9, np.full(12, np.nan)])
def test_wrong_prices_cannot_prove_a_worse_order(prices, monkeypatch):
    instance = INSTANCES["small"]
    worse = swapped(instance, omegaplan.solve(instance), 0, 5)
    monkeypatch.setattr("omegaplan.proof.omega_bounds.dual_prices", lambda stack: prices)
    assert not omegaplan.verify(instance, worse).optimal

"""The proof's search among groups of positions, against a reading of every cell."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import omegaplan
from benchmarks import families
from omegaplan.exact.assignment import dual_prices
from omegaplan.model.objective import PAPER_KINDS
from omegaplan.model.stack import Stack
from omegaplan.proof.job_costs import JobCosts
from omegaplan.proof.least_charges import charges_by_cells, charges_by_groups
from omegaplan.proof.omega_bounds import bound_by_prices
from tests.omegaplan import strategies


def assert_just_under_the_cells(stack, prices):
    bound, least = charges_by_groups(stack, prices), charges_by_cells(stack, prices)
    assert (bound <= least + 1e-14 * np.abs(least)).all()
    assert bound == pytest.approx(least, rel=1e-11, abs=1e-14 * np.median(np.abs(prices)))


@pytest.mark.parametrize("family", families.FAMILIES)
def test_groups_find_each_least_charge_at_right_and_wrong_prices(family):
    stack, random = Stack([families.build(family, 150)]), np.random.default_rng(0)
    right = dual_prices(stack)
    spiked = np.where(random.random(150) < 0.2, 1e200, right)
    for prices in (right, right * random.uniform(0.9, 1.1, 150), right[::-1], np.zeros(150), spiked):
        assert_just_under_the_cells(stack, prices)


@pytest.mark.parametrize("kind", PAPER_KINDS)
@settings(max_examples=8)
@given(data=st.data())
def test_ties_zeros_and_limits_in_any_mix(kind, data):
    stack = Stack([omegaplan.Instance(**data.draw(strategies.instances(kind, sizes=(5, 1, 2, 19))))])
    assert_just_under_the_cells(stack, dual_prices(stack))


def test_an_endless_time_at_weight_0_hides_no_cheap_position():
    jobs = [{"workload": load, "resource_cost": 1} for load in range(1, 20)]
    instance = omegaplan.Instance([{"base_time": 1, "pinned_position": 1}, *jobs], objective="tadc")
    assert_just_under_the_cells(Stack([instance]), np.arange(20.0))


@pytest.mark.parametrize("price", [np.nan, np.inf, -np.inf, -1e6, 1e6])
def test_a_wrong_price_never_lifts_the_bound_above_the_optimum(price, monkeypatch):
    instance = families.build("TADC", 500)
    schedule, prices = omegaplan.solve(instance), dual_prices(Stack([instance]))
    prices[123] = price
    monkeypatch.setattr("omegaplan.proof.omega_bounds.dual_prices", lambda stack: prices)
    assert not bound_by_prices(Stack([instance])) >= schedule.total_cost


@pytest.mark.parametrize("family", ["total completion", "makespan", "ten products", "forbidden moves"])
def test_a_proof_reads_few_of_the_cells(family, monkeypatch):
    read, least_between = [], JobCosts.least_between
    monkeypatch.setattr(
        JobCosts,
        "least_between",
        lambda costs, jobs, *rest: read.append(len(jobs)) or least_between(costs, jobs, *rest),
    )
    bound_by_prices(Stack([families.build(family, 2000)]))
    assert 0 < sum(read) < 100 * 2000

"""`verify` on a searched schedule: a false claim is a problem, and one out of reach is unconfirmed."""

import copy

import pytest

import omegaplan
import producer

[SHOP] = producer.generate(
    1, 30, model="mixed", objective="total_tardiness", machines=2, families=3, releases=True
)
SHOP |= {"effort": 0.02, "start": "2026-03-02T06:00", "time_unit": "min"}


@pytest.fixture(scope="module")
def result():
    return omegaplan.solve(SHOP).to_dict()


def claiming(result, lower_bound):
    gap = 1 - lower_bound / result["total_cost"]
    return omegaplan.verify(SHOP, result | {"lower_bound": lower_bound, "gap": gap, "optimal": not gap})


def test_an_honest_gap_is_confirmed_though_not_optimal(result):
    proof = omegaplan.verify(SHOP, result)
    assert (proof.optimal, proof.problems, proof.unconfirmed, len(proof.confirmed)) == (False, [], [], 2)


def test_a_bound_that_cannot_be_derived_is_unconfirmed(result):
    proof = claiming(result, result["total_cost"])
    assert (proof.optimal, proof.problems, proof.unconfirmed) == (False, [], ["that it is optimal"])


def test_a_bound_above_a_known_schedule_is_false():
    worse = omegaplan.evaluate(SHOP).to_dict()
    assert "but there is a schedule that costs" in claiming(worse, worse["total_cost"]).problems[0]


@pytest.mark.parametrize(
    "claim", [{"optimal": True}, {"gap": 0.0}, {"lower_bound": 1e9}, {"method": "assignment"}]
)
def test_claims_that_contradict_each_other_are_false(result, claim):
    assert omegaplan.verify(SHOP, result | claim).problems


@pytest.mark.parametrize(
    "field",
    ["resource", "setup", "start", "processing_time", "completion", "due_date", "tardiness", "position"],
)
def test_no_number_can_be_changed(result, field):
    tampered = copy.deepcopy(result)
    tampered["jobs"][7][field] += 1
    assert omegaplan.verify(SHOP, tampered).problems


@pytest.mark.parametrize("change", [{"machine": "M9"}, {"start_at": "2027-01-01T00:00:00+00:00"}])
def test_no_machine_or_date_can_be_changed(result, change):
    tampered = copy.deepcopy(result)
    tampered["jobs"][7] |= change
    assert omegaplan.verify(SHOP, tampered).problems


def test_what_is_no_schedule_is_said_to_be_none():
    assert "it is not a schedule" in omegaplan.verify(SHOP, {"jobs": 3}).problems[0]

"""Instances whose answers were found by trying every order."""

import pytest

import omegaplan
from omegaplan import Instance
from omegaplan.solver import solve_all
from tests.support.samples import CASE_FILES, PAPER, expected_costs, read_lines

CASES = [case for file in CASE_FILES for case in read_lines(file)]


def test_every_case_has_its_expected_cost():
    assert len(CASES) == 123
    costs = {case["name"]: omegaplan.solve(case).total_cost for case in CASES}
    assert costs == pytest.approx(expected_costs(), rel=1e-9)


def test_the_first_example_of_the_paper_is_solved_by_assignment():
    schedule = omegaplan.solve(read_lines(PAPER)[0])
    assert (schedule.method, round(schedule.total_cost, 6)) == ("assignment", 902.109425)
    assert schedule.order == ["J1", "J7", "J4", "J2", "J3", "J6", "J8", "J5"]
    assert schedule.column("resource").round(4).tolist() == [4, 4.7533, 6, 3.3454, 4.2149, 4, 3, 4.3957]


def test_the_order_printed_in_the_paper_costs_more():
    printed = ["J6", "J3", "J4", "J2", "J7", "J1", "J8", "J5"]
    assert 902.2 < omegaplan.evaluate(read_lines(PAPER)[0], printed).total_cost <= 1021.5844


def test_the_second_example_of_the_paper_is_solved_by_sort():
    schedule = omegaplan.solve(read_lines(PAPER)[1])
    assert (schedule.method, round(schedule.total_cost, 6)) == ("sort", 389.830945)
    assert schedule.order == ["J1", "J6", "J2", "J7", "J3", "J8", "J4", "J5"]
    assert round(schedule.jobs[1].resource, 4) == 3.3075


def test_an_instance_gets_the_same_bits_alone_and_in_any_batch():
    instances = [Instance(**case) for case in CASES]
    alone = [omegaplan.solve(instance).to_dict() for instance in instances]
    assert [solution.schedule.to_dict() for solution in solve_all(instances[::-1] * 3)] == alone[::-1] * 3


def test_an_instance_survives_its_json_form():
    for case in CASES:
        again = Instance(**Instance(**case).to_dict())
        assert omegaplan.solve(again).to_dict() == omegaplan.solve(case).to_dict()

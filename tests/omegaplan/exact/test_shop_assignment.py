"""Shops that still have an Ω go to the assignment, and it finds their optimum."""

import numpy as np
import pytest

import omegaplan
import producer
from omegaplan.model.objective import PARAMETERS
from omegaplan.solver import omega_block
from tests.support import shop_brute_force as brute_force
from tests.support.random_shops import MODELS, random_shop


@pytest.mark.parametrize("seed", range(30))
def test_total_completion_on_several_machines_matches_the_brute_force(seed):
    size, models = (5, ["fixed"]) if seed % 5 else (3, MODELS)
    document = random_shop(seed, size, models, kinds=["total_completion"], has_delays=False)
    if (optimum := brute_force.least_cost(document)) is None:
        with pytest.raises(omegaplan.InvalidInstance, match="position"):
            omegaplan.solve(document)
        return
    schedule = omegaplan.solve(document)
    assert schedule.method in ("assignment", "sort")
    assert (schedule.total_cost, schedule.gap) == (pytest.approx(optimum, rel=2e-6), 0)


def test_with_learning_unequal_counts_can_be_best():
    jobs = [{"base_time": time, "learning_index": -2} for time in (1, 10, 10, 10)]
    schedule = omegaplan.solve({"machines": 2, "jobs": jobs})
    assert len({job.machine for job in schedule.jobs}) == 1


def test_a_hundred_jobs_with_learning_and_resources_on_two_machines_are_proved():
    [document] = producer.generate(1, 100, model="mixed", machines=2)
    schedule = omegaplan.solve(document)
    assert (schedule.method, schedule.optimal) == ("assignment", True)


@pytest.mark.parametrize("kind", ["tadc", "tadw", "slack_due_window", "common_due_date"])
def test_the_papers_other_kinds_take_own_setups(kind):
    """With no learning, a setup is just more time."""
    objective = {"kind": kind} | dict(zip(PARAMETERS[kind], (1, 3, 0.2, 0.4), strict=False))
    pairs = [(4, 3), (6, 0), (1, 9), (5, 1)]
    document = {
        "objective": objective,
        "jobs": [{"base_time": time, "setup_time": setup} for time, setup in pairs],
    }
    merged = omegaplan.solve({"objective": objective, "jobs": [{"base_time": sum(pair)} for pair in pairs]})
    schedule = omegaplan.solve(document)
    assert schedule.total_cost == pytest.approx(merged.total_cost)
    assert omegaplan.verify(document, schedule).optimal


def test_due_dates_that_the_objective_ignores_change_no_cost_but_break_ties():
    jobs = [
        {"id": due, "base_time": time, "due_date": due} for time, due in [(5, 30), (5, 4), (2, 40), (5, 20)]
    ]
    for settings in ({}, {"machines": [{"speed": 2}]}):
        schedule = omegaplan.solve({"jobs": jobs, **settings})
        assert (schedule.order, schedule.optimal) == (["40", "4", "20", "30"], True)
    assert omegaplan.solve({"jobs": jobs}).late_jobs == {"4": 3}


def test_some_rows_of_omega_are_those_of_the_whole():
    [document] = producer.generate(1, 12, model="mixed")
    for place, job in enumerate(document["jobs"]):
        job |= {"setup_time": place % 3, "previous_position": 12 - place}
    document["jobs"][5]["latest_position"] = 4
    instance = omegaplan.Instance(**document, machines=[{"speed": 2, "available_from": 3}], move_cost=0.5)
    whole = omegaplan.omega_matrix(instance)
    assert np.isinf(whole[5, 4:]).all()
    assert (omega_block(instance, slice(4, 9)) == whole[4:9]).all()

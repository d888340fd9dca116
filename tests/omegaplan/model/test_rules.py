"""An invalid instance gets one message that names the job, the field and a remedy."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import omegaplan
from omegaplan import Instance, InvalidInstance
from omegaplan.model.settings import PAPER_NUMBER_SETTINGS

CONVEX = {"workload": 4, "resource_cost": 1}
LINEAR = {"base_time": 4, "compression": 1, "resource_cost": 1}


@pytest.mark.parametrize(
    ("job", "field", "remedy"),
    [
        ({"base_time": math.nan}, "base_time", "give a finite number"),
        ({"base_time": -1}, "base_time", "give 0 or more"),
        ({"base_time": "5"}, "base_time", "without quotes"),
        ({"base_time": True}, "base_time", "give a number"),
        ({}, "base_time", "give base_time, workload or curve"),
        ({"base_tme": 1}, "base_tme", "did you mean base_time?"),
        ({"base_time": 1e308}, "base_time", "use larger units"),
        ({"base_time": 1, "learning_index": 0.8}, "learning_index", "use learning_curve"),
        ({"base_time": 1, "learning_curve": 80}, "learning_curve", "such as 0.8"),
        ({"base_time": 1, "pinned_position": 1}, "pinned_position", "move one of the pins"),
        ({"base_time": 1, "pinned_position": 3}, "pinned_position", "give at most 2"),
        ({"base_time": 1, "pinned_position": 1.5}, "pinned_position", "whole number"),
        ({"base_time": 1, "latest_position": 1}, "latest_position", "loosen a pin or a limit"),
        (CONVEX | {"min_resource": 5, "max_resource": 2}, "min_resource", "swap or correct"),
        (CONVEX | {"resource_cost": 0}, "max_resource", "add max_resource"),
        (CONVEX | {"max_resource": 0}, "max_resource", "raise it above 0"),
        (CONVEX | {"exponent": 0}, "exponent", "positive"),
        (CONVEX | {"compression": 1, "max_resource": 1}, "workload", "keep one of the two"),
        ({"workload": 4}, "resource_cost", "give the price"),
        (LINEAR, "max_resource", "give the most resource"),
        (LINEAR | {"max_resource": 5}, "max_resource", "lower it"),
        ({"curve": [[0, 9], [1, 8], [2, 1]], "resource_cost": 1}, "curve", "not convex"),
        ({"curve": [[0, 1], [1, 2]], "resource_cost": 1}, "curve", "must fall"),
        ({"curve": [[1, 2], [1, 1]], "resource_cost": 1}, "curve", "rising resource"),
        ({"time_function": lambda u: u, "resource_cost": 1}, "time_function", "non-increasing"),
        ({"time_function": lambda u: 900 - u * u, "resource_cost": 1}, "time_function", "not convex"),
    ],
)
def test_a_bad_job_is_named_with_its_field_and_remedy(job, field, remedy):
    with pytest.raises(InvalidInstance) as refusal:
        omegaplan.solve({"jobs": [{"base_time": 1, "pinned_position": 1}, {"id": "lid"} | job]})
    assert str(refusal.value).startswith(f"job lid, field {field}: ")
    assert remedy in str(refusal.value)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"jobs": []}, "give at least one job"),
        (
            {"jobs": [{"id": 7, "base_time": 1}, {"id": "7", "base_time": 1}]},
            "job 7, field id: the id is repeated",
        ),
        ({"truncation": 65}, "give a share such as 0.65"),
        ({"setup_rate": -1}, "field setup_rate"),
        ({"trunction": 1}, "did you mean truncation"),
        ({"objective": "makspan"}, "did you mean makespan"),
        ({"objective": "common_due_date"}, "needs earliness_cost, tardiness_cost"),
        ({"objective": {"kind": "positional", "weights": [1]}}, "there are 1 for 2 jobs"),
        ({"objective": "tadc"}, "field min_resource: in a position of weight 0"),
        (
            {"objective": [{"kind": "different_due_dates", "tardiness_cost": 1, "due_date_cost": 1}] * 2},
            "keep one",
        ),
    ],
)
def test_a_bad_instance_is_explained(fields, message):
    with pytest.raises(InvalidInstance, match=message):
        omegaplan.solve({"jobs": [CONVEX, CONVEX]} | fields)


def test_a_pin_on_the_weightless_position_gives_the_others_an_optimum():
    jobs = [CONVEX, {"base_time": 1, "pinned_position": 1}]
    assert omegaplan.solve({"objective": "tadc", "jobs": jobs}).total_cost == pytest.approx(4)


def test_arrays_are_checked_too():
    with pytest.raises(InvalidInstance, match="job J2, field base_time: NaN"):
        Instance.from_arrays(base_time=[1, math.nan])


extreme = st.sampled_from([1, 2, 0, 1e-320, 1e-150, 1e-12, 1e12, 1e150, 1e308])


@settings(max_examples=400)
@given(
    jobs=st.lists(
        st.fixed_dictionaries(
            {"workload": extreme, "resource_cost": extreme},
            optional=dict.fromkeys(("base_time", "exponent", "min_resource", "max_resource"), extreme)
            | {"learning_index": extreme.map(lambda value: -value)},
        ),
        min_size=1,
        max_size=3,
    ),
    fields=st.dictionaries(st.sampled_from(PAPER_NUMBER_SETTINGS), extreme, max_size=2),
)
def test_extreme_numbers_are_refused_or_give_a_finite_schedule(jobs, fields):
    try:
        schedule = omegaplan.solve({"jobs": jobs} | fields)
    except InvalidInstance:
        return
    assert all(map(math.isfinite, [*schedule.costs, *schedule.values.flat]))

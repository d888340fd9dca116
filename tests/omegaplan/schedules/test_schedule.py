import pytest

import omegaplan
from omegaplan import Instance, Job, UsageError
from tests.support.samples import fixed

SHOP = fixed("shop", lid=5, box=2)


def test_a_schedule_prints_as_a_table():
    assert repr(omegaplan.solve(SHOP)).splitlines() == [
        "shop: total cost 9 by sort (schedule 9, resource 0), optimal",
        "position   id  resource  setup  start  processing_time  completion",
        "       1  box         0      0      0                2           2",
        "       2  lid         0      0      2                5           7",
    ]


def test_text_stays_text_in_a_notebook_and_a_terminal():
    schedule = omegaplan.solve(Instance([Job(id="<b>\x1b[2J", base_time=1)], name="<i>"))
    assert "<b>" not in schedule._repr_html_()
    assert "&lt;i&gt;" in schedule._repr_html_()
    assert "<b>\\x1b[2J" in repr(schedule)


def test_ties_keep_the_order_of_the_list():
    assert omegaplan.solve(fixed("ties", c=1, a=1, b=1)).order == ["c", "a", "b"]


def test_attributes_travel_with_their_jobs():
    jobs = [{"base_time": 2, "attributes": {"order": 7}}, {"base_time": 1}]
    schedule = omegaplan.solve({"jobs": jobs, "defaults": {"attributes": {"site": "north"}}})
    assert [job.attributes for job in schedule.jobs] == [{"site": "north"}, {"site": "north", "order": 7}]


def test_a_learning_curve_is_the_share_left_after_each_doubling():
    schedule = omegaplan.solve({"jobs": [{"base_time": 10, "learning_curve": 0.8}] * 4})
    assert schedule.column("processing_time")[[0, 1, 3]] == pytest.approx([10, 8, 6.4])


def test_evaluate_prices_the_order_of_the_list_or_a_given_one():
    assert omegaplan.evaluate(SHOP).total_cost == 12
    assert omegaplan.evaluate(SHOP, ["box", "lid"]).total_cost == 9


@pytest.mark.parametrize(
    ("order", "message"),
    [
        (["lid"], "leaves out: box"),
        (["lid", "lid", "box"], "repeats: lid"),
        (["lid", "box", "x"], "lacks: x"),
    ],
)
def test_evaluate_refuses_an_order_that_is_not_the_jobs(order, message):
    with pytest.raises(UsageError, match=message):
        omegaplan.evaluate(SHOP, order)


def test_evaluate_refuses_an_order_that_breaks_a_pin():
    with pytest.raises(UsageError, match="may only take position 2"):
        omegaplan.evaluate({"jobs": [{"base_time": 1, "pinned_position": 2}, {"base_time": 1}]})

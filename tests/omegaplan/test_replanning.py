import pytest

from omegaplan import Instance, InvalidInstance
from omegaplan.replanning import replan
from tests.support.samples import fixed

LAST, LAST_ORDER = Instance(**fixed("shop", a=1, b=2, c=3, d=4), experience=10), ["a", "b", "c", "d"]
TODAY = fixed("shop", new=1, d=4, c=3, b=2)


def test_freezing_skips_the_jobs_that_have_left():
    jobs = replan(Instance(**TODAY), LAST, LAST_ORDER, freeze=2, carry_experience=False).jobs
    assert [job.pinned_position for job in jobs] == [None, None, 2, 1]


def test_a_previous_position_is_the_rank_among_the_remaining_jobs():
    jobs = replan(Instance(**TODAY, move_cost=1), LAST, LAST_ORDER, freeze=0, carry_experience=False).jobs
    assert [job.previous_position for job in jobs] == [None, 3, 2, 1]


@pytest.mark.parametrize(("carry", "experience"), [(True, 11), (False, 0)])
def test_jobs_that_have_left_add_to_experience_only_if_asked(carry, experience):
    assert replan(Instance(**TODAY), LAST, LAST_ORDER, 0, carry).settings.experience == experience


def test_a_pin_that_contradicts_the_freeze_is_refused():
    today = Instance([{"id": "b", "base_time": 1, "pinned_position": 2}, {"id": "z", "base_time": 1}])
    with pytest.raises(InvalidInstance, match="frozen in position 1"):
        replan(today, LAST, LAST_ORDER, freeze=1, carry_experience=False)

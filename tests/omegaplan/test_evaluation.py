import pytest

from omegaplan import UsageError, evaluate, solve

JOBS = [{"id": "a", "base_time": 6}, {"id": "b", "base_time": 2}, {"id": "c", "base_time": 3}]
SHOP = {"machines": ["saw", "mill"], "jobs": JOBS}


def changed(**own):
    return SHOP | {"jobs": [job | own.get(job["id"], {}) for job in JOBS]}


def machines_of(schedule):
    return {job.id: job.machine for job in schedule.jobs}


def test_a_planners_assignment_is_priced_against_the_optimum():
    schedule = evaluate(SHOP, {"saw": ["a", "b"], "mill": ["c"]})
    assert (schedule.total_cost, schedule.lower_bound) == (6 + 8 + 3, 2 + 8 + 3)
    assert (schedule.method, schedule.optimal, schedule.gap) == ("given", False, pytest.approx(4 / 17))


def test_a_planners_assignment_that_is_optimal_is_called_so():
    assert evaluate(SHOP, {"mill": ["b", "a"], "saw": ["c"]}, best=solve(SHOP)).optimal


def test_a_machine_that_the_assignment_leaves_out_stays_idle():
    assert evaluate(SHOP, {"mill": ["a", "b", "c"]}).total_cost == 6 + 8 + 11


def test_a_plain_list_puts_each_job_where_it_would_end_first():
    assert machines_of(evaluate(SHOP, ["a", "b", "c"])) == {"a": "saw", "b": "mill", "c": "mill"}


def test_a_plain_list_leaves_a_job_on_its_previous_machine():
    assert machines_of(evaluate(changed(b={"previous_machine": "saw"})))["b"] == "saw"


@pytest.mark.parametrize(("lanes", "resource"), [({"saw": "abc"}, 2), ({"saw": "a", "mill": "bc"}, 0)])
def test_resource_is_bought_only_where_enough_jobs_wait_behind(lanes, resource):
    shop = changed(a={"compression": 1, "max_resource": 2, "resource_cost": 2.5})
    schedule = evaluate(shop, {machine: list(ids) for machine, ids in lanes.items()})
    assert schedule.jobs[0].resource == resource


@pytest.mark.parametrize("kind", ["total_tardiness", "max_tardiness", "tardy_jobs"])
def test_resource_is_bought_just_as_far_as_a_due_date_needs(kind):
    shop = changed(a={"compression": 1, "max_resource": 4, "resource_cost": 0.5}, b={"due_date": 6.5})
    schedule = evaluate(shop | {"objective": kind}, {"saw": ["a", "b"], "mill": ["c"]})
    assert (schedule.total_cost, schedule.late_jobs) == (pytest.approx(0.5 * 1.5), {})


@pytest.mark.parametrize(
    ("own", "lanes", "words"),
    [
        ({}, {"saw": "ab", "drill": "c"}, "names the machine drill.*use saw"),
        ({}, {"saw": "ab", "mill": "bc"}, "repeats: b"),
        ({}, {"saw": "ab"}, "leaves out: c"),
        ({}, {"saw": "abcz"}, "lacks: z"),
        ({"machines": ["saw"]}, {"saw": "ab", "mill": "c"}, "job c on mill, where it may not run; use saw"),
        ({"pinned_position": 2}, {"saw": "ab", "mill": "c"}, "job c in position 1.*only take position 2"),
    ],
)
def test_an_assignment_that_cannot_run_is_refused_by_name(own, lanes, words):
    with pytest.raises(UsageError, match=words):
        evaluate(changed(c=own), {machine: list(ids) for machine, ids in lanes.items()})

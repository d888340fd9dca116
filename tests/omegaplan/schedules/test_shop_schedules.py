"""The timeline's rules, on given orders, so that each number can be worked out by hand."""

import pytest

from omegaplan import evaluate, solve

WEEKDAYS = {"timezone": "Europe/Berlin", "shifts": ["Mon-Fri 06:00-14:00"]}


def run(*jobs, order=None, **settings):
    return evaluate({"jobs": [{"base_time": 4} | job for job in jobs], **settings}, order)


def column(schedule, field):
    return [getattr(job, field) for job in schedule.jobs]


def test_a_setup_may_come_before_the_release_but_processing_may_not():
    schedule = run({"setup_time": 2, "release_date": 5}, {"setup_time": 2, "release_date": 10})
    assert column(schedule, "start") == [5, 11]


def test_a_setup_sums_the_changeover_its_own_time_and_a_share_of_earlier_work():
    schedule = run({"family": "x"}, {"family": "y", "setup_time": 3}, changeovers=10, setup_rate=0.5)
    assert column(schedule, "setup") == [0, 10 + 3 + 2]


def test_a_job_without_a_family_leaves_the_machine_set_up_as_it_was():
    machines, table = [{"name": "oven", "family": "x"}], {"x": {"y": 7}}
    schedule = run({}, {"family": "y"}, {"family": "x"}, machines=machines, changeovers=table)
    assert column(schedule, "setup") == [0, 7, 0]


def test_learning_speed_and_factor_shorten_the_processing_but_not_the_setup():
    machines = [{"name": "saw", "speed": 2, "experience": 3, "available_from": 6}]
    job = {"learning_index": -0.5, "setup_time": 1, "machines": {"saw": 3}}
    [done] = run(job, machines=machines, experience=99).jobs
    assert (done.start, done.processing_time) == (7, 4 * 0.5 * 3 / 2)


def test_positions_and_learning_count_on_each_machine_and_jobs_come_in_order_of_start():
    order = {"M1": ["J1", "J2"], "M2": ["J3"]}
    schedule = run(*[{"learning_index": -1}] * 3, order=order, machines=2)
    rows = [(job.id, job.machine, job.position, job.completion) for job in schedule.jobs]
    assert rows == [("J1", "M1", 1, 4), ("J3", "M2", 1, 4), ("J2", "M1", 2, 6)]


def test_a_change_of_machine_costs_one_more_move():
    moved = {"previous_machine": "M1", "previous_position": 3}
    assert run(moved, order={"M2": ["J1"]}, machines=2, move_cost=5).change_cost == 5 * (2 + 1)


@pytest.mark.parametrize(
    ("kind", "cost"),
    [
        ("total_tardiness", 2 * 5 + 3 * 2),
        ("tardy_jobs", 2 + 3),
        ("max_tardiness", 2 * 5),
        ("weighted_completion", 2 * 4 + 3 * 8 + 12),
        ("total_completion", 4 + 8 + 12),
        ("makespan", 12),
    ],
)
def test_each_kind_costs_what_its_definition_says(kind, cost):
    schedule = run({"due_date": -1, "weight": 2}, {"due_date": 6, "weight": 3}, {}, objective=kind)
    assert schedule.total_cost == cost
    assert column(schedule, "tardiness") == [5, 2, None]


def test_a_job_that_ends_at_its_due_date_to_rounding_is_on_time():
    schedule = run({"base_time": 0.1}, {"base_time": 0.2, "due_date": 0.3}, objective="tardy_jobs")
    assert schedule.jobs[1].completion > 0.3
    assert (schedule.total_cost, schedule.late_jobs) == (0, {})


def test_the_summary_says_first_which_jobs_are_late():
    schedule = solve({"jobs": [{"base_time": 2, "due_date": 9}, {"base_time": 5, "due_date": 4}]})
    assert schedule.summary()[0] == "1 of 2 jobs is late: J2 by 3"


def test_a_job_that_ends_with_a_shift_shows_its_end_and_the_next_starts_at_the_opening():
    schedule = run({"base_time": 8}, {"base_time": 10}, start="2026-12-18T06:00", calendar=WEEKDAYS)
    assert column(schedule, "start_at") == ["2026-12-18T06:00:00+01:00", "2026-12-21T06:00:00+01:00"]
    assert column(schedule, "completion_at") == ["2026-12-18T14:00:00+01:00", "2026-12-22T08:00:00+01:00"]


def test_tardiness_is_working_time_and_a_due_date_in_a_break_keeps_its_day():
    [job] = run({"base_time": 10, "due_date": "2026-12-19"}, start="2026-12-18T06:00", calendar=WEEKDAYS).jobs
    assert (job.tardiness, job.due_date_at) == (2, "2026-12-19T23:59:59+01:00")

from omegaplan import Instance, solve
from omegaplan.replanning import replan

LAST_ORDER, LAST_MACHINES = list("abcde"), ["saw", "mill", "saw", "mill", "saw"]


def shop(ids, machines=("saw", "mill"), own=None, **settings):
    jobs = [
        {"id": name, "base_time": 9 - place} | (own or {}).get(name, {}) for place, name in enumerate(ids)
    ]
    return Instance(jobs, machines=machines, **settings)


def replanned(today, freeze=0, carry=False, last=None):
    return replan(today, last or shop("abcde"), LAST_ORDER, freeze, carry, LAST_MACHINES)


def test_a_freeze_keeps_the_first_remaining_job_of_each_machine():
    schedule = solve(replanned(shop("bcde"), freeze=1))
    assert {job.machine: job.id for job in schedule.jobs if job.position == 1} == {"saw": "c", "mill": "b"}


def test_a_frozen_job_keeps_its_time_factor():
    today = shop("ab", own={"a": {"machines": {"saw": 2, "mill": 1}}})
    assert replanned(today, freeze=1).jobs[0].machines == {"saw": 2}


def test_previous_positions_count_on_each_machine():
    jobs = replanned(shop("bcdez", move_cost=1)).jobs
    places = [(job.previous_machine, job.previous_position) for job in jobs]
    assert places == [("mill", 1), ("saw", 1), ("mill", 2), ("saw", 2), (None, None)]


def test_a_search_is_given_the_previous_order_even_without_a_move_cost():
    today = shop("ace", objective="total_tardiness", defaults={"due_date": 5})
    assert [job.previous_position for job in replanned(today).jobs] == [1, 2, 3]


def test_experience_is_carried_on_the_machine_that_had_the_job():
    last = shop("abcde", [{"name": "saw", "experience": 10}, "mill"])
    machines = replanned(shop("de", ["saw", "mill", "new"]), carry=True, last=last).settings.machines
    assert {machine.name: machine.experience for machine in machines} == {"saw": 12, "mill": 1, "new": 0}


def test_a_job_whose_machine_has_gone_is_placed_anew_with_a_note(caplog):
    jobs = replanned(shop("ab", ["saw", "lathe"]), freeze=1).jobs
    assert [(job.pinned_position, job.machines) for job in jobs] == [(1, ["saw"]), (None, None)]
    assert "b (was on mill)" in caplog.text


def test_a_job_that_its_machine_no_longer_takes_is_not_frozen_there(caplog):
    jobs = replanned(shop("ac", own={"a": {"machines": ["mill"]}}), freeze=1).jobs
    assert [(job.pinned_position, job.machines) for job in jobs] == [(None, ["mill"]), (1, ["saw"])]
    assert "a (was on saw)" in caplog.text

import pytest

from omegaplan import Instance, InvalidInstance
from omegaplan.model.size_limits import MAX_SEARCH_JOBS

TARDINESS = {"objective": "total_tardiness"}
TWO = {"machines": 2}
COMMON_DATE = {"kind": "common_due_date", "earliness_cost": 1, "tardiness_cost": 1, "due_date_cost": 1}
CONVEX = {"workload": 3, "resource_cost": 1}

# Job b's fields and the instance's, then the job, the field and the words that the message must have.
REFUSALS = [
    ({"weight": -1}, {}, "b", "weight", "negative; give 0 or more"),
    ({"setup_time": -1}, {}, "b", "setup_time", "negative; give 0 or more"),
    ({}, TARDINESS, None, "due_date", "needs due dates.*add them"),
    ({}, {"objective": "tardy_jobs"}, None, "due_date", "needs due dates.*add them"),
    ({}, {"objective": "max_tardiness"}, None, "due_date", "needs due dates.*add them"),
    ({"due_date": 3}, {"objective": COMMON_DATE}, "b", "due_date", "sets the due dates itself; remove"),
    ({"release_date": 3}, {"objective": "tadc"}, "b", "release_date", "never waits.*remove the field"),
    ({}, {"objective": "tadc", **TWO}, None, "machines", "one machine.*remove the field"),
    ({"due_date": 3}, {"objective": ["tadc", "tardy_jobs"]}, None, "objective", "does not mix.*mix only"),
    ({"due_date": 3, **CONVEX}, {"objective": "tardy_jobs"}, "b", "min_resource", "no optimum; add a min"),
    ({"due_date": 3, **CONVEX, "resource_cost": 0}, TARDINESS, "b", "max_resource", "no optimum; add max"),
    ({"due_date": 1e19}, TARDINESS, "b", "due_date", "out of range; use units"),
    ({"machines": ["M3"]}, TWO, "b", "machines", "no machine 'M3'; the machines are M1"),
    ({"machines": ["saw"]}, {}, "b", "machines", "no machine 'saw'; list it with --machines"),
    ({"machines": []}, TWO, "b", "machines", "can run nowhere; name a machine"),
    ({"machines": {"M1": 0}}, TWO, "b", "machines", "factor for M1 is 0; give a number above 0"),
    ({}, {"machines": ["saw", "saw"]}, None, "machines", "named saw; give each its own name"),
    ({}, {"changeovers": {"x": {"y": -1}}}, None, "changeovers", "from x to y"),
    ({"due_date": "2026-12-24"}, {}, "b", "due_date", "has no start; add --start"),
    ({"release_date": "soon"}, {"start": "2026-12-21"}, "b", "release_date", "not a date; write it like"),
    ({}, {"calendar": {"shifts": ["06:00-14:00"]}}, None, "calendar", "need a start; add --start"),
]


def refusal_of(jobs, words, **settings):
    with pytest.raises(InvalidInstance, match=words) as refusal:
        Instance(jobs, **settings)
    return refusal.value


@pytest.mark.parametrize(("own", "settings", "job", "field", "words"), REFUSALS)
def test_a_refusal_gives_the_job_the_field_and_the_remedy(own, settings, job, field, words):
    error = refusal_of([{"id": "a", "base_time": 1}, {"id": "b", "base_time": 2, **own}], words, **settings)
    assert (error.job_id, error.field) == (job, field)


def test_a_list_too_long_to_search_is_refused_with_the_limit():
    jobs = [{"base_time": 1, "due_date": 1}] * (MAX_SEARCH_JOBS + 1)
    assert refusal_of(jobs, f"limit of {MAX_SEARCH_JOBS:,}.*split the list", **TARDINESS).field == "jobs"


def test_each_machine_has_room_for_one_pin_to_a_position():
    jobs = [{"id": name, "base_time": 1, "pinned_position": 1} for name in ("ash", "elm", "oak")]
    assert len(Instance(jobs, machines=3)) == 3
    error = refusal_of(jobs, "room in position 1.*loosen a pin", **TWO)
    assert error.field == "pinned_position"
    assert all(job["id"] in str(error) for job in jobs)


def test_a_pin_that_no_job_can_precede_is_refused_by_name():
    jobs = [
        {"id": "a", "base_time": 1, "machines": ["M1"]},
        {"id": "b", "base_time": 1, "machines": ["M2"], "pinned_position": 2},
    ]
    assert refusal_of(jobs, "too few jobs can come before it; loosen", **TWO).job_id == "b"


@pytest.mark.parametrize(
    ("own", "settings", "words"),
    [
        ({"family": "blue"}, {"changeovers": {"red": {"green": 2}}}, "lack the family blue"),
        ({}, {"changeovers": 2}, "no job has a family"),
        ({"previous_machine": "M3"}, TWO, "no machine M3 any more"),
    ],
)
def test_what_is_allowed_but_hardly_meant_gets_a_note(own, settings, words):
    [note] = Instance([{"base_time": 1, **own}], **settings).notes
    assert words in note


def test_a_family_that_the_changeovers_name_only_as_a_target_gets_no_note():
    assert Instance([{"base_time": 1, "family": "green"}], changeovers={"red": {"green": 2}}).notes == []

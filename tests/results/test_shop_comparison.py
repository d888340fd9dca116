import pytest
from msgspec import to_builtins

import results
from omegaplan import NotFound
from results.gaps import is_within_gaps
from tests.results.shop import RUNS
from tests.support.in_process import invoke, solve_queued

pytestmark = pytest.mark.usefixtures("shop")


@pytest.fixture
def nights():
    return to_builtins(results.compare(RUNS["monday"], RUNS["tuesday"]))


def test_jobs_that_changed_machine_or_lateness_are_listed(nights):
    assert nights["changed_machine"] == [
        {"id": "box", "from": "A", "to": "B"},
        {"id": "nut", "from": "B", "to": "A"},
    ]
    assert nights["moved"] == [{"id": "lid", "from": 2, "to": 1}]
    assert nights["became_late"] == [{"id": "rod", "from": 0, "to": 1}]
    assert nights["became_on_time"] == [{"id": "box", "from": 12, "to": 0}]
    assert (nights["late_a"], nights["late_b"]) == (3, 2)


def test_a_shift_between_two_starts_is_by_the_clock(nights):
    shifts = {shift.pop("id"): shift for shift in nights["shifted"]}
    assert {job: shift["completion_change"] for job, shift in shifts.items()} == {
        "box": -17,
        "rod": 4,
        "nut": -2,
    }
    assert (shifts["rod"]["from_at"], shifts["rod"]["to_at"]) == (
        "2026-12-23T09:00:00+01:00",
        "2026-12-23T13:00:00+01:00",
    )


def test_only_inputs_that_changed_are_shown_and_no_due_date_that_stayed(nights):
    assert [tuple(change.values()) for change in nights["inputs_changed"]] == [
        (None, "start", "2026-12-21T06:00", "2026-12-22T06:00"),
        ("lid", "attributes", {"lot": 1}, {"lot": 2}),
        ("box", "base_time", 10, 2),
        ("box", "machines", ["A"], ["B"]),
        ("rod", "base_time", 11, 12),
        ("rod", "family", "steel", "brass"),
        ("nut", "weight", None, 2),
        ("nut", "machines", ["B"], ["A"]),
    ]


def test_what_replanning_wrote_is_left_out_but_for_the_pins():
    assert any(job.previous_machine for job in results.instance("free").jobs)
    changes = results.compare(RUNS["free"], "free").inputs_changed
    assert [(change.field, change.after) for change in changes] == [("pinned_position", 1)] * 2


def test_costs_in_different_units_are_not_compared():
    comparison = results.compare(RUNS["monday"], RUNS["minutes"])
    assert (comparison.comparable, "(h and min)" in comparison.note) == (False, True)


@pytest.mark.parametrize(
    ("a", "b", "is_within"),
    [
        ((10, 10), (11, 11), False),
        ((10, 5), (11, 10.5), False),
        ((10, 10), (11, 10), True),
        ((10, 9), (10, 8), False),
    ],
)
def test_a_difference_is_within_the_gaps_if_the_dearer_could_be_as_cheap(a, b, is_within):
    assert is_within_gaps(*a, *b) == is_within_gaps(*b, *a) == is_within


def test_a_difference_within_the_gaps_is_said_to_be(shop, nights):
    assert not nights["within_gaps"]
    printed = invoke(shop, "compare", RUNS["hard"], RUNS["harder"]).stdout
    assert "The difference lies within the gaps" in printed
    assert printed.count("gap at most") == 2


def test_batches_are_found_by_tag_and_count_what_is_within_the_gaps(shop):
    found = results.compare_batches("before", "tag:7")
    assert (found.a.batch, found.b.batch, found.better + found.worse, found.within_gaps) == (1, 2, 2, 1)
    assert {(pair.name, pair.optimal_b, pair.within_gaps) for pair in found.largest} == {
        ("shop", True, False),
        ("hard", False, True),
    }
    assert "In 1 of the 2 that differ" in invoke(shop, "compare", "before", "after", "--batches").stdout
    with pytest.raises(NotFound, match="number or tag ghost"):
        results.compare_batches("ghost", 1)


def test_batches_in_different_time_units_are_incomparable(site):
    for unit, time in ("h", 1), ("min", 60):
        jobs = [{"base_time": time, "due_date": 0}]
        kinds = ("total_completion", "makespan")
        site.submit([{"name": kind, "objective": kind, "time_unit": unit, "jobs": jobs} for kind in kinds])
    solve_queued(site)
    found = results.compare_batches(1, 2, database=site.database)
    assert (found.incomparable, found.worse) == (2, 0)

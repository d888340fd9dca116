import pytest
from msgspec import to_builtins

import results
from omegaplan import NotFound
from tests.results.archive import RUNS

pytestmark = pytest.mark.usefixtures("_configured")


def test_two_runs_show_their_moves_and_only_the_inputs_that_differ():
    comparison = to_builtins(results.compare(RUNS["monday"], "shop"))
    assert comparison["cost_change"] == (1.5 + 4.25 + 15) - (1 + 3 + 8)
    assert comparison["cost_change_by_part"] == {"schedule_cost": 8.75, "resource_cost": 0, "change_cost": 0}
    assert comparison["moved"] == [{"id": "lid", "from": 3, "to": 1}]
    assert (comparison["added"], comparison["removed"]) == (["cap"], ["pin"])
    assert [(shift["id"], shift["completion_change"]) for shift in comparison["shifted"]] == [
        ("lid", -6.5),
        ("box", 1.25),
    ]
    assert comparison["inputs_changed"] == [
        {"job": None, "field": "setup_rate", "from": 0, "to": 0.5},
        {"job": "lid", "field": "base_time", "from": 5, "to": 1.5},
    ]


def test_the_weighted_parts_add_up_to_the_change():
    comparison = results.compare(*(row["run"] for row in results.sweep_table(4)[:2]))
    assert comparison.cost_change_by_part["resource_cost"] < 0 < comparison.cost_change
    assert sum(comparison.weighted_change_by_part.values()) == pytest.approx(comparison.cost_change)
    assert "weigh schedule and resource differently" in comparison.note


def test_a_run_does_not_differ_from_itself():
    same = results.compare(RUNS["windows"], RUNS["windows"])
    assert (same.cost_change, same.moved, same.shifted, same.inputs_changed) == (0, [], [], [])


def test_different_objectives_are_said_to_be_incomparable():
    comparison = results.compare(RUNS["sort"], "paper-example-2")
    assert not comparison.comparable
    assert "positional and makespan" in comparison.note


def test_a_failed_run_has_nothing_to_compare():
    with pytest.raises(NotFound, match="is negative"):
        results.compare(RUNS["failed"], RUNS["monday"])


def test_two_batches_are_paired_by_name():
    found = results.compare_batches(1, 2)
    assert (found.better, found.worse, found.same) == (1, 1, 0)
    assert (found.failed, found.incomparable, found.unpaired) == (1, 1, 2)
    assert [pair.name for pair in found.largest] == ["paper-example-1", "shop"]
    assert found.cost_change.least < 0 < found.cost_change.most == 8.75
    assert found.seconds_a.median > 0
    assert results.compare_batches(1, 1).same == 4

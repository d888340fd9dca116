"""Six job lists as people saved them."""

import pytest

from omegaplan import solve
from tests.producer.reading.saving import FILES

PAPER = {"truncation": 0.65, "objective": "positional", "weights": [26, 5, 27, 9, 4, 25, 8, 3]}


def test_european_file_gives_the_papers_optimum_with_its_ids_intact(desk):
    schedule = solve(desk.instance(FILES / "european.csv", overrides=PAPER))
    assert schedule.total_cost == pytest.approx(902.109425)
    assert schedule.order == ["Gehäuse", "Bolzen", "Träger", "Welle", "Flansch", "Lager", "Stößel", "Düse"]


def test_transposed_file_gives_the_papers_optimum(desk):
    schedule = solve(desk.instance(FILES / "transposed.tsv", overrides=PAPER))
    assert schedule.total_cost == pytest.approx(902.109425)
    assert schedule.order == ["J1", "J7", "J4", "J2", "J3", "J6", "J8", "J5"]


def test_plain_list_keeps_its_zeros_and_says_what_is_not_optimised(desk):
    instance = desk.instance(FILES / "plain_list.csv")
    assert (solve(instance).total_cost, solve(instance).order) == (60, ["010", "008", "007", "009"])
    assert [job.attributes["Customer"] for job in instance.jobs] == [
        "North, Ltd",
        "=1+1",
        "<b>East</b>",
        "West",
    ]
    assert "Due Date and Customer are carried along and not optimised" in desk.notes


def test_two_lines_are_two_instances(desk):
    costs = {instance.name: solve(instance).total_cost for instance in desk.read(FILES / "two_lines.csv")}
    assert costs == pytest.approx({"line-a": 36, "line-b": 8})


def test_repeated_id_names_the_id_and_both_rows(desk):
    assert "rows 2 and 3, column A, job A, field id" in desk.rejection(FILES / "repeated_id.csv")


def test_no_header_says_how_to_name_the_columns_and_that_works(desk):
    refusal = desk.refusal(FILES / "no_header.csv")
    assert "there is no header" in refusal
    assert "--header" in refusal
    assert desk.times(FILES / "no_header.csv", header=("job", "base_time", "batch")) == [6, 1, 8]

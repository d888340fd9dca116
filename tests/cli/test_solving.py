"""Commands that need no service."""

import json

import pytest

from tests.support.samples import CASE_FILES, PAPER, expected_costs, fixed


def test_solve_matches_every_case_and_stores_nothing(laptop):
    costs = {result["name"]: result["total_cost"] for result in laptop.json("solve", *CASE_FILES)}
    assert costs == pytest.approx(expected_costs(), rel=1e-9)
    assert list(laptop.home.iterdir()) == []


def test_solve_prints_a_table_for_people(laptop):
    lines = laptop.run("solve", PAPER).stdout.splitlines()
    assert lines[0].startswith("paper-example-1: total cost 902.109425 by assignment")
    assert [line.split()[1] for line in lines[2:10]] == ["J1", "J7", "J4", "J2", "J3", "J6", "J8", "J5"]


def test_an_invalid_instance_exits_with_1_and_the_others_are_solved(laptop):
    lines = "\n".join(['{"jobs": [{"base_time": NaN}]}', "{broken", json.dumps(fixed("good", a=2))])
    first, second, good = laptop.json("solve", "-", stdin=lines, status=1)
    assert first["error"].startswith("standard input, line 1, job J1, field base_time: NaN")
    assert (second["status"], good["total_cost"]) == ("failed", 2)


def test_an_option_overrides_the_file(laptop):
    file = laptop.write("shop.jsonl", [fixed("shop", a=2, b=3) | {"objective": "tadc"}])
    [result] = laptop.json("solve", file, "--objective", "makespan", "--setup-rate", 0.5)
    assert result["total_cost"] == 6


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "ghost.json"], "ghost.json"),
        (["solve", PAPER, "--truncation", 7], "above 1"),
        (["slove"], "solve"),
        (["export", "shop", "-o", "plan.csv"], "--run shop"),
        (["generate", "-o", "jobs.csv"], "use .jsonl"),
        (["prune", "--older-than", 5], "like 90d"),
    ],
)
def test_bad_usage_exits_with_2(laptop, arguments, message):
    done = laptop.run(*arguments, status=2)
    assert (done.stdout, message in done.stderr) == ("", True)


def test_evaluate_prices_an_order_beside_the_optimum(laptop):
    file = laptop.write("shop.jsonl", [fixed("shop", lid=5, box=2, pin=1)])
    assert "costs 8 (66.7%) more than the optimum" in laptop.run("evaluate", file).stdout
    [result] = laptop.json("evaluate", file, "--order", "box, pin,lid")
    assert (result["total_cost"], result["optimal_cost"], result["excess_cost"]) == (13, 12, 1)


@pytest.mark.parametrize(
    ("arguments", "heavy"),
    [
        (["--help"], ["numpy", "sqlalchemy"]),
        (["solve", PAPER], ["sqlalchemy", "celery", "numba", "matplotlib"]),
    ],
)
def test_a_command_loads_only_what_it_needs(laptop, arguments, heavy):
    report = laptop.run(*arguments, PYTHONPROFILEIMPORTTIME="1").stderr
    loaded = {line.rpartition("|")[2].strip() for line in report.splitlines()}
    assert "typer" in loaded
    assert loaded.isdisjoint(heavy)

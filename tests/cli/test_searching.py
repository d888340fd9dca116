"""`solve`, `evaluate` and `generate`, where a search is needed."""

import json
import signal

import pytest

import producer
from cli.evaluations import parse_order
from tests.support.in_process import invoke
from tests.support.samples import fixed

[HARD] = producer.generate(1, 40, objective="total_tardiness", machines=3, families=4, releases=True)
ENDLESS = HARD | {"name": "endless", "effort": 10_000}


def test_a_time_limit_keeps_the_best_schedule_and_says_so(laptop):
    done = invoke(laptop, "solve", laptop.write("shop.jsonl", [ENDLESS]), "--time-limit", 0.05)
    assert "cut short by the time limit" in done.stdout.splitlines()[1]
    assert invoke(laptop, "solve", "shop.jsonl", "--time-limit", 0).exit_code == 2


def test_results_come_as_they_are_found_and_an_interrupt_ends_the_search(laptop):
    quick = HARD | {"name": "quick", "effort": 0.01}
    solving = laptop.start("solve", laptop.write("shop.jsonl", [fixed("exact", a=1), quick, ENDLESS]))
    solving.wait_for_log("quick: total cost")
    solving.send_signal(signal.SIGTERM)
    assert solving.wait() == 130
    assert solving.log.startswith("exact: total cost 1 ")


def test_evaluate_prices_a_choice_of_machines(laptop):
    file = laptop.write("shop.jsonl", [fixed("shop", lid=5, box=2, pin=1) | {"machines": ["A", "B"]}])
    result = json.loads(
        invoke(laptop, "evaluate", file, "--assign", "B=lid,box", "--assign", "A=pin", "--json").stdout
    )
    assert {job["id"]: job["machine"] for job in result["jobs"]} == {"lid": "B", "box": "B", "pin": "A"}
    assert (result["total_cost"], result["optimal_cost"], result["optimum_is_proved"]) == (13, 9, True)
    assert (result["optimal"], result["lower_bound"]) == (False, 9)


@pytest.mark.parametrize("arguments", [["--assign", "lid"], ["--assign", "M1=lid", "--order", "lid"]])
def test_an_unclear_assignment_is_refused(laptop, arguments):
    assert (
        invoke(laptop, "evaluate", laptop.write("shop.jsonl", [fixed("shop", lid=5)]), *arguments).exit_code
        == 2
    )


def test_the_ids_of_an_order_may_stand_on_several_lines():
    written, ids = 'lid\r\n"box, red", pin\n\nrod\n', ["lid", "box, red", "pin", "rod"]
    assert parse_order(written, []) == ids
    assert parse_order(None, [f"M1={written}"]) == {"M1": ids}


def test_a_schedule_that_is_not_proved_is_not_called_the_optimum(laptop):
    printed = invoke(laptop, "evaluate", laptop.write("shop.jsonl", [HARD]), "--effort", 0.01).stdout
    assert "more than the best schedule found (gap at most" in printed
    assert "optim" not in printed


def test_generate_makes_machines_families_and_releases(laptop):
    options = ["--jobs", 40, "--objective", "total_tardiness", "--machines", 3, "--families", 4, "--releases"]
    assert json.loads(invoke(laptop, "generate", *options).stdout) == json.loads(json.dumps(HARD))

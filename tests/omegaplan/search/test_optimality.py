"""The search against a brute force that shares no code with it."""

import random

import numpy as np
import pytest

import omegaplan
from omegaplan.model.shop import Shop
from omegaplan.search.attempt import Attempt
from omegaplan.search.bounds.capacity import price_capacity
from omegaplan.search.bounds.paths import price_paths
from omegaplan.search.bounds.slots import bound_by_slots
from omegaplan.search.bounds.ticks import price_ticks
from omegaplan.search.watch import Pace
from tests.support import shop_brute_force as brute_force
from tests.support.random_shops import MODELS, random_shop
from tests.support.samples import CASES, read_lines

FIXED = [random_shop(seed, 5, ["fixed"]) for seed in range(60)]
WITH_RESOURCES = [
    random_shop(seed, 3 + seed % 2, MODELS, most_machines=2 - seed % 2) for seed in range(400, 430)
]


def close_to(cost):
    return pytest.approx(cost, rel=2e-6, abs=2e-5)


@pytest.mark.parametrize("document", FIXED + WITH_RESOURCES, ids=lambda document: document["name"])
@np.errstate(all="ignore")
def test_no_bound_passes_the_optimum_and_each_proof_finds_it(document):
    optimum = brute_force.least_cost(document)
    if optimum is None:
        with pytest.raises(omegaplan.InvalidInstance, match="position"):
            omegaplan.Instance(**document)
        return
    instance = omegaplan.Instance(**document, effort=0.2)
    schedule = omegaplan.solve(instance)
    assert (schedule.total_cost, schedule.optimal) == (close_to(optimum), True)
    assert omegaplan.verify(instance, schedule).optimal

    # Without the moves, a dispatching rule's schedule is all that the bounds and proofs have to go by.
    attempt = Attempt(Shop(instance), Pace())
    attempt.searcher.start(1e-9, Pace())
    cost, peak = attempt.searcher.cost, attempt.loads.peak
    given = (
        attempt.least,
        attempt.loads,
        attempt.searcher.priced_lanes(),
        1.1 * cost + 1,
        np.inf,
        0.003,
        Pace(),
    )
    bounds = [price_capacity(*given)[0].bound + peak, price_paths(*given)[0].bound + peak]
    bounds.append(bound_by_slots(attempt.least) + peak)
    attempt.bound_by_omega()
    attempt.prove(attempt.relax())
    assert all(bound <= optimum or bound == close_to(optimum) for bound in bounds)
    assert attempt.bound == close_to(optimum)
    assert attempt.searcher.cost == pytest.approx(optimum, rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("name", ["dates", "machines", "medium"])
def test_the_shops_with_known_optima_are_solved_and_proved(name):
    lines = (CASES / "shop" / "expected.csv").read_text().splitlines()[1:]
    expected = {line.split(",")[0]: float(line.split(",")[1]) for line in lines}
    for document in read_lines(CASES / "shop" / f"{name}.jsonl"):
        schedule = omegaplan.solve(document)
        assert (schedule.total_cost, schedule.optimal) == (
            pytest.approx(expected[schedule.name], rel=1e-6),
            True,
        )


def test_omega_proves_fifty_jobs_of_equal_weight():
    document = read_lines(CASES / "shop" / "planted.jsonl")[0]
    schedule = omegaplan.solve(document)
    assert (len(schedule), schedule.total_cost, schedule.optimal) == (50, pytest.approx(11803.9515), True)


@pytest.mark.parametrize("seed", range(12))
@np.errstate(all="ignore")
def test_a_proof_that_runs_out_of_work_claims_no_more_than_it_has(seed):
    document = random_shop(seed, 9, ["fixed", "linear"][: 1 + seed % 2], most_machines=1)
    document["jobs"] = [
        {name: job[name] for name in job if not name.endswith("_position")} for job in document["jobs"]
    ]
    best = omegaplan.solve(document | {"effort": 0.05})
    attempt = Attempt(Shop(omegaplan.Instance(**document, effort=2e-5)), Pace())
    attempt.searcher.start(1e-9, Pace())
    attempt.prove(attempt.relax())
    assert attempt.bound <= best.total_cost * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(20))
@np.errstate(all="ignore")
def test_paths_tick_by_tick_see_changeovers_and_stay_below_the_optimum(seed):
    draw = random.Random(seed)
    jobs = [
        {"base_time": draw.randint(1, 6), "due_date": draw.randint(0, 12), "weight": draw.randint(1, 4)}
        | draw.choice([{}, {"release_date": draw.randint(0, 9)}, {"setup_time": 2}])
        | draw.choice([{}, *({"family": family} for family in "abc")])
        for _ in range(5)
    ]
    table = {before: {after: draw.randint(0, 7) for after in "abc"} for before in "abc"}
    machines = [{"name": "A", "family": "a"}, {"name": "B", "speed": 0.5, "available_from": 2}][
        : 1 + seed % 2
    ]
    document = {
        "objective": ["total_tardiness", "tardy_jobs"],
        "machines": machines,
        "changeovers": table,
        "jobs": jobs,
    }
    attempt = Attempt(Shop(omegaplan.Instance(**document)), Pace())
    attempt.searcher.start(1e-9, Pace())
    outlook = price_ticks(
        attempt.least, attempt.searcher.priced_lanes(), 2 * attempt.searcher.cost, np.inf, 200, Pace()
    )
    optimum = brute_force.least_cost(document)
    assert 0.7 * optimum <= outlook.bound <= optimum


def test_machines_that_only_look_different_share_the_makespan_evenly():
    jobs = [{"base_time": time, "machines": {"A": 2, "B": 1}} for time in (8, 2, 6, 10, 9)]
    schedule = omegaplan.solve(
        {"objective": "makespan", "machines": [{"name": "A", "speed": 2}, "B"], "jobs": jobs}
    )
    assert (schedule.total_cost, schedule.optimal) == (18, True)


@np.errstate(all="ignore")
@pytest.mark.parametrize(
    "document",
    [
        {
            "jobs": [
                {
                    "workload": workload,
                    "resource_cost": 0.01,
                    "setup_time": setup,
                    "due_date": due,
                    "weight": weight,
                }
                for workload, setup, due, weight in [(2, 5, 4, 2), (2, 4, 10, 1), (3, 9, 2, 3)]
            ]
        },
        {
            "machines": [{"speed": 1}, {"speed": 0.05}],
            "jobs": [{"base_time": 5 + job, "due_date": 3 * job, "learning_index": -0.2} for job in range(6)],
        },
    ],
    ids=["times without a floor", "a machine that outlasts the horizon"],
)
def test_the_grid_holds_every_way_to_run_a_job(document):
    attempt = Attempt(Shop(omegaplan.Instance(**document, objective="total_tardiness")), Pace())
    attempt.run()
    cost = attempt.searcher.cost
    given = (attempt.least, attempt.loads, attempt.searcher.priced_lanes(), 2 * cost, np.inf, 0.02, Pace())
    outlook, grid = price_paths(*given)
    assert grid.first_way.max() <= len(grid.ways)
    assert 0.8 * cost < outlook.bound <= cost

"""Each move's quick price against a full evaluation."""

import random

import numpy as np
import pytest

import omegaplan
from omegaplan.compiler import compiled
from omegaplan.model.placement import place_jobs
from omegaplan.model.shop import Shop
from omegaplan.search.lanes import lineup_of, load_lineup, new_lanes
from omegaplan.search.local.moves import Move, make
from omegaplan.search.local.pricing import estimate, price
from omegaplan.search.problem import describe, resources_of
from tests.support import shop_brute_force as brute_force
from tests.support.random_shops import MODELS, random_shop

SUMS = ("total_tardiness", "tardy_jobs", "weighted_completion", "total_completion")


@compiled
def try_move(problem, lanes, move, spare):
    hope, floor = estimate(problem, lanes, move)
    change = price(problem, lanes, move, np.inf)
    if change < np.inf:
        make(problem, lanes, move, spare)
    return hope + floor, change


def random_move(draw, counts):
    while True:
        machine, other = draw.choices(range(len(counts)), k=2)
        (first, end), (at, other_end) = (
            sorted(draw.choices(range(1, counts[lane] + 2), k=2)) for lane in (machine, other)
        )
        if (machine != other or end <= at) and 0 < end - first + other_end - at < 6:
            return Move(machine, first, end - first, other, at, other_end - at, draw.random() < 0.5)


def walk(document, steps=60):
    """The estimate, the price and the true change of each of some random moves."""
    try:
        shop = Shop(omegaplan.Instance(**document))
    except omegaplan.InvalidInstance:
        return
    problem, draw = describe(shop), random.Random(0)
    lanes = new_lanes(problem)
    load_lineup(problem, lanes, place_jobs(shop))

    def full_cost():
        resource = dict(
            zip(shop.table.job_ids(), resources_of(shop, problem, lanes.choices["nominal"]), strict=True)
        )
        lineup = [[document["jobs"][job] for job in lane] for lane in lineup_of(lanes)]
        assert brute_force.is_allowed(document, lineup)
        return brute_force.cost(
            document,
            lineup,
            lambda job: brute_force.time_with(job, resource[job["id"]]),
            lambda job: job.get("resource_cost", 0) * resource[job["id"]],
        )

    for _ in range(steps):
        before, move = full_cost(), random_move(draw, lanes.machines["count"].tolist())
        hope, change = try_move(problem, lanes, move, np.zeros(shop.size + 2, np.intp))
        if change < np.inf:
            yield hope, change, full_cost() - before


def test_a_price_is_the_change_that_a_full_evaluation_finds():
    rows = [row for seed in range(60) for row in walk(random_shop(seed, 9, MODELS, kinds=SUMS))]
    _, prices, changes = np.transpose(rows)
    assert len(rows) > 2000
    assert prices == pytest.approx(changes, abs=1e-7)


def test_without_releases_or_changeovers_an_estimate_never_hides_a_gain():
    documents = [random_shop(seed, 9, ["fixed"], kinds=SUMS, has_delays=False) for seed in range(80)]
    # Growing setups and fixed costs of lateness are estimated only roughly where learning changes the times.
    chosen = [
        one
        for one in documents
        if "truncation" not in one or ("setup_rate" not in one and "tardy_jobs" not in str(one))
    ]
    hopes, prices, _ = np.transpose([row for document in chosen for row in walk(document)])
    assert len(hopes) > 2000
    assert (hopes <= prices + 1e-7).all()

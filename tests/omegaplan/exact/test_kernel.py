"""The kernel against SciPy on the full Ω, which NumPy builds by other formulas."""

import math
import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

import omegaplan
from benchmarks import families, shapes
from omegaplan import compiler
from omegaplan.exact import kernel
from omegaplan.exact.assignment import KERNEL_JOBS
from omegaplan.exact.kernel.exponential import exp
from omegaplan.exact.kernel.level import Level
from omegaplan.model.objective import PAPER_KINDS
from omegaplan.model.stack import Stack
from tests.omegaplan import strategies


def assert_as_good_as_scipy(instance):
    omega = omegaplan.omega_matrix(instance)
    positions, _ = kernel.solve(Stack([instance]))
    assert sorted(positions) == list(range(len(omega)))
    cost, least = (
        math.fsum(omega[np.arange(len(omega)), columns])
        for columns in (positions, linear_sum_assignment(omega)[1])
    )
    assert cost <= least * (1 + 1e-12) < math.inf


@pytest.mark.parametrize("family", families.FAMILIES)
def test_every_family_costs_what_scipy_finds(family):
    for seed, size in enumerate([1, 2, 17, 64, 65, 130, 257, 400]):
        assert_as_good_as_scipy(families.build(family, size, seed))


@pytest.mark.parametrize("seed", range(40))
def test_a_random_shape_costs_what_scipy_finds(seed):
    assert_as_good_as_scipy(shapes.draw(300, seed))


@pytest.mark.parametrize("move_cost", [0.3, 30, 1e12])
@pytest.mark.parametrize("last_position", [100, 300, 400])
def test_jobs_that_would_stay_but_cannot_all(move_cost, last_position):
    random = np.random.default_rng(0)
    previous = np.where(random.random(300) < 0.3, np.nan, random.integers(1, last_position, 300))
    fields = families.limited(300, random, 0.05, 30, previous_position=previous, move_cost=move_cost)
    assert_as_good_as_scipy(families.assemble(fields))


@pytest.mark.parametrize("family", families.FAMILIES)
def test_a_large_schedule_is_proved_optimal(family):
    instance = families.build(family, 2 * KERNEL_JOBS)
    proof = omegaplan.verify(instance, omegaplan.solve(instance))
    assert proof.optimal
    assert proof.gap < 1e-11


@pytest.mark.parametrize("kind", PAPER_KINDS)
@settings(max_examples=12)
@given(data=st.data())
def test_ties_zeros_and_limits_in_any_mix(kind, data):
    instance = data.draw(strategies.instances(kind, sizes=(4, 1, 9, 70)))
    assert_as_good_as_scipy(omegaplan.Instance(**instance))


@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_the_unit_of_cost_does_not_matter(scale):
    fields = families.convex(300, np.random.default_rng(3))
    scaled = {"schedule_weight": fields["schedule_weight"] * scale, "resource_weight": scale}
    assert_as_good_as_scipy(families.assemble(fields | scaled))


@pytest.mark.parametrize("seed", range(4))
def test_a_move_cost_that_forbids_moving_leaves_the_prices_sharp(seed):
    random = np.random.default_rng(seed)
    previous = np.where(random.random(900) < 0.1, np.nan, random.permutation(900) + 1)
    instance = families.assemble(
        families.fixed(900, random) | {"previous_position": previous, "move_cost": 1e12, "truncation": 0.65}
    )
    proof = omegaplan.verify(instance, omegaplan.solve(instance))
    assert proof.optimal
    assert proof.gap < 1e-11


@pytest.mark.parametrize("family", ["TADC", "ten products", "wide range", "dear moves", "narrow limits"])
@pytest.mark.parametrize("with_auction", [False, True])
def test_the_fallbacks_are_right_on_their_own(family, with_auction, monkeypatch):
    thoroughly = Level.place_thoroughly
    monkeypatch.setattr(Level, "place_by_lists", lambda level: False)
    if with_auction:
        monkeypatch.setattr(
            Level, "place_thoroughly", lambda level, most: most == math.inf and thoroughly(level, most)
        )
    assert_as_good_as_scipy(families.build(family, 200))


def test_threads_get_the_same_order_as_one_alone():
    instance = families.build("ten products", KERNEL_JOBS)
    with ThreadPoolExecutor(4) as threads:
        orders = [schedule.order for schedule in threads.map(omegaplan.solve, [instance] * 4)]
    assert orders == [omegaplan.solve(instance).order] * 4


def test_memory_grows_with_the_jobs_and_not_with_the_cells():
    instance = families.build("total completion", 10_000)
    kernel.load()
    tracemalloc.start()
    try:
        omegaplan.solve(instance)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 2500 * len(instance)


def test_a_small_instance_does_not_load_numba():
    program = (
        "import sys, omegaplan;"
        "omegaplan.solve({'jobs': [{'base_time': 1}, {'workload': 2, 'resource_cost': 1}]});"
        "sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_a_loop_with_nowhere_to_be_cached_still_runs(monkeypatch):
    def refuse(path):
        raise PermissionError(path)

    monkeypatch.setattr("numba.core.caching._CacheLocator.ensure_cache_path", refuse)
    assert compiler.compiled(lambda number: number + 1)(1) == 2


def test_the_exponential_is_as_exact_as_numpy():
    compiled_exp = compiler.njit(lambda power: exp(power))
    powers = np.random.default_rng(0).uniform(-700, 700, 2000).tolist()
    assert [compiled_exp(power) for power in powers] == pytest.approx(np.exp(powers), rel=5e-16, abs=0)

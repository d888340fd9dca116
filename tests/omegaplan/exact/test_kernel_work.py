"""The kernel's work, counted rather than timed, and the bounds that let it skip some."""

import numpy as np
import pytest
from numba import njit
from scipy.optimize import linear_sum_assignment

import omegaplan
from benchmarks import families
from omegaplan.exact import kernel
from omegaplan.exact.kernel import level
from omegaplan.exact.kernel.level import Level
from omegaplan.exact.kernel.outline import bound_blocks, outline
from omegaplan.exact.kernel.problem import describe
from omegaplan.exact.kernel.ranking import rank_columns
from omegaplan.model.stack import Stack

JOBS = 3000


def placings_per_job(instance, monkeypatch):
    """Samples included, so the least is 2."""
    counts, place = [], Level._place
    monkeypatch.setattr(
        Level,
        "_place",
        lambda level, rows, thorough: counts.append(len(rows)) or place(level, rows, thorough),
    )
    kernel.solve(Stack([instance]))
    return sum(counts) / len(instance)


@pytest.mark.parametrize("objective", ["tadc", "tadw"])
def test_weights_that_rise_and_fall_again_are_sampled_on_both_sides(objective, monkeypatch):
    fields = families.convex(JOBS, np.random.default_rng(0), objective, truncation=0.35)
    assert placings_per_job(families.assemble(fields), monkeypatch) < 4


def test_forbidden_moves_never_enter_the_prices(monkeypatch):
    monkeypatch.setattr(kernel, "settle_thoroughly", lambda *_: pytest.fail("the prices dwarf the cost"))
    assert placings_per_job(families.build("forbidden moves", JOBS), monkeypatch) < 3


@njit
def block_bounds(problem, blocks, row):
    return bound_blocks(problem, blocks, row)


@pytest.mark.parametrize("truncation", [0, 0.2])
def test_a_tilted_bound_is_under_every_charge_in_its_block(truncation):
    size, random = 800, np.random.default_rng(0)
    fields = families.convex(size, random, families.random_weights(size, random), truncation=truncation)
    instance = families.assemble(fields)
    stack, everything = Stack([instance]), np.arange(size)
    problem = describe(stack, everything, everything)
    columns = rank_columns(problem)
    problem, prices = problem.take(everything, columns), kernel.solve(stack)[1][columns]
    blocks = outline(problem.columns, prices)
    assert blocks.is_tilted
    for row, charges in enumerate(omegaplan.omega_matrix(instance)[:, columns] + prices):
        count = block_bounds(problem, blocks, row)
        assert (blocks.bounds[:count] <= charges.reshape(count, -1).min(axis=1) * (1 + 1e-14)).all()


@pytest.mark.parametrize("family", ["random weights, no truncation", "random weights, limits"])
def test_backward_searches_leave_each_row_in_its_cheapest_listed_column(family, monkeypatch):
    sizes, fill_columns = [], level.fill_columns

    def checked(candidates, matching, heap, columns):
        before = matching.prices.copy()
        fill_columns(candidates, matching, heap, columns)
        sizes.append(len(before))
        assert (matching.row_at[matching.column_of] == np.arange(len(before))).all()
        assert (matching.prices >= before).all()
        least = (candidates.cell + matching.prices[candidates.column]).min(axis=1)
        assert (matching.cell + matching.prices[matching.column_of] <= least * (1 + 1e-11)).all()

    monkeypatch.setattr(level, "fill_columns", checked)
    fields = families.FAMILIES[family](1200, np.random.default_rng(0)) | {"truncation": 0.05}
    instance = families.assemble(fields)
    positions, omega = kernel.solve(Stack([instance]))[0], omegaplan.omega_matrix(instance)
    assert 1200 in sizes
    optimum = omega[linear_sum_assignment(omega)].sum()
    assert omega[np.arange(1200), positions].sum() == pytest.approx(optimum, rel=1e-12)


def test_uneven_weights_with_weak_truncation_rarely_place_a_job_twice(monkeypatch):
    assert placings_per_job(families.build("random weights, no truncation", JOBS), monkeypatch) < 2.3


def test_positions_that_all_tie_keep_equal_prices():
    fields = families.mixed(JOBS, np.random.default_rng(0)) | {"schedule_weight": 0}
    assert not kernel.solve(Stack([families.assemble(fields)]))[1].any()

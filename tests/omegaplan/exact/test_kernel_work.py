"""The kernel's work, counted rather than timed, and the bounds that let it skip some."""

import numpy as np
import pytest
from numba import njit

import omegaplan
from benchmarks import families
from omegaplan.exact import kernel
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


def test_positions_that_all_tie_keep_equal_prices():
    fields = families.mixed(JOBS, np.random.default_rng(0)) | {"schedule_weight": 0}
    assert not kernel.solve(Stack([families.assemble(fields)]))[1].any()

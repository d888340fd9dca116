"""The fit is the least of all sums of squares, and has a plateau only for good reason."""

import math

import numpy as np
import pytest

from omegaplan.learning.depths import DEEPEST, best_depth, outermost_depth
from omegaplan.learning.envelope import Envelope
from omegaplan.learning.fit import fit_curves
from omegaplan.learning.least_squares import LeastSquares, Lines
from omegaplan.learning.splits import Splits
from tests.omegaplan.learning.simulation import records

DEPTHS = np.linspace(0.004, 2, 250)


def squares_by_grid(groups, depth):
    """Straight from the definition, for many slopes and for those that turn flat exactly at a unit."""
    total = 0
    for group in groups:
        x = np.log(group.units)
        slopes = np.concatenate([np.linspace(0, 1.5, 300), np.geomspace(1.5, 3, 200), depth / x[x > 0]])
        firsts = np.log(group.times) + np.minimum(np.outer(slopes, x), depth)
        total += firsts.var(axis=1).min() * len(x)
    return total


def awkward_groups(rng):
    """Few and noisy records, with gaps, repeats and late starts, make for many local minima."""
    groups = []
    for _ in range(rng.integers(1, 4)):
        start = rng.choice([1, 1, 5])
        units = np.sort([start, start + 1, *rng.integers(start, 30, rng.integers(2, 9))])
        groups.append(records(rng, units, rng.uniform(-0.6, 0.1), rng.uniform(0, 0.8), noise=0.25))
    return groups


@pytest.mark.parametrize("seed", range(25))
def test_no_point_of_a_grid_fits_better(seed):
    groups = awkward_groups(np.random.default_rng(seed))
    splits = Splits(groups)
    envelope = Envelope.of(splits, DEEPEST)
    by_grid = np.array([squares_by_grid(groups, depth) for depth in DEPTHS])
    exact = np.array([envelope.at(depth) for depth in DEPTHS])
    assert exact == pytest.approx(by_grid, abs=1e-3)
    assert (exact <= by_grid + 1e-9).all()

    depth = best_depth(envelope, math.inf)
    lines = Lines(groups, splits, depth)
    assert lines.squares.sum() == pytest.approx(envelope.at(depth), abs=1e-9)
    assert lines.squares.sum() <= exact.min() + 1e-9
    assert (lines.slopes >= 0).all()

    level = exact.min() + 0.02
    within = DEPTHS[exact <= level]
    assert within[0] - 0.01 <= outermost_depth(envelope, level, deepest=False) <= within[0]
    assert outermost_depth(envelope, level, deepest=True) >= within[-1]


@pytest.mark.parametrize("truncation", [0, 0.45, 16**-0.3, 2**-0.3])
def test_exact_records_give_their_curve(truncation):
    [curve] = fit_curves([records(np.random.default_rng(0), 40, -0.3, truncation, noise=0)]).curves
    assert (curve.first_time, curve.learning_index, curve.truncation) == pytest.approx((10, -0.3, truncation))
    assert curve.forecast.error == pytest.approx(0, abs=1e-6)
    assert curve.outliers == ()


def test_groups_share_one_plateau_though_some_never_reach_it():
    rng = np.random.default_rng(0)
    steep, gentle = fit_curves([records(rng, 30, index, 0.5, noise=0) for index in (-0.4, -0.1)]).curves
    assert (steep.learning_index, gentle.learning_index) == pytest.approx((-0.4, -0.1))
    assert steep.truncation == gentle.truncation == pytest.approx(0.5)
    assert (steep.plateau_unit, gentle.plateau_unit) == (pytest.approx(2**2.5), None)


@pytest.mark.parametrize(("index", "noise"), [(0.2, 0.05), (0, 0)])
def test_times_that_rise_or_stay_are_no_learning(index, noise):
    [curve] = fit_curves([records(np.random.default_rng(0), 30, index, noise=noise)]).curves
    assert (str(curve.learning_index), curve.learning_curve, curve.truncation) == ("0.0", 1, 0)
    assert curve.finding == "no_clear_learning"
    assert curve.learning_index_interval[1] == 0


@pytest.mark.parametrize(("groups", "units", "index", "trials"), [(1, 40, -0.2, 200), (30, 15, -0.05, 40)])
def test_chance_seldom_makes_a_plateau(groups, units, index, trials):
    rng = np.random.default_rng(1)
    fits = (LeastSquares([records(rng, units, index) for _ in range(groups)]) for _ in range(trials))
    assert sum(fit.lines.has_plateau for fit in fits) <= 0.03 * trials

"""What is said about a curve: its intervals, outliers, forecast and words."""

import math

import numpy as np
import pytest
from msgspec.structs import replace
from scipy import stats

from omegaplan.errors import NotFound, UsageError
from omegaplan.learning.fit import fit_curves
from omegaplan.learning.intervals import intervals
from omegaplan.learning.least_squares import LeastSquares
from tests.omegaplan.learning.simulation import records


@pytest.mark.parametrize(
    ("units", "indexes", "truncation", "noises"),
    [
        pytest.param(8, [-0.2], 0, [0.1], id="few records"),
        pytest.param(60, [-0.3], 0.45, [0.1], id="a clear plateau"),
        pytest.param(30, [-0.3], 0.45, [0.1], id="a plateau that is often missed"),
        pytest.param(40, [-0.15, -0.25, -0.4], 0.5, [0.15, 0.03, 0.08], id="unlike groups"),
    ],
)
def test_intervals_cover_the_truth_about_19_times_in_20(units, indexes, truncation, noises):
    rng, covered = np.random.default_rng(2), []
    for _ in range(200):
        groups = [
            records(rng, units, index, truncation, noise)
            for index, noise in zip(indexes, noises, strict=True)
        ]
        heights, slopes, depth = intervals(LeastSquares(groups))
        for height, slope, index in zip(heights, slopes, indexes, strict=True):
            truths = (math.log(10), -index, -math.log(truncation) if truncation else math.inf)
            pairs = zip(truths, (height, slope, depth), strict=True)
            covered.append([low <= truth <= high for truth, (low, high) in pairs])
    shares = np.mean(covered, axis=0)[: 3 if truncation else 2]
    assert ((shares >= 0.89) & (shares <= 0.99)).all(), shares


def test_with_no_hint_of_a_plateau_the_intervals_are_those_of_a_regression():
    group = records(np.random.default_rng(1), 12, -0.3)
    assert LeastSquares([group]).levelled is None
    [curve] = fit_curves([group]).curves
    line, signs = stats.linregress(np.log(group.units), np.log(group.times)), np.array([-1, 1])
    reach = signs * stats.t.ppf(0.975, 10)
    assert curve.learning_index_interval == pytest.approx(line.slope + reach * line.stderr)
    assert curve.first_time_interval == pytest.approx(np.exp(line.intercept + reach * line.intercept_stderr))


def test_records_in_streaks_still_have_honest_intervals():
    rng, covered = np.random.default_rng(4), 0
    for _ in range(100):
        streaks = np.convolve(rng.normal(size=229), 0.7 ** np.arange(30), "valid")
        group = records(rng, 200, -0.2, noise=0)
        [(low, high)] = intervals(
            LeastSquares([replace(group, times=group.times * np.exp(0.05 * streaks))])
        ).slopes
        covered += low <= 0.2 <= high
    assert covered >= 87


def test_a_plateau_from_the_second_unit_leaves_the_slope_open():
    [curve] = fit_curves([records(np.random.default_rng(0), 20, -2, 0.5, noise=0.02)]).curves
    assert curve.learning_index_interval[0] == -math.inf
    assert curve.learning_curve_interval[0] == 0 < curve.learning_curve


def test_outliers_do_not_hide_each_other():
    group = records(np.random.default_rng(5), 30, -0.2, noise=0.05)
    group.times[[0, 11, 12, 25]] *= [0.4, 3, 3, 2]
    [curve] = fit_curves([group]).curves
    assert sorted((each.row, each.unit) for each in curve.outliers) == [(2, 1), (13, 12), (14, 13), (27, 26)]


def test_ordinary_scatter_seldom_has_outliers():
    rng = np.random.default_rng(6)
    curves = fit_curves([records(rng, 25, -0.2, noise=0.2) for _ in range(200)]).curves
    assert sum(bool(curve.outliers) for curve in curves) <= 8


def test_the_forecast_does_not_see_the_latest_records():
    group = records(np.random.default_rng(0), 10, -0.3, noise=0)
    group.times[8:] *= 2
    forecast = fit_curves([group]).curves[0].forecast
    level, latest = stats.gmean(group.times[:8]), group.times[8:]
    assert (forecast.count, forecast.error) == (2, pytest.approx(0.5))
    assert forecast.error_without_learning == pytest.approx(abs(latest - level).sum() / latest.sum())


def test_each_finding_is_said_plainly():
    rng = np.random.default_rng(0)
    shapes = {"A": (40, math.log2(0.82)), "B": (10, math.log2(0.9)), "C": (10, 0.1), "D": (3, -0.2)}
    fit = fit_curves([records(rng, *shape, 0.45, 0, group=name) for name, shape in shapes.items()], "line")
    assert [line for line in str(fit).splitlines() if ": " in line[:3]] == [
        "A: an 82% curve, levelling off at 45% after unit 16 (40 records)",
        "B: a 90% curve, not yet down to the plateau at 45% (10 records)",
        "C: no learning (10 records)",
        "D: too few records; a curve needs 4, of at least two different units (3 records)",
    ]
    assert fit["D"].learning_index is None
    with pytest.raises(NotFound, match="no group 'E'"):
        fit["E"]


@pytest.mark.parametrize("units", [[1, 2, 3], [5, 5, 5, 5, 5]])
def test_too_few_records_in_every_group_is_an_error(units):
    with pytest.raises(UsageError, match=f"too few records: there are {len(units)}"):
        fit_curves([records(np.random.default_rng(0), units, -0.2)])

from dataclasses import replace

import numpy as np
import pytest

import dar_core as dc
from dar_core.dar.range_dynamics import RangeDynamics
from tests import ranges
from tests.core.dar.test_likelihood import assert_derivatives


@pytest.fixture(scope="module")
def data():
    whole = ranges.made_up(900)[0]
    gaps = whole.ranges.copy()
    gaps.iloc[[3, 200, 201, 650]] = np.nan
    return replace(whole, ranges=gaps)


@pytest.mark.parametrize("order", [1, 3])
def test_the_derivatives_match_finite_differences(data, order):
    dynamics, y, rng = RangeDynamics(order), 100 * data.returns.to_numpy(), np.random.default_rng(order)
    problem = dynamics.problem(y, 2, dynamics.drivers(y, 100 * data.ranges.to_numpy()))
    theta = np.append(dynamics.starts()[0] + rng.uniform(0, 0.05, dynamics.size), rng.normal(0, 0.5, 6))
    assert_derivatives(problem, theta)


def test_a_fit_and_its_forecast_follow_the_equations(data):
    run = dc.backtest(data, dc.RangeDAR(), 800, refit_every=100)
    fit = run.fit_as_of()
    means, sds, _ = ranges.moments(data, fit.params)
    residuals = (data.returns.to_numpy()[1:] - means[:-1]) / sds[:-1]
    assert fit.converged and fit.residuals.to_numpy() == pytest.approx(residuals)
    assert fit.loglik == pytest.approx(np.log(fit.mixture.pdf(residuals) / sds[:-1]).sum())
    assert run.next_quantiles[0.01] == pytest.approx(means[-1] + sds[-1] * np.sort(residuals)[8])


@pytest.mark.parametrize("estimator", ["nm-qmle", "gaussian", "three-step"])
def test_it_recovers_the_truth_within_its_standard_errors(estimator):
    data, _, sd = ranges.made_up(12_000, 1)
    fit = dc.RangeDAR(estimator=estimator).fit(data)
    table = fit.table().loc[list(ranges.TRUTH)].assign(truth=ranges.TRUTH.values()).dropna()
    assert (
        len(table) >= 8 and (abs(table["estimate"] - table["truth"]) < 3.5 * table["std_error"]).all()
    )
    assert ranges.moments(data, fit.params)[1][-1] == pytest.approx(sd, rel=0.05)
    assert 0.85 < fit.stationarity_radius < 1 and not fit.warnings


@pytest.mark.parametrize("column", ["high", "low"])
@pytest.mark.parametrize("settings", [{}, {"window": 300, "calibrate": True}, {"horizon": 5}])
def test_no_later_high_or_low_changes_an_earlier_forecast(data, column, settings):
    altered, day = data.ranges.copy(), data.returns.index[700]
    altered.loc[day:, column] += 0.02 if column == "high" else -0.02
    one, other = (
        dc.backtest(given, dc.RangeDAR(), 600, refit_every=5, **settings)
        for given in (data, replace(data, ranges=altered))
    )
    assert one.quantiles[:day].equals(other.quantiles[:day])
    assert one.shortfalls[:day].equals(other.shortfalls[:day])
    assert not one.quantiles.equals(other.quantiles)


def test_without_highs_and_lows_it_offers_the_extended_model(data):
    for given in (data.returns, replace(data, ranges=None)):
        with pytest.raises(dc.DataError, match=r"high and low.*extended model"):
            dc.backtest(given, dc.RangeDAR())


def test_the_forecast_is_flagged_when_the_latest_ranges_are_missing(data):
    gaps = data.ranges.copy()
    gaps.iloc[-6:] = np.nan
    whole, cut = (dc.backtest(x, dc.RangeDAR(), 890) for x in (data, replace(data, ranges=gaps)))
    assert not whole.next_warnings and "too small" in cut.next_warnings[0]


def test_its_sizes_can_be_chosen(data):
    assert dc.select_order(data, dc.RangeDAR(), range(1, 4)).chosen == {"bic": 1}

"""The pooled model, against its equations in plain NumPy and SciPy."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

import dar_core as dc
from benchmarks import make_prior
from dar_core.dar import prior
from dar_core.dar.kernels.likelihood import evaluate
from dar_core.dar.kernels.penalty import penalise, prior_on
from dar_core.risk.models import best_model
from tests import ranges

MODEL = dc.PooledDAR()
SAVED = json.loads(prior.FILE.read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def data():
    return ranges.made_up(900)[0]


def plain_terms(data, params, weights, means, sds):
    """Each day's log-likelihood."""
    mean, sd, _ = ranges.moments(data, params)
    z = (data.returns.to_numpy()[1:] - mean[:-1]) / sd[:-1]
    logs = np.log(weights) + stats.norm.logpdf(z[:, None], means, sds)
    return special.logsumexp(logs, axis=1) - np.log(sd[:-1])


@pytest.mark.parametrize("order", [1, 3])
def test_the_penalised_derivatives_match_finite_differences(data, order):
    dynamics, y = dc.PooledDAR(order).dynamics, 70 * data.returns.to_numpy()
    problem = dynamics.problem(y, 2, dynamics.drivers(y, 70 * data.ranges.to_numpy()))
    centre, spread = prior_on(problem, 100, 300)
    theta = centre + spread * np.random.default_rng(order).uniform(-0.5, 1, len(centre))

    def at(point):
        gradient, hessian = np.empty((1, len(point))), np.empty((len(point), len(point)))
        value = evaluate(problem, point, 100, 100, 300, gradient, hessian)
        return (
            value + penalise.py_func(problem, point, 100, 300, gradient, hessian),
            gradient[0],
            hessian,
        )

    steps = [(at(theta + e), at(theta - e)) for e in 1e-6 * np.eye(len(theta))]
    assert at(theta)[1] == pytest.approx([(a[0] - b[0]) / 2e-6 for a, b in steps], rel=1e-5, abs=1e-4)
    bends = np.array([(a[1] - b[1]) / 2e-6 for a, b in steps])
    assert at(theta)[2] == pytest.approx(bends, rel=1e-5, abs=1e-2)


def test_the_fit_is_the_maximum_that_scipy_finds(data):
    short = data.between(None, data.returns.index[199])
    centre, spread = (np.array(SAVED["ranges"][part]) for part in ("centre", "spread"))
    units = np.where(np.isin(np.arange(16), [0, 2]), 1.3 * short.returns[1:].abs().mean(), 1.0)

    def parts(x):
        theta = (centre + spread * x) * units
        weights = special.softmax(theta[10:12])
        means, excess = theta[12:14] - weights @ theta[12:14], np.exp(2 * theta[14:]) - 0.05**2
        sds = np.sqrt(excess + 0.05**2 * (weights @ (means**2 + excess)) / (1 - 0.05**2))
        return dict(zip(ranges.TRUTH, theta, strict=False)), weights, means, sds

    bounds = [
        (-c / s, None) if 2 <= i < 10 else (None, None)
        for i, (c, s) in enumerate(zip(centre, spread, strict=True))
    ]
    best = optimize.minimize(
        lambda x: x @ x / 2 - plain_terms(short, *parts(x)).sum(),
        np.zeros(16),
        bounds=bounds,
        tol=1e-12,
    ).x
    fit, (params, weights, *_) = MODEL.fit(short), parts(best)
    assert fit.converged and np.abs(best).max() > 0.3
    assert fit.loglik == pytest.approx(plain_terms(short, *parts(best)).sum(), abs=0.01)
    assert (fit.beta, fit.params["weight1"]) == pytest.approx((params["beta"], weights[0]), abs=2e-4)
    assert fit.loglik == pytest.approx(
        plain_terms(short, fit.params, *fit.params[10:].to_numpy().reshape(3, 2)).sum()
    )


@pytest.mark.parametrize("days", [51, 900])
def test_the_forecast_takes_the_typical_days_among_its_own(data, days):
    part = data.between(None, data.returns.index[days - 1])
    mean, sd, _ = ranges.moments(part, MODEL.fit(part).params)
    own = (part.returns.to_numpy()[1:] - mean[:-1]) / sd[:-1]
    pool = np.sort(np.append(own, SAVED["ranges"]["days"][0]))
    table = dc.forecast(part, MODEL, [0.001, 0.01, 0.5])
    for level, row in table.iterrows():
        shares = np.clip(level * len(pool) - np.arange(len(pool)), 0, 1)
        assert row["quantile"] == pytest.approx(mean[-1] + sd[-1] * pool[shares > 0][-1])
        assert row["shortfall"] == pytest.approx(mean[-1] + sd[-1] * shares @ pool / shares.sum())


@pytest.mark.parametrize("window", [None, 60])
def test_daily_refits_agree_with_fresh_fits(data, window):
    closes, levels = data.returns[:300], [0.01, 0.3]
    run = dc.backtest(closes, MODEL, 60, levels, window)
    seldom = dc.backtest(closes, MODEL, 60, levels, window, refit_every=240)
    assert run.failures == 0 and not run.warnings
    assert run.next_shortfalls.to_numpy() == pytest.approx(seldom.next_shortfalls.to_numpy(), rel=1e-3)
    assert run.fit_as_of().loglik == pytest.approx(seldom.fit_as_of().loglik, abs=0.01)
    if window is None:
        fresh = dc.forecast(closes, MODEL, levels)["quantile"]
        assert run.next_quantiles.to_numpy() == pytest.approx(fresh.to_numpy(), rel=1e-3)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("with_ranges", [False, True])
def test_a_crash_after_years_of_calm_raises_the_var_by_half(seed, with_ranges):
    calm = 0.006 * np.random.default_rng(seed).standard_t(5, 1500)
    returns = pd.Series(np.append(calm, np.log(0.8)))
    run = dc.backtest(ranges.with_ranges(returns) if with_ranges else returns, MODEL, 1499)
    assert (run.next_quantiles / run.quantiles.iloc[-1] > 1.5).all()


def test_highs_and_lows_that_begin_later_change_no_earlier_forecast(data):
    late = replace(data, ranges=data.ranges.where(data.returns.index.to_series() >= "1991-07-01"))
    settings = {"start": 60, "refit_every": 7, "calibrate": True}
    whole = dc.backtest(late, MODEL, **settings)
    early = dc.backtest(late.between(None, "1991-06-28"), MODEL, **settings)
    assert whole.shortfalls[:"1991-06-28"].equals(early.shortfalls)
    assert whole.fits["range"].iloc[0] == 0 < whole.fits["range"].iloc[-1]


def test_closes_alone_have_their_own_terms_and_typical_values(data):
    fit = MODEL.fit(data.returns)
    table, unit = fit.table(), 1.3 * data.returns[1:].abs().mean()
    assert not {"up", "down", "range"} & set(table.index) and "Typical" in fit.summary()
    assert table.at["beta", "typical"] == SAVED["closes"]["centre"][9]
    assert table.at["constant", "typical"] == pytest.approx(unit * SAVED["closes"]["centre"][0])
    assert table["std_error"].gt(0).all() and fit.aic == pytest.approx(2 * 10 - 2 * fit.loglik)
    assert dc.DAR().fit(data).typical is None


def test_a_short_history_has_a_wider_interval_and_a_horizon_near_the_root_of_time(data):
    def width(returns):
        row = dc.forecast(returns, MODEL, 0.01, interval=0.9).iloc[0]
        assert row["quantile_low"] < row["quantile"] < row["quantile_high"]
        return row["quantile_low"] / row["quantile_high"]

    assert width(data.returns[-50:]) > width(data.returns) > 1.05
    for series in (data, data.shorted(), data.returns[-50:]):
        row = dc.forecast(series, MODEL, 0.01, horizon=10).iloc[0]
        assert 0.8 < row["quantile"] / row["root_time"] < 1.35


def test_stale_prices_leave_the_mixture_typical():
    random = np.random.default_rng(0)
    run = dc.backtest(random.standard_t(4, 3000) * (random.random(3000) > 0.8), MODEL, refit_every=50)
    fit = run.fit_as_of()
    assert run.failures == 0 and fit.params["sd1"] == pytest.approx(fit.typical["sd1"])


def test_it_says_when_the_data_are_not_daily(data):
    weekly = data.returns.resample("W").sum()
    for notes in (MODEL.fit(weekly).warnings, dc.backtest(weekly, MODEL).next_warnings):
        assert [note.weight for note in notes if note.code == "not-daily"] == [2]
    with pytest.warns(dc.DataWarning, match="these are weekly"):
        dc.forecast(weekly, MODEL)
    assert best_model(data) == MODEL != best_model(ranges.with_ranges(weekly))
    assert not dc.backtest(data, MODEL, refit_every=200).next_warnings


def test_it_takes_only_the_estimator_of_its_prior_and_survives_json():
    with pytest.raises(dc.DataError, match="2 components"):
        dc.PooledDAR(components=3)
    spec = dc.Spec(model=dc.PooledDAR(2))
    assert dc.Spec.from_json(spec.to_json()) == spec


def test_the_script_finds_what_is_typical_of_made_up_series():
    found = make_prior.prior_of([ranges.made_up(1500, seed)[0] for seed in range(6)], True)
    assert found.centre[9] == pytest.approx(ranges.TRUTH["beta"], abs=0.06)
    assert found.days[0].std() == pytest.approx(1, abs=0.03) and (np.diff(found.days[0]) > 0).all()


def test_the_bundled_prior_is_what_the_script_makes(real_data):
    series = [dc.read_returns(file) for file in sorted((real_data / "ohlc").glob("*.csv"))]
    for kind in ("ranges", "closes"):
        found = make_prior.prior_of(series, kind == "ranges")
        assert found.centre == pytest.approx(SAVED[kind]["centre"], abs=1e-3)
        assert found.days == pytest.approx(np.array(SAVED[kind]["days"]), abs=5e-3)

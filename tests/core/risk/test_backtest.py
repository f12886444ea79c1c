import math

import numpy as np
import pandas as pd
import pytest
from scipy import integrate

import dar_core as dc
from dar_core.basics.levels import tail_ranks
from tests import plain

EXTENDED = dc.DAR(constant=True, leverage=True, persistence=True)
CASES = [
    (dc.DAR(), {}),
    (dc.DAR(3, 3), {"window": 300}),
    (dc.DAR(estimator="three-step"), {"refit_every": 7}),
    (EXTENDED, {}),
    (EXTENDED, {"window": 400, "refit_every": 3}),
]


def test_the_papers_study(paper_returns):
    run = dc.backtest(paper_returns, dc.DAR(), start="2007-01-03")
    tests = run.tests()
    assert list(tests["observations"]) == [4278] * 3 and run.failures == 0
    assert np.abs(tests["exceptions"] - [54, 118, 242]).max() <= 3
    assert list(tests["lr_cc"]) == pytest.approx([5.30, 0.95, 3.64], abs=0.006)


def test_the_bundled_sample(sample_run):
    tests = sample_run.tests()
    assert list(tests["exceptions"]) == [56, 117, 236] and len(sample_run.quantiles) == 4026
    assert list(tests["lr_cc"]) == pytest.approx([6.93, 2.64, 6.09], abs=0.006)


def test_alpha_leaves_its_bound_again(sample_run):
    alpha = sample_run.fits["alpha1"]
    assert (alpha.loc["2007"] == 0).any() and alpha.loc["2009":].min() > 0.2


@pytest.mark.parametrize("day", ["2007-01-10", "2007-03-01", "2007-08-01", "2008-10-16"])
def test_rolling_fits_are_as_high_as_a_multi_start(sample_run, sp500, day):
    fit = sample_run.fits.loc[day]
    assert fit["loglik"] > plain.best_loglik(sp500[: fit["window_end"]], starts=10) - 0.01


@pytest.mark.parametrize(("model", "settings"), CASES)
def test_forecasts_are_the_order_statistics_of_each_windows_residuals(sp500, model, settings):
    y = sp500[400:1200]
    run = dc.backtest(y, model, 450, **settings)
    for day in run.quantiles.index[::3]:
        fit = run.fits.loc[day]
        params = fit.drop(["loglik", "converged", "window_start", "window_end"]).astype(float)
        window = y[fit["window_start"] : fit["window_end"]]
        assert fit["window_end"] < day and len(window) == settings.get("window", len(window))
        ordered = np.sort(plain.residuals(window, params))
        mean, variance = plain.moments(y[fit["window_start"] : day][:-1], params)
        for level in run.levels:
            tail = (
                mean[-1] + np.sqrt(variance[-1]) * ordered[: math.ceil(round(level * len(ordered), 9))]
            )
            assert run.quantiles.at[day, level] == pytest.approx(tail[-1], rel=1e-10)
            weights = np.minimum(level * len(ordered) - np.arange(len(tail)), 1.0)
            shortfall = np.average(tail, weights=weights)
            assert run.shortfalls.at[day, level] == pytest.approx(shortfall, rel=1e-10)


@pytest.mark.parametrize(("model", "settings"), CASES)
def test_every_window_is_fitted_to_convergence(sp500, model, settings):
    run = dc.backtest(sp500[2000:3000], model, 600, **settings)
    for day in run.quantiles.index[::67]:
        rolled = run.fit_as_of(day)
        assert rolled.converged and rolled.loglik > model.fit(rolled.returns).loglik - 1.0
        if model.mixture_size:
            assert rolled.loglik == pytest.approx(
                plain.terms(rolled.returns, rolled.params).sum(), abs=1e-6
            )


def test_a_warm_fit_is_the_cold_one(sample_run, sp500):
    for day in sample_run.quantiles.index[400::450]:
        cold = dc.DAR().fit(sp500[:day])
        assert sample_run.fit_as_of(day).params.to_numpy() == pytest.approx(
            cold.params.to_numpy(), rel=2e-4
        )


@pytest.mark.parametrize(("model", "settings"), CASES)
@pytest.mark.parametrize("cut", [451, 777, 963])
def test_later_data_never_changes_an_earlier_forecast(sp500, model, settings, cut):
    y = sp500[:1100]
    altered = y.copy()
    altered.iloc[cut:] = -40 * altered.iloc[cut:] - 0.3
    whole, other, short = (dc.backtest(x, model, 450, **settings) for x in (y, altered, y[:cut]))
    day = y.index[cut]
    assert whole.quantiles[:day].equals(other.quantiles[:day])
    assert whole.shortfalls[:day].equals(other.shortfalls[:day])
    assert not whole.quantiles.iloc[-1].equals(other.quantiles.iloc[-1])
    assert short.quantiles.equals(whole.quantiles[:day][:-1])
    assert list(short.next_quantiles) == list(whole.quantiles.loc[day])


def test_percent_and_decimals_give_the_same_answer(sample_run, sp500):
    percent = dc.backtest(100 * sp500, dc.DAR(), start="2007-01-03")
    assert np.allclose(percent.quantiles / 100, sample_run.quantiles, rtol=1e-5, atol=0)
    assert percent.exceptions.equals(sample_run.exceptions)


@pytest.mark.parametrize("model", [dc.DAR(), EXTENDED], ids=str)
def test_the_number_of_threads_changes_nothing(sp500, model):
    one, many = (dc.backtest(sp500[:2200], model, jobs=jobs) for jobs in (1, 5))
    assert one.quantiles.equals(many.quantiles) and one.fits.equals(many.fits)


def test_ranks_are_safe_from_floating_point():
    assert tail_ranks([0.07, 0.01, 0.025], [100, 101]).tolist() == [[7, 1, 3], [8, 2, 3]]


def test_the_mixtures_quantile_and_shortfall(sp500):
    run = dc.backtest(sp500[:900], dc.DAR(), 850, quantile="mixture")
    fit = run.fit_as_of()
    mean, variance = (values[-1] for values in plain.moments(fit.returns, fit.params))
    quantile, shortfall = (
        (x[0.025] - mean) / np.sqrt(variance) for x in (run.next_quantiles, run.next_shortfalls)
    )
    assert integrate.quad(fit.mixture.pdf, -40, quantile)[0] == pytest.approx(0.025)
    assert integrate.quad(lambda x: x * fit.mixture.pdf(x), -40, quantile)[0] == pytest.approx(
        0.025 * shortfall
    )


def test_failed_windows_are_flagged_and_the_run_goes_on(sp500):
    y = sp500[:900].copy()
    y.iloc[400:620] = 0.0
    run = dc.backtest(y, dc.DAR(), 200, window=150)
    failed = run.fits[~run.fits["converged"]]
    assert run.failures == len(failed) >= 70 and f"{run.failures} of 701 fits failed" in run.warnings[0]
    assert np.isfinite(run.quantiles).all(axis=None) and run.fits["converged"].iloc[-100:].all()
    last_good = run.fits["window_end"].where(run.fits["converged"]).ffill()
    assert failed["window_end"].equals(last_good[failed.index])


@pytest.mark.parametrize("jobs", [1, 2])
def test_progress_reaches_its_total_and_can_stop_a_run(sp500, jobs, capsys):
    seen = []
    dc.backtest(sp500, jobs=jobs, progress=lambda *call: seen.append(call))
    assert seen == sorted(seen) and seen[-1][0] == seen[-1][1] and capsys.readouterr() == ("", "")

    def stop(done, total):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        dc.backtest(sp500, jobs=jobs, progress=stop)


def test_the_first_forecast(sp500):
    def first(y, start=None):
        return dc.backtest(y, start=start, refit_every=1000).quantiles.index[0]

    assert first(sp500) == first(sp500, "2006-12-30") == first(sp500, 502) == pd.Timestamp("2007-01-03")
    assert first(sp500.tz_localize("Asia/Tokyo"), "2007-01-03").day == 3
    assert (first(sp500.to_numpy()), first(sp500.to_numpy()[:200]), first(sp500.to_numpy(), -5)) == (
        500,
        100,
        4523,
    )


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"start": "2030-01-01"}, "after the last return"),
        ({"start": "2005-01-10"}, "needs 50"),
        ({"start": "soon"}, "not a date"),
        ({"levels": (0.99,)}, "use 0.01"),
        ({"levels": ()}, "at least one"),
        ({"window": 10}, "rolling window"),
        ({"refit_every": 0}, "refit interval"),
        ({"model": "DAR"}, "not a model"),
        ({"model": dc.DAR(estimator="three-step"), "quantile": "mixture"}, "no mixture"),
    ],
)
def test_bad_settings_are_refused(sp500, settings, cause):
    with pytest.raises(dc.DataError, match=cause):
        dc.backtest(sp500, **settings)


def test_too_long_a_series_is_refused():
    with pytest.raises(dc.DataError, match="at most 100,000"):
        dc.backtest(np.random.default_rng(0).normal(size=100_001))

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from scipy import stats

import dar_core as dc
from dar_core.risk.models.garch_fit import Volatility, maximise_likelihood
from dar_core.validation.comparison import compare, confidence_set

MODELS = [
    dc.HistoricalSimulation(),
    dc.EWMA(),
    dc.GARCH(),
    dc.GARCH("skewt", leverage=True, autoregression=True),
]


def test_historical_simulation_is_the_third_worst_of_250(sp500):
    run = dc.backtest(sp500, dc.HistoricalSimulation(), levels=0.01)
    worst = np.sort(np.lib.stride_tricks.sliding_window_view(sp500, 250))[-len(run.quantiles) - 1 :, :3]
    assert [*run.quantiles[0.01], run.next_quantiles[0.01]] == worst[:, 2].tolist()
    assert run.shortfalls[0.01].to_numpy() == pytest.approx(worst[:-1] @ [1, 1, 0.5] / 2.5)


def test_ewma_is_pandas(sp500):
    run = dc.backtest(sp500, dc.EWMA(), levels=0.025)
    sds = np.sqrt((sp500**2).ewm(alpha=0.06, adjust=False).mean().shift())[run.quantiles.index]
    tail = stats.norm.expect(ub=stats.norm.ppf(0.025), conditional=True)
    assert run.quantiles[0.025].to_numpy() == pytest.approx(sds * stats.norm.ppf(0.025))
    assert run.shortfalls[0.025].to_numpy() == pytest.approx(sds * tail)


@pytest.mark.parametrize(
    ("model", "shape"),
    [(MODELS[2], {"dist": "t"}), (MODELS[3], {"dist": "skewt", "o": 1, "mean": "AR", "lags": 1})],
)
def test_garch_forecasts_are_archs_own(sp500, model, shape):
    run = dc.backtest(sp500[:1500], model, 1400, 0.025, refit_every=500)
    theirs = arch_model(100 * sp500.to_numpy()[:1500], **shape)
    fit = theirs.fit(last_obs=1400, disp="off")
    forecast, law = fit.forecast(start=1399), theirs.distribution
    mean, sd = forecast.mean.to_numpy()[:-1, 0], np.sqrt(forecast.variance.to_numpy()[:-1, 0])
    tail = law.ppf(
        (np.arange(200_000) + 0.5) / 200_000 * 0.025, fit.params.to_numpy()[-law.num_params :]
    )
    assert 100 * run.quantiles[0.025].to_numpy() == pytest.approx(mean + sd * tail[-1], rel=3e-3)
    assert 100 * run.shortfalls[0.025].to_numpy() == pytest.approx(mean + sd * tail.mean(), rel=3e-3)


@pytest.mark.parametrize("distribution", ["normal", "t", "skewt"])
@pytest.mark.parametrize("richer", [False, True], ids=["plain", "leverage and AR"])
@pytest.mark.parametrize("series", ["index", "stale", "noise"])
def test_garch_estimates_are_those_of_archs_own_fit(sp500, distribution, richer, series):
    """Stale prices and plain noise put the estimates on their bounds and constraints."""
    rng = np.random.default_rng(0)
    returns = {
        "index": sp500.to_numpy()[600:1100],
        "stale": sp500.to_numpy()[:500] * (rng.random(500) < 0.6),
        "noise": rng.normal(size=500),
    }[series]
    returns = returns / returns.std()
    shape = {"o": 1, "mean": "AR", "lags": 1} if richer else {}
    theirs = arch_model(returns, dist=distribution, rescale=False, **shape)
    with np.errstate(all="ignore"):
        expected = theirs.fit(disp="off", show_warning=False)
        found = maximise_likelihood(returns, richer, Volatility(o=int(richer)), theirs.distribution)
    assert found.params == pytest.approx(expected.params.to_numpy(), rel=1e-6, abs=1e-9)
    assert found.loglik == pytest.approx(expected.loglikelihood, rel=1e-9)
    assert found.variances == pytest.approx(expected.conditional_volatility[int(richer) :] ** 2)
    assert found.succeeded == (expected.convergence_flag == 0)


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
def test_no_look_ahead_and_no_unit(sp500, model):
    returns = sp500[600:1300]
    changed = returns.where(np.arange(700) < 620, 3 * returns)
    run, other, percent = (
        dc.backtest(r, model, 500, refit_every=60) for r in (returns, changed, 100 * returns)
    )
    assert run.quantiles[:121].equals(other.quantiles[:121]) and not run.quantiles.equals(
        other.quantiles
    )
    assert percent.shortfalls.to_numpy() == pytest.approx(100 * run.shortfalls.to_numpy(), rel=2e-3)
    assert (run.shortfalls <= run.quantiles).all().all() and not run.failures


def test_the_confidence_set_drops_the_worse_and_keeps_twins():
    noise = np.random.default_rng(0).normal(size=(3, 800))
    noise -= noise.mean(axis=1, keepdims=True)
    losses = pd.DataFrame(
        {"a": noise[0], "twin": noise[0], "b": noise[1] + 0.01, "worse": noise[2] + 0.5, "gap": np.nan}
    )
    p = confidence_set(losses)
    assert p["a"] == p["twin"] == 1 and p["b"] > 0.5 and p["worse"] < 0.01 and np.isnan(p["gap"])


def test_a_comparison_scores_as_the_tests_do_on_the_same_days(sp500, sample_run):
    runs = {"dar": sample_run, "ewma": dc.backtest(sp500, dc.EWMA())}
    found = compare(runs, 0.05)
    assert found.loc["dar", "fz_loss"] == pytest.approx(sample_run.tests().loc[0.05, "fz_loss"])
    assert found["quantile_loss"].idxmin() == "ewma"
    with_late = compare(runs | {"late": dc.backtest(sp500, dc.EWMA(), 600)}, 0.05)
    assert (with_late["days"] == len(sp500) - 600).all()


def test_a_t_that_collapses_on_zero_returns_is_flagged(sp500):
    stale = sp500[:900].where(np.random.default_rng(0).random(900) < 0.4, 0.0)
    run = dc.backtest(stale, dc.GARCH(), 890, refit_every=50)
    assert run.next_params["nu"] < 2.06 and "far too small" in run.warnings[-1]

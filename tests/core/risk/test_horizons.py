from dataclasses import replace

import numpy as np
import pytest
from arch import arch_model

import dar_core as dc
from dar_core.risk.models import MODELS
from tests import plain, ranges

LEVELS = np.array([0.01, 0.025, 0.05])
PATHS = 200_000


@pytest.fixture(scope="module")
def data(sp500):
    return ranges.with_ranges(sp500[:950])  # It ends in the storm of October 2008.


def assert_tails(run, totals):
    """The Monte Carlo error of the 1% quantile is about 1.1% in ours, and 0.8% in these paths."""
    quantiles = np.quantile(totals, LEVELS)
    assert run.next_quantiles.to_numpy() == pytest.approx(quantiles, rel=0.03)
    shortfalls = [totals[totals <= q].mean() for q in quantiles]
    assert run.next_shortfalls.to_numpy() == pytest.approx(shortfalls, rel=0.04)


def dar_days(y, params, horizon):
    order = sum(name.startswith("phi") for name in params.index)
    residuals, (means, variances) = plain.residuals(y, params), plain.moments(y, params)
    rng, days, mean, variance = np.random.default_rng(1), list(y[-order:]), means[-1], variances[-1]
    for _ in range(horizon):
        days.append(mean + np.sqrt(variance) * rng.choice(residuals, PATHS))
        mean = params.get("constant", 0) + sum(
            params[f"phi{j}"] * days[-j] for j in range(1, order + 1)
        )
        variance = params["omega"] + params.get("beta", 0) * variance
        variance = variance + params.get("gamma", 0) * np.minimum(days[-1], 0) ** 2
        variance = variance + sum(params[f"alpha{j}"] * days[-j] ** 2 for j in range(1, order + 1))
    return np.array(days[order:])


@pytest.mark.parametrize("model", [dc.DAR(), dc.DAR(3), MODELS["extended"]])
def test_ten_days_match_a_plain_simulation(data, model):
    run = dc.backtest(data, model, 930, horizon=10)
    assert_tails(run, dar_days(data.returns.to_numpy(), run.next_params, 10).sum(axis=0))


@pytest.mark.parametrize("sign", [1, -1])
def test_simple_returns_compound_for_a_long_and_for_a_short(data, sign):
    simple = replace(data, returns=np.expm1(data.returns), kind="simple", ranges=None)
    held = simple if sign > 0 else simple.shorted()
    run = dc.backtest(held, MODELS["extended"], 930, horizon=10)
    assert run.outcomes.iloc[1] == pytest.approx(sign * np.expm1(data.returns[940:].sum()))
    days = sign * dar_days(held.returns.to_numpy(), run.next_params, 10)
    assert_tails(run, sign * (np.maximum(1 + days, 0).prod(axis=0) - 1))


def test_the_range_model_resamples_whole_days():
    data = ranges.made_up(1500)[0]
    run = dc.backtest(data, dc.RangeDAR(), 1480, horizon=10)
    params, rng = run.next_params, np.random.default_rng(1)
    means, sds, slows = ranges.moments(data, params)
    residuals = (data.returns.to_numpy()[1:] - means[:-1]) / sds[:-1]
    extremes = data.ranges.to_numpy()[1:] / sds[:-1, None]
    mean, sd, slow, totals = means[-1], sds[-1], slows[-1], 0.0
    for _ in range(10):
        picks = rng.integers(len(residuals), size=PATHS)
        y, (high, low) = mean + sd * residuals[picks], sd * extremes[picks].T
        slow = ranges.DECAY * slow + (1 - ranges.DECAY) * (np.maximum(high, 0) + np.maximum(-low, 0))
        mean, sd = (
            params["constant"] + params["phi1"] * y,
            ranges.next_sd(params, y, high, low, slow, sd),
        )
        totals = totals + y
    assert_tails(run, totals)


def test_garch_adds_up_the_variances_that_arch_forecasts(data):
    y = 100 * data.returns
    run = dc.backtest(y, dc.GARCH("normal", leverage=True), 930, refit_every=20, horizon=10)
    theirs = arch_model(y, o=1).fit(disp="off").forecast(horizon=10)
    expected = theirs.mean.iloc[-1].sum() - 2.32635 * np.sqrt(theirs.variance.iloc[-1].sum())
    assert run.next_quantiles[0.01] == pytest.approx(expected, rel=2e-3)


def test_periods_do_not_overlap_and_keep_their_forecasts_as_days_are_added(data):
    returns = data.returns
    whole, part = (dc.backtest(x, dc.DAR(), 805, horizon=10) for x in (returns, returns[:905]))
    assert list(whole.outcomes.index) == list(returns.index[805:945:10])
    assert whole.outcomes.to_numpy() == pytest.approx(
        returns.to_numpy()[805:945].reshape(-1, 10).sum(1)
    )
    assert part.quantiles.equals(whole.quantiles[:10])
    assert part.next_quantiles.tolist() == whole.quantiles.iloc[10].tolist()
    assert whole.tests(start=returns.index[806], end=returns.index[835])["observations"].iloc[0] == 3
    with pytest.raises(dc.DataError, match="one-day"):
        whole.rules()
    assert "Basel" not in whole.verdict().detail


def test_a_run_gives_other_horizons_without_a_refit(data):
    daily = dc.backtest(data, dc.DAR(), 900, calibrate=True)
    ten, growth = daily.over(10), daily.term_structure(10)
    assert ten.quantiles.equals(dc.backtest(data, dc.DAR(), 900, calibrate=True, horizon=10).quantiles)
    assert ten.over(1).quantiles.equals(daily.quantiles) and growth.loc[10].equals(ten.forecast())
    assert ten.forecast()["root_time"].to_numpy() == pytest.approx(
        10**0.5 * daily.next_quantiles.to_numpy()
    )


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"horizon": 0}, "whole number from 1 to 60"),
        ({"horizon": 2.5}, "whole number"),
        ({"horizon": 10, "quantile": "mixture"}, "from the residuals"),
        ({"horizon": 10, "start": 945}, "Start forecasting earlier"),
    ],
)
def test_what_cannot_be_done_is_refused(data, settings, words):
    with pytest.raises(dc.DataError, match=words):
        dc.backtest(data, **{"start": 900} | settings)


def test_a_shorts_risk_is_the_upper_tail(data):
    run = dc.backtest(data.shorted(), dc.HistoricalSimulation(), 900)
    assert run.short and -run.next_quantiles[0.01] == np.sort(data.returns[-250:])[-3]
    assert (run.exceptions[0.01] == (data.returns[900:] > -run.quantiles[0.01])).all()
    assert data.shorted().ranges["high"].equals(-data.ranges["low"])
    assert data.shorted().shorted().checksum == data.checksum != data.shorted().checksum

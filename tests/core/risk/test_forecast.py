import numpy as np
import pytest

import dar_core as dc
from benchmarks.forecast_intervals import covered
from dar_core.risk.models import MODELS
from tests import plain, ranges


@pytest.fixture(scope="module")
def data(sp500):
    return ranges.with_ranges(sp500[:900])


@pytest.mark.parametrize("horizon", [1, 10])
@pytest.mark.parametrize("key", MODELS)
def test_it_is_the_next_forecast_of_a_backtest(data, key, horizon):
    table = dc.forecast(data, MODELS[key], horizon=horizon)
    run = dc.backtest(data, MODELS[key], 890, refit_every=10, horizon=horizon)
    assert list(table) == list(run.forecast()) and np.allclose(table, run.forecast(), rtol=2e-3, atol=0)


def test_a_fit_forecasts_from_new_data_without_a_refit(data):
    y = data.returns.to_numpy()
    fit = MODELS["extended"].fit(y[:700])
    mean, variance = plain.moments(y, fit.params)
    expected = mean[-1] + np.sqrt(variance[-1]) * np.sort(fit.residuals)[6]
    assert dc.forecast(y, fit).loc[0.01, "quantile"] == pytest.approx(expected)
    with pytest.raises(dc.DataError, match="same units"):
        dc.forecast(100 * y, fit)
    with pytest.raises(dc.DataError, match="Pass the history too"):
        dc.forecast(y[-5:], fit)


@pytest.mark.parametrize(
    ("model", "settings"),
    [
        (dc.DAR(), {"quantile": "mixture"}),
        (dc.DAR(estimator="three-step"), {"window": 400}),
        (dc.RangeDAR(), {"calibrate": True, "horizon": 5, "refit_every": 7}),
    ],
)
def test_the_interval_holds_the_forecast(data, model, settings):
    table = dc.backtest(data, model, 880, **settings).forecast(0.9)
    for name in ("quantile", "shortfall"):
        assert (table[f"{name}_low"] < table[name]).all() and (
            table[name] < table[f"{name}_high"]
        ).all()
        assert (table[f"{name}_low"] / table[f"{name}_high"]).between(1.03, 2).all()


def test_the_interval_is_seeded(data):
    one, two = (dc.forecast(data, interval=0.9, jobs=jobs) for jobs in (1, 3))
    assert one.equals(two)


def test_intervals_hold_the_truth_about_as_often_as_they_say():
    hits = np.mean([covered(("dar", 500, seed))["VaR"] for seed in range(25)])
    assert 0.78 <= hits < 1


def test_what_has_no_interval_says_so(data):
    with pytest.raises(dc.DataError, match="Only the DAR models"):
        dc.forecast(data, dc.EWMA(), interval=0.9)
    with pytest.raises(dc.DataError, match=r"such as 0\.9"):
        dc.forecast(data, interval=90)


def test_a_forecast_that_cannot_be_right_warns(data):
    with pytest.warns(dc.DataWarning) as caught:
        dc.forecast(np.append(data.returns, -0.99), dc.EWMA(0.5))
    impossible, cause = (str(warning.message) for warning in caught)
    assert "over 100%" in impossible and "no. 900" in cause

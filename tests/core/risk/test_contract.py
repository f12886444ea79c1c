"""What every model promises. A model that is added to `MODELS` is tested here at once."""

import dataclasses

import numpy as np
import pytest

import dar_core as dc
from dar_core.risk.models import MODELS
from tests.ranges import with_ranges


@pytest.fixture(params=MODELS)
def model(request):
    return MODELS[request.param]


def run(returns, model, **settings):
    return dc.backtest(
        with_ranges(returns), model, 300, refit_every=250 if model.slow else 3, **settings
    )


@pytest.fixture(scope="module")
def returns(sp500):
    return sp500[600:1500]


@pytest.mark.parametrize("settings", [{}, {"calibrate": True, "horizon": 10}])
def test_no_later_return_changes_an_earlier_forecast(returns, model, settings):
    altered = returns.where(np.arange(len(returns)) < 700, 0.001 - 3 * returns)
    whole, other, day = (
        run(returns, model, **settings),
        run(altered, model, **settings),
        returns.index[700],
    )
    assert whole.quantiles[:day].equals(other.quantiles[:day])
    assert whole.shortfalls[:day].equals(other.shortfalls[:day])
    assert not whole.quantiles.equals(other.quantiles)


@pytest.mark.parametrize("scale", [100.0, 3e6])
def test_the_forecasts_are_the_same_at_any_scale(returns, model, scale):
    plain, scaled = run(returns, model), run(scale * returns, model)
    assert np.allclose(scaled.quantiles / scale, plain.quantiles, rtol=2e-3, atol=0)
    assert np.allclose(scaled.shortfalls / scale, plain.shortfalls, rtol=2e-3, atol=0)


def test_the_forecasts_are_the_same_on_any_number_of_threads(returns, model):
    one, many = run(returns, model, jobs=1), run(returns, model, jobs=4)
    assert one.quantiles.equals(many.quantiles) and one.shortfalls.equals(many.shortfalls)


def test_a_model_describes_itself_truly(returns, model):
    found = run(returns, model)
    assert {dataclasses.replace(model), model} == {model} and model.name in model.description
    assert (found.shortfalls <= found.quantiles).all(axis=None) and (found.volatility > 0).all()
    assert bool(len(found.next_params)) == model.estimates
    if model.has_fit:
        assert found.fit_as_of().params.equals(found.next_params)
    else:
        with pytest.raises(dc.DataError, match="fit to explore"):
            found.fit_as_of()


@dataclasses.dataclass(frozen=True)
class Widest(dc.Model):
    """A user's model, from the exported names alone: the largest move so far, in either direction."""

    name = description = "Widest"
    fewest_returns = 50
    estimates = False

    def forecasts(self, returns, schedule, levels, progress, options=None):
        widest = np.maximum.accumulate(np.abs(returns))[schedule.first - 1 :]
        quantiles = -np.outer(widest, np.ones(len(levels)))
        return dc.Predictions.without_parameters(schedule, quantiles, 1.2 * quantiles, widest / 3)


def test_a_users_model_needs_only_the_exported_names(returns):
    found = dc.backtest(returns, Widest(), 300)
    assert found.quantiles[0.01].equals(-returns.abs().cummax().shift()[300:].rename(0.01))
    assert found.verdict().headline
    ahead = dc.forecast(returns, Widest(), horizon=4)
    assert ahead.at[0.01, "quantile"] == pytest.approx(-2 * returns.abs().max())


def test_what_only_dar_has_is_off_the_contract_and_still_answers_released_programs():
    model = dc.EWMA()
    retired = {"family", "mixture_size", "free_parameters", "sized", "with_ceiling", "restore_fit"}
    assert not retired & set(dir(dc.Model)) and retired <= set(dir(dc.DAR))
    assert (model.family, model.mixture_size, model.free_parameters) == ("EWMA", 0, 0)
    assert model.sized(2, 3, "gaussian") is model.with_ceiling(None) is model
    assert model.ranges_of([0.0]) is None and not hasattr(model, "order")
    with pytest.raises(dc.DataError, match="ceiling"):
        model.with_ceiling(1.5)

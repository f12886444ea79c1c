import numpy as np
import pytest

import dar_core as dc
from benchmarks.peers import made_up_returns
from dar_core.basics.levels import LEVELS
from dar_core.risk.calibration import Correction


@pytest.fixture(scope="module")
def returns():
    return made_up_returns(12_000, 0)


def test_it_mends_the_count_and_the_es_of_a_law_that_is_too_thin(returns):
    plain, mended = (dc.backtest(returns, dc.EWMA(), 500, calibrate=on).tests() for on in (False, True))
    before, after = (tests["exceptions"] / tests["expected"] for tests in (plain, mended))
    assert before[0.01] > 1.8 and abs(np.average(after, weights=np.sqrt(LEVELS)) - 1) < 0.12
    assert plain.loc[0.025, "es_depth"] > 1.5 and mended.loc[0.025, "es_depth"] < 1.15


def test_the_factor_follows_the_stated_rule(returns):
    plain, run = (dc.backtest(returns[:2000], dc.EWMA(), 500, calibrate=on) for on in (False, True))
    steps = 0.002 * ((run.exceptions - np.array(LEVELS)) / np.sqrt(LEVELS)).mean(axis=1)
    factors = np.exp(0.03 + np.append(0, steps.cumsum()))
    assert run.corrections["factor"].to_numpy() == pytest.approx(factors[:-1])
    assert run.quantiles.to_numpy() == pytest.approx(plain.quantiles.to_numpy() * factors[:-1, None])
    assert run.next_quantiles.to_numpy() == pytest.approx(plain.next_quantiles.to_numpy() * factors[-1])
    assert plain.corrections is None and plain.next_correction == (1, 1)


def test_a_levels_forecast_does_not_depend_on_the_others(returns):
    one, many = (
        dc.backtest(returns[:1200], dc.DAR(), 500, levels, refit_every=50, calibrate=True)
        for levels in (0.02, (0.005, 0.02, 0.05, 0.1))
    )
    assert one.levels == (0.02,) and one.quantiles[0.02].equals(many.quantiles[0.02])
    assert np.allclose(one.shortfalls[0.02], many.shortfalls[0.02], rtol=1e-12, atol=0)


def test_one_bad_tick_does_not_swell_the_es_for_good(returns):
    ticked = returns[:4000].copy()
    ticked[2000] = -5.0
    clean, spoilt = (
        dc.backtest(x, dc.HistoricalSimulation(), 500, calibrate=True) for x in (returns[:4000], ticked)
    )
    assert spoilt.next_correction[1] < 1.3 * clean.next_correction[1]


@pytest.mark.parametrize("horizon", [1, 5])
def test_a_finished_run_is_calibrated_as_if_from_the_start(returns, horizon):
    plain, direct = (
        dc.backtest(returns[:1200], dc.EWMA(), 500, calibrate=on, horizon=horizon)
        for on in (False, True)
    )
    later = plain.calibrated()
    assert later.calibrate and not later.quantiles.equals(plain.quantiles)
    assert later.quantiles.equals(direct.quantiles) and later.shortfalls.equals(direct.shortfalls)
    assert later.forecast().equals(direct.forecast())


def test_corrected_levels_never_cross_and_the_others_stay_as_they_are():
    quantiles = np.array([[-3.0, -2.0, -1.0], [-3.0, -2.0, -1.0], [0.1, 0.2, 0.3]])
    shortfalls = np.array([[-3.1, -2.9, -2.6], [-4.0, -3.0, -2.0], [0.0, 0.1, 0.2]])
    var, es = Correction(np.array([1.0, 1.0, 3.0]), np.full(3, 2.0)).apply(quantiles, shortfalls)
    np.testing.assert_allclose(es[:2], [[-4.2, -4.2, -4.2], [-5.0, -4.0, -3.0]])
    assert (np.diff(var) >= 0).all() and (np.diff(es) >= 0).all() and (es <= var).all()

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from benchmarks.false_alarms import Case, forecasts

DAYS = pd.bdate_range("2020-01-01", periods=400)


def desk(places, gaps=()):
    outcomes = pd.Series(np.random.default_rng(0).uniform(-0.5, 1, 400), DAYS)
    outcomes.iloc[list(places)] = -2.0
    quantiles = pd.DataFrame({0.01: -1.5, 0.025: -1.0}, DAYS)
    quantiles.iloc[list(gaps)] = np.nan
    return dc.Forecasts(outcomes, quantiles)


@pytest.mark.parametrize(
    ("count", "multiplier", "ucits", "frtb"),
    [(4, 1.5, True, True), (5, 1.7, False, True), (9, 1.92, False, True), (13, 2.0, False, False)],
)
def test_the_supervisors_limits(count, multiplier, ucits, frtb):
    rules = desk([10, 20, *range(200, 200 + count)]).rules().set_index(["name", "level"])
    assert (rules["exceptions"] == count).all() and (rules["days"] == 250).all()
    assert rules.loc[("FRTB multiplier", 0.01), "multiplier"] == multiplier
    assert rules.loc[("UCITS", 0.01), "within_limit"] == ucits
    assert rules.loc["FRTB desk", "within_limit"].tolist() == [frtb, True]


def test_missing_days_are_counted_and_are_exceptions_to_frtb():
    own = desk([300], gaps=[0, 1, 310, 320])
    assert list(own.missing) == [DAYS[310], DAYS[320]] and len(own.outcomes) == 396
    assert "2 days without" in own.warnings[0]
    assert own.rules().set_index("name").loc[["FRTB multiplier", "UCITS"], "exceptions"].tolist() == [
        3,
        1,
    ]


@pytest.mark.parametrize("seed", range(5))
def test_a_var_a_row_too_early_is_noticed_and_an_honest_one_is_not(seed):
    own = forecasts(Case("True", 500, (0.01,)), seed)
    early = dc.Forecasts(own.outcomes, own.quantiles.shift(-1))
    assert not own.warnings and any("same day's outcome" in text for text in early.warnings)


def test_models_are_compared_on_the_days_that_they_share():
    true = forecasts(Case("True", 3000, (0.01, 0.05)), 0)
    small = dc.Forecasts(true.outcomes.iloc[500:], 0.6 * true.quantiles.iloc[500:])
    table = dc.compare({"Small": small, "True": true}, level=0.05)
    y, q = true.outcomes.iloc[500:], true.quantiles[0.05].iloc[500:]
    assert list(table.index) == ["True", "Small"] and (table["days"] == 2500).all()
    assert table.loc["True", "quantile_loss"] == pytest.approx(((0.05 - (y < q)) * (y - q)).mean())
    assert table.loc["True", "exceptions"] == (y < q).sum()
    assert table["p_set"].tolist() == [1.0, pytest.approx(0, abs=0.01)]
    assert table["verdict"].tolist() == ["good", "bad"] and np.isnan(table.loc["Small", "fz_loss"])


def test_what_cannot_be_compared_is_refused():
    own = forecasts(Case("True", 300, (0.01,)), 0)
    percent = dc.Forecasts(100 * own.outcomes, 100 * own.quantiles)
    with pytest.raises(dc.DataError, match="same outcomes"):
        dc.compare({"A": own, "B": percent})
    with pytest.raises(dc.DataError, match="no forecasts at 5%"):
        dc.compare({"A": own, "B": own}, level=0.05)
    with pytest.raises(dc.DataError, match="no day in common"):
        dc.compare({"A": own, "B": desk([])})

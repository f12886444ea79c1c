"""Ordinary slips at the door of the Python API."""

import numpy as np
import pandas as pd
import pytest

import dar_core as dc


@pytest.fixture(scope="module")
def pair(sp500):
    run = dc.backtest(sp500[:1500], dc.EWMA())
    return run.outcomes, run.quantiles[0.01]


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda r, q: (r, -q), "change its sign"),
        (lambda r, q: (-r, -q), "change its sign"),
        (lambda r, q: (r, 100 * q), "same unit"),
        (lambda r, q: (100 * r, q), "same unit"),
        (lambda r, q: (r, 1e6 * q), "same unit"),
        (lambda r, q: (q, r), "swapped"),
        (lambda r, q: (100 * np.exp(r.cumsum()), q), "prices"),
        (lambda r, q: (r[:400], q[600:].to_frame()), "same index"),
        (lambda r, q: (r[:400].to_frame(), q[600:]), "same index"),
        (lambda r, q: (r, q[::-1]), "oldest first"),
        (lambda r, q: (r, r < q), "numbers"),
        (lambda r, q: (r.index, q), "numbers"),
        (lambda r, q: (r.shift(9, "h").tz_localize("UTC"), q.shift(9, "h")), "time zone"),
    ],
)
def test_what_cannot_be_meant_is_refused_with_its_cause(pair, slip, cause):
    with pytest.raises(dc.DataError, match=cause):
        dc.coverage_tests(*slip(*pair), 0.01)


@pytest.mark.parametrize(
    "relabel",
    [
        lambda r: r.tz_localize("Asia/Tokyo"),
        lambda r: r.set_axis(r.index.date),
        lambda r: r.set_axis(r.index.strftime("%Y-%m-%d")),
        lambda r: r.to_period("D"),
        lambda r: r.to_frame(),
    ],
)
def test_the_same_days_are_matched_however_they_are_labelled(pair, relabel):
    returns, quantiles = pair
    found = dc.coverage_tests(relabel(returns), quantiles[300:], 0.01)
    assert found.exceptions == (returns < quantiles)[300:].sum() > 0


def test_a_model_whose_every_day_is_an_exception_is_tested_with_a_warning(pair):
    with pytest.warns(dc.DataWarning, match="sign"):
        found = dc.coverage_tests(pair[0], np.ones(len(pair[0])), 0.01)
    assert found.exceptions == found.observations


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("factor", [0.25, 4])
def test_a_merely_bad_model_is_tested_without_a_word(pair, factor):
    assert dc.coverage_tests(pair[0], factor * pair[1], 0.01).p_pof < 0.001


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d %b %Y", "%Y%m%d"])
def test_dates_in_text_must_run_oldest_first(sp500, form):
    labelled = sp500[:300].set_axis(sp500.index[:300].strftime(form))
    assert len(dc.backtest(labelled, dc.EWMA()).quantiles) == 150
    with pytest.raises(dc.DataError, match="oldest first"):
        dc.backtest(labelled[::-1], dc.EWMA())


@pytest.mark.parametrize("call", [dc.backtest, dc.DAR().fit, dc.select_components, dc.select_order])
def test_prices_gross_returns_and_masked_values_are_refused(sp500, call):
    for values, cause in [
        (np.exp(sp500.cumsum()), "are prices"),
        (1 + sp500, "gross returns"),
        (np.ma.masked_equal([*sp500, -999.0], -999.0), "missing"),
    ]:
        with pytest.raises(dc.DataError, match=cause):
            call(values)


def test_a_running_total_gets_a_warning(sp500):
    total = (sp500 - sp500.mean()).cumsum()
    assert "forecast their changes" in dc.backtest(total, dc.EWMA()).warnings[-1]


def test_a_level_is_known_through_a_rounding_error(sp500):
    assert dc.backtest(sp500, dc.EWMA(), levels=[1 - 0.99, 0.01]).levels == (0.01,)


def test_a_loss_beyond_the_whole_position_is_flagged(sp500):
    wild = pd.concat([sp500[:600].reset_index(drop=True), pd.Series([3.0], [600])])
    run = dc.backtest(wild, dc.EWMA())
    assert run.next_quantiles[0.01] < -1 and "over 100%" in run.next_warnings[0]
    assert set(run.next_warnings) <= set(run.warnings)
    assert not dc.backtest(100 * sp500, dc.EWMA()).warnings

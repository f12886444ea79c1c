"""A young holding's filled past, against the real one that was cut away."""

import numpy as np
import pytest

import dar_core as dc

PRICES = dc.sample_prices()["2012":]


def cut(names, days):
    young = PRICES.copy()
    young.loc[: PRICES.index[-days - 2], names] = np.nan
    return young


def test_real_days_stay_and_the_note_counts_the_others():
    held = {"AAPL": 100, "KO": 500, "JPM": 400}
    whole, book = dc.portfolio(PRICES, held), dc.portfolio(cut(["AAPL"], 120), held, fill_history=True)
    made_up = len(PRICES) - 121
    assert book.filled == {"AAPL": made_up} and book.pnl.returns.index.equals(whole.pnl.returns.index)
    np.testing.assert_allclose(book.pnl.returns[-120:], whole.pnl.returns[-120:])
    (note,) = (note for note in book.warnings if note.code == "filled-history")
    assert f"“AAPL” ({made_up:,} days)" in note and "not out of sample" in note
    again = dc.portfolio(cut(["AAPL"], 120), held, fill_history=True)
    assert again.pnl.returns.equals(book.pnl.returns)
    assert dc.portfolio(PRICES, held, fill_history=True).pnl.returns.equals(whole.pnl.returns)


def test_a_cut_history_names_the_way_out():
    book = dc.portfolio(cut(["AAPL"], 120), {"AAPL": 1, "KO": 999})
    assert len(book.pnl.returns) == 120 and any("--fill-history" in note for note in book.warnings)


def test_young_holdings_keep_their_correlation():
    held = {"XOM": 1, "CVX": -1, "KO": 5, "JPM": 5}
    returns = dc.portfolio(cut(["XOM", "CVX"], 250), held, fill_history=True).asset_returns
    filled, real = (part["XOM"].corr(part["CVX"]) for part in (returns[:-250], returns[-250:]))
    assert filled == pytest.approx(real, abs=0.05)


def test_the_var_is_near_that_of_the_full_history():
    model, errors = dc.DAR(constant=True, leverage=True, persistence=True), []
    for name, share, days in [("AAPL", 0.5, 120), ("XOM", 0.15, 250), ("JNJ", 0.02, 120)]:
        held = dict.fromkeys(PRICES, (1 - share) / 7) | {name: share}
        books = dc.portfolio(PRICES, held), dc.portfolio(cut([name], days), held, fill_history=True)
        full, filled = (dc.forecast(book.pnl, model).at[0.01, "quantile"] for book in books)
        errors.append(abs(filled / full - 1))
    assert np.mean(errors) < 0.06

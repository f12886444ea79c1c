"""A raw price is adjusted by the factors beside it, and an adjusted one is left alone."""

import numpy as np
import pandas as pd
import pytest

import dar_core as dc

DAYS = pd.bdate_range("2020-02-03", periods=200, name="date")
MOVES = np.random.default_rng(5).normal(0, 0.012, 199)
TRUE = 30 * np.exp(np.append(0, MOVES.cumsum()))
# Each share becomes four on one day, and ten shares become one on another.
EVENTS = np.ones(200)
EVENTS[[60, 150]] = 4, 0.1
SHARES = EVENTS.cumprod()
RAW = TRUE / SHARES
DIVIDENDS = 1.01 ** (np.arange(200) // 63)


def read(columns, step=1, **options):
    return dc.read_returns(pd.DataFrame(columns, DAYS)[::step].to_csv().encode(), **options)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    "columns",
    [
        {"gvkey": 1234, "ajexdi": SHARES[-1] / SHARES, "cshoc": 1e6 * SHARES, "prccd": RAW},
        {"ajexdi": 1 / SHARES, "prccd": RAW, "prchd": 1.1 * RAW, "prcld": 0.9 * RAW, "trfd": np.nan},
        {"AJEXDI": 1 / SHARES, "PRCCD": RAW / DIVIDENDS, "TRFD": 1.7 * DIVIDENDS},
        {"ajexm": 1 / SHARES, "prccm": RAW / DIVIDENDS, "trfm": DIVIDENDS, "exchg": 11},
        {"PERMNO": 10001, "PRC": RAW, "CFACPR": 1 / SHARES, "CFACSHR": 1 / SHARES, "SHROUT": SHARES},
        {"PRC": RAW * np.resize([1, 1, -1], 200), "CFACPR": 1 / SHARES},
        {"PRC": RAW, "FACPR": np.where(EVENTS == 1, np.nan, EVENTS - 1)},
        {"DlyPrc": RAW, "DlyCumFacPr": 1 / SHARES},
        {"close": RAW / DIVIDENDS, "adj_factor": 12 * SHARES * DIVIDENDS},
        {"close": RAW, "divCash": 0.0, "splitFactor": EVENTS},
        {"Close": RAW, "Split Ratio": EVENTS},
        {"Close": RAW, "AdjustmentFactor": 1 / EVENTS},
        {"Close": RAW, "Stock Splits": np.where(EVENTS == 1, 0, EVENTS)},
        {"Close": RAW, "Split": pd.Series({DAYS[60]: "4:1", DAYS[150]: "1:10"})},
        {"Price": RAW, "Cumulative Adjustment Factor": 1 / SHARES},
        {"Price - Close - Daily": RAW, "Adjustment Factor (Issue)-Cumulative by Ex-Date": 1 / SHARES},
        {"收盘价": RAW, "复权因子": SHARES},
    ],
    ids=lambda columns: ",".join(columns),
)
def test_a_factor_is_applied(columns, step):
    data = read(columns, step)
    assert data.returns.to_numpy() == pytest.approx(MOVES)
    assert "by the factor" in " ".join(data.notes) and not data.warnings


@pytest.mark.parametrize(
    "columns",
    [
        {"Close": TRUE, "Stock Splits": np.where(EVENTS == 1, 0, EVENTS)},
        {"close": RAW, "adjClose": TRUE, "splitFactor": EVENTS},
        {"Close": TRUE, "adj_factor": SHARES},
        {"Close": TRUE, "Factor": np.random.default_rng(0).uniform(0.5, 2, 200)},
    ],
    ids=lambda columns: ",".join(columns),
)
def test_a_price_is_not_adjusted_twice(columns):
    data = read(columns)
    assert data.prices.to_numpy() == pytest.approx(TRUE) and not data.notes


def test_each_series_has_its_own_factor():
    one = pd.DataFrame({"tic": "ONE", "ajexdi": 1 / SHARES, "prccd": RAW}, DAYS)
    long = pd.concat([one, one.assign(tic="TWO", ajexdi=1.0, prccd=TRUE)]).sort_index().to_csv()
    wide = pd.DataFrame({"ONE Close": RAW, "ONE Adj Factor": SHARES, "TWO Close": TRUE}, DAYS).to_csv()
    for text in (long, wide):
        for name in ("ONE", "TWO"):
            assert dc.read_returns(text.encode(), name).returns.to_numpy() == pytest.approx(MOVES)


def test_a_factor_keeps_to_its_row_when_others_are_left_out():
    raw = np.where(np.arange(200) % 50 == 7, np.nan, RAW)
    data = read({"prccd": raw, "ajexdi": 1 / SHARES}, -1)
    assert data.prices.to_numpy() == pytest.approx(TRUE[~np.isnan(raw)])


def test_levels_are_adjusted_to_the_last_days_shares():
    data = read({"prccd": RAW, "ajexdi": 1 / SHARES}, kind="levels")
    assert data.returns.to_numpy() == pytest.approx(np.diff(TRUE) / SHARES[-1])


HALVED = np.where(np.arange(200) < 90, TRUE, TRUE / 2)


@pytest.mark.parametrize(
    "columns",
    [
        {"Adj Close": HALVED},
        {"Close": HALVED, "split_coefficient": 1.0},
        {"Close": HALVED, "Stock Splits": 0.0},
        {"prccd": HALVED, "ajexdi": 1.0},
        {"PRC": HALVED, "RET": pd.Series(HALVED, DAYS).pct_change()},
    ],
    ids=lambda columns: ",".join(columns),
)
def test_a_crash_is_no_split_where_the_file_accounts_for_splits(columns):
    (note,) = [note for note in read(columns).notes if f"{DAYS[90]:%F}" in note]
    assert "split" not in note


def test_a_halving_may_be_a_split_where_nothing_says_otherwise():
    assert "Likely splits" in read({"Close": HALVED}).warnings[0]
    assert "Likely splits" in read({"Close": HALVED, "Adj Close": TRUE}, column="Close").warnings[0]


def test_pence_and_pounds_are_flagged_in_an_adjusted_price():
    prices = np.where(np.arange(200) < 90, TRUE, TRUE / 100)
    assert "changes of unit" in read({"Adj Close": prices}).warnings[0]

"""Money and levels keep their own units."""

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_core.basics.errors import ChoiceNeeded

DAYS = pd.bdate_range("2021-01-04", periods=300, name="Date")
SHOCKS = np.random.default_rng(3).standard_normal(300)


def file_of(values, header, days=DAYS):
    return pd.Series(values, days, name=header).to_csv().encode()


def test_money_is_kept_as_it_is():
    amounts = (5000 * SHOCKS).round(2)
    data = dc.read_returns(file_of(amounts, "Book"), kind="pnl")
    assert (data.kind, data.unit, data.prices, data.in_amounts) == ("pnl", None, None, True)
    assert data.returns.tolist() == amounts.tolist()
    assert data.between("2021-01-06", "2021-01-08").returns.tolist() == amounts[2:5].tolist()
    assert not data.notes


def test_levels_become_differences_and_may_pass_zero():
    levels = (0.05 * SHOCKS.cumsum()).round(3)
    levels = levels - levels[100]
    data = dc.read_returns(file_of(levels, "Close"), kind="levels")
    assert (data.kind, data.unit, data.in_amounts) == ("levels", None, True)
    assert data.prices.to_numpy() == pytest.approx(levels)
    assert data.returns.to_numpy() == pytest.approx(np.diff(levels))
    cut = data.between("2021-01-06", "2021-01-08")
    assert cut.returns.to_numpy() == pytest.approx(np.diff(levels[2:5]))


@pytest.mark.parametrize("scale", [1e-4, 1, 1e6])
def test_the_notes_on_amounts_do_not_depend_on_their_scale(scale):
    amounts = scale * SHOCKS
    amounts[50] = -40 * scale
    notes = dc.read_returns(file_of(amounts, "Book"), kind="pnl").notes
    assert notes == ("Moves of over 12 times the usual size: 2021-03-15. It was kept as it is.",)


def test_oil_keeps_its_worst_day_as_levels(real_data):
    path = real_data / "series" / "WTI.csv"
    assert any('"levels"' in warning for warning in dc.read_returns(path).warnings)
    changes = dc.read_returns(path, kind="levels").returns
    assert changes.idxmin() == pd.Timestamp("2020-04-20")
    assert changes.min() < -55


@pytest.mark.parametrize("scale", [0.004, 1, 12, 5000])
@pytest.mark.parametrize(
    "header",
    [
        "pnl",
        "P&L",
        "P/L",
        "Daily PnL (USD k)",
        "PnL_EUR_m",
        "Hypothetical P&L",
        "Profit and loss",
        "Net gain/loss",
        "cleanpnl",
        "HPL",
        "Trading revenue",
        "Gewinn/Verlust",
        "当日盈亏",
    ],
)
def test_profit_and_loss_is_known_by_its_header(header, scale):
    amounts = (scale * SHOCKS).round(6)
    data = dc.read_returns(file_of(amounts, header))
    assert data.kind == "pnl" and data.returns.tolist() == amounts.tolist() and not data.warnings


def test_money_is_known_by_its_currency_sign():
    cells = [f"${x:,.2f}" if x > 0 else f"(${-x:,.2f})" for x in 3 * SHOCKS]
    data = dc.read_returns(file_of(cells, "Book"))
    assert data.kind == "pnl" and data.returns.to_numpy() == pytest.approx(3 * SHOCKS, abs=0.005)


def test_profit_and_loss_is_taken_before_what_stands_beside_it():
    table = pd.DataFrame({"P&L": 900 * SHOCKS, "Cumulative P&L": 900 * SHOCKS.cumsum()}, DAYS)
    data = dc.read_returns(table.to_csv().encode())
    assert data.kind == "pnl" and data.returns.to_numpy() == pytest.approx(900 * SHOCKS)


def test_a_percentage_of_profit_is_a_return():
    data = dc.read_returns(file_of(SHOCKS, "P&L %"))
    assert data.kind == "simple" and data.returns.to_numpy() == pytest.approx(SHOCKS / 100)


@pytest.mark.parametrize(
    ("values", "header"),
    [
        (5000 * SHOCKS, "Book"),
        (12 * SHOCKS, "Desk A"),
        (2 * SHOCKS, "Desk A (USD m)"),
        (2 * SHOCKS, "Amount"),
        (2 * SHOCKS, "Return ($)"),
        (2 * SHOCKS, "Return (USD 000s)"),
        (2 * SHOCKS, "PL"),
        (900 * SHOCKS.cumsum(), "P&L"),
        (0.05 * (SHOCKS.cumsum() - SHOCKS.cumsum().mean()), "AB.X1"),
    ],
)
def test_what_may_be_amounts_is_a_question(values, header):
    with pytest.raises(ChoiceNeeded) as asked:
        dc.read_returns(file_of(values, header), header)
    assert asked.value.option == "kind" and {"pnl", "levels"} & set(asked.value.choices)


def test_profit_and_loss_in_a_title_or_an_id_is_a_question():
    long = pd.concat(
        pd.DataFrame({"Measure": name, "Value": SHOCKS}, DAYS) for name in ("PnL", "Other")
    )
    titled = b"Daily P&L in thousands\n" + file_of(SHOCKS, "Desk A")
    for content, name in ((long.to_csv().encode(), "PnL"), (titled, None)):
        with pytest.raises(ChoiceNeeded, match="may be amounts"):
            dc.read_returns(content, name)


def test_losses_may_have_either_sign():
    assert "change their sign" in dc.read_returns(file_of(900 * SHOCKS, "Loss")).warnings[0]


RATE = (3 + 0.04 * SHOCKS.cumsum()).round(3)


@pytest.mark.parametrize(
    "header",
    [
        "Yield",
        "10Y Treasury",
        "DGS10",
        "10 Yr",
        "SOFR",
        "EURIBOR3M",
        "US0003M Index",
        "Rate",
        "Rate (%)",
        "Credit spread",
        "Bondyield",
        "OAS",
        "Zinssatz",
        "Rendite 10 Jahre",
        "Taux",
        "Tasa",
        "国债收益率",
    ],
)
def test_a_rate_is_never_taken_for_a_price_in_silence(header):
    try:
        said = dc.read_returns(file_of(RATE, header)).warnings[0]
    except ChoiceNeeded as question:
        said = str(question)
    assert "levels" in said
    data = dc.read_returns(file_of(RATE, header), kind="levels")
    assert data.returns.to_numpy() == pytest.approx(np.diff(RATE)) and not data.warnings


@pytest.mark.parametrize(
    ("header", "form", "scale", "shift"),
    [
        ("Overnight interest rate", "{}", 1, 0),
        ("10-year yield", "{}", 1, -RATE.mean()),
        ("Yield", "{}%", 1, 0),
        ("Spread (bp)", "{}", 100, 0),
    ],
)
def test_a_rate_that_is_named_as_one_is_read_as_levels(header, form, scale, shift):
    data = dc.read_returns(file_of([form.format(x) for x in scale * RATE + shift], header))
    assert data.kind == "levels" and "read as levels" in data.warnings[0]
    assert data.returns.to_numpy() == pytest.approx(scale * np.diff(RATE))


def test_changes_of_a_rate_are_not_taken_for_returns_in_silence():
    assert '"pnl"' in dc.read_returns(file_of(0.02 * SHOCKS, "Change in yield")).warnings[0]


def test_a_ticker_is_not_taken_for_basis_points():
    assert dc.read_returns(file_of(0.01 * SHOCKS, "BP")).kind == "simple"
    with pytest.raises(dc.DataError, match="basis points"):
        dc.read_returns(file_of(SHOCKS, "Return (bp)"))


def test_prices_that_move_by_one_tick():
    prices = (10 + 0.01 * np.sign(SHOCKS).cumsum()).round(2)
    data = dc.read_returns(file_of(prices, "Close"))
    assert data.prices.tolist() == prices.tolist()
    assert -0.004 < dc.backtest(data.returns, dc.EWMA()).next_quantiles[0.01] < -0.001
    assert -0.004 < dc.backtest(data.returns, dc.DAR()).next_quantiles[0.01] < -0.0005


@pytest.mark.parametrize(
    "title", ["Government bond yields", "Unit:,Percent per year", "Einheit,% p.a."]
)
def test_a_rate_is_known_by_the_lines_above_it(title):
    data = dc.read_returns(f"{title}\n".encode() + file_of(RATE, "AB.X1"))
    assert '"levels"' in data.warnings[0]


def test_a_rate_is_known_by_its_moves_near_zero():
    rate = (np.linspace(4, 0, 300).clip(1.2) - 1.1 + 0.01 * SHOCKS).round(3)
    assert '"levels"' in dc.read_returns(file_of(rate, "AB.X1")).warnings[0]


@pytest.mark.parametrize(
    ("header", "scale"),
    [
        ("Exchange rate", 1),
        ("EUR/USD rate", 0.4),
        ("High Yield", 30),
        ("3M", 40),
        ("BP", 12),
        ("Close", 1),
    ],
)
def test_a_price_is_not_called_a_rate(header, scale):
    data = dc.read_returns(file_of(scale * RATE, header))
    assert data.kind == "prices" and not data.warnings


def test_a_kind_that_was_chosen_is_not_doubted():
    assert not dc.read_returns(file_of(RATE, "Yield"), kind="prices").warnings


@pytest.mark.parametrize(("step", "sd"), [("5min", 0.06), ("min", 0.03), ("B", 0.3), ("ME", 4)])
def test_percent_is_judged_by_the_length_of_the_period(step, sd):
    days = pd.date_range("2000-01-03", periods=300, freq=step)
    for scale in (1, 0.01):
        data = dc.read_returns(file_of(scale * sd * SHOCKS, "Return", days))
        assert data.returns.to_numpy() == pytest.approx(sd * SHOCKS / 100)

"""What the last positions made, and what counts as a trade."""

import pandas as pd
import pytest

from dar_core.monitoring import wording
from tests.workspaces import DAYS, HELD, PRICES, direct_var, fund, one, workspace, write_sheet

BEFORE, DAY = DAYS[-2:]
MOVES = PRICES.loc[DAY] / PRICES.loc[BEFORE] - 1


def two_days(folder, first, second, header="Amount", more=""):
    space = workspace(folder, fund(more=more))
    write_sheet(folder / "held.csv", first, header)
    before = one(space, BEFORE)
    write_sheet(folder / "held.csv", second, header)
    return before, one(space, DAY)


def test_a_purchase_raises_the_var_whatever_the_market_did(tmp_path):
    before, entry = two_days(tmp_path, HELD, HELD | {"XOM": 600_000, "KO": -150_000})
    assert entry.pnl == pytest.approx((MOVES * pd.Series(HELD)).sum())
    assert entry.change.market == pytest.approx(direct_var(PRICES, HELD, DAY) - before.var, abs=0.5)
    assert entry.change.market + entry.change.trades == pytest.approx(entry.var - before.var)
    assert list(entry.change.by_trades) == ["XOM", "KO"]
    assert entry.change.by_trades["XOM"] > 0 > entry.change.by_trades["KO"]


@pytest.mark.parametrize("header", ["Amount", "Weight"])
def test_a_sheet_that_was_only_revalued_has_no_trades(tmp_path, header):
    first = pd.Series({"AAPL": 5e5, "JPM": 3e5, "KO": 2e5})
    second = (first * (1 + MOVES[first.index])).round(2)
    if header == "Weight":
        first, second = first / first.sum(), second / second.sum()
    _, entry = two_days(tmp_path, first, second, header)
    assert (entry.change.trades, entry.change.by_trades) == (0, {})


def test_in_a_revalued_sheet_only_the_traded_position_is_a_trade(tmp_path):
    moved = pd.Series(HELD) * (1 + MOVES[list(HELD)])
    before, entry = two_days(tmp_path, HELD, moved.round(2).add([0, 250_000, 0]))
    assert list(entry.change.by_trades) == ["JPM"]
    assert entry.change.market == pytest.approx(direct_var(PRICES, moved, DAY) - before.var, abs=0.5)


def test_a_new_price_or_delta_in_a_sheet_of_quantities_is_the_markets(tmp_path):
    space = workspace(tmp_path)
    sheet = "Name,Symbol,Kind,Quantity,Price,Currency,Proxy,Delta\nAAPL,AAPL,security,1000,,USD,,\n"
    sheet += "Unlisted,,security,500,{},USD,JPM,\nXOM call,,option,20,4,USD,XOM,{}\n"
    for day, terms in ((BEFORE, (50, 0.5)), (DAY, (52, 0.4))):
        (tmp_path / "held.csv").write_text(sheet.format(*terms))
        entry = one(space, day)
    amounts = [1000 * PRICES.at[BEFORE, "AAPL"], 500 * 50, 2000 * 0.5 * PRICES.at[BEFORE, "XOM"]]
    assert entry.pnl == pytest.approx(MOVES[["AAPL", "JPM", "XOM"]] @ amounts)
    assert entry.change.trades == 0


def with_rates(folder, until):
    """The euro follows one of the sample's stocks, a tenth as far."""
    rates = ((PRICES["XOM"] / 100) ** 0.1).rename("EURUSD")
    rates.loc[:until].to_csv(folder / "rates.csv")
    return rates


def test_a_foreign_fund_makes_the_move_of_the_rate_too(tmp_path):
    space = workspace(tmp_path, fund(more='base = "EUR"\nrates = "rates.csv"'))
    (tmp_path / "held.csv").write_text("Ticker,Quantity,Currency\nAAPL,1000,USD\nUSD cash,50000,USD\n")
    worth = (1000 * PRICES["AAPL"] + 50_000) / with_rates(tmp_path, DAY)
    assert one(space, BEFORE).value == pytest.approx(worth[BEFORE])
    entry = one(space, DAY)
    assert (entry.base, entry.change.trades) == ("EUR", 0)
    assert entry.pnl == pytest.approx(worth[DAY] - worth[BEFORE])


def test_a_sold_position_without_prices_leaves_the_pnl_unknown_and_not_too_small(tmp_path):
    space = workspace(tmp_path)
    space.run(DAYS[-3])
    space.run(BEFORE)
    workspace(tmp_path, prices=PRICES.drop(columns="AAPL"), held={"JPM": 3e5})
    entry = one(space, DAY)
    assert (entry.status, entry.pnl, entry.exception) == ("incomplete", None, None)
    assert "“AAPL”" in entry.faults[0] and list(space.forecasts("F").missing) == [DAY]


def test_figures_in_two_bases_are_never_mixed(tmp_path):
    for base, days in (("USD", DAYS[-4:-2]), ("EUR", DAYS[-2:])):
        space = workspace(tmp_path, fund(more=f'base = "{base}"', prices="sample"))
        first, _ = (one(space, day) for day in days)
    assert (first.pnl, first.change) == (None, None) and "base-changed" in first.codes
    assert list(space.forecasts("F").outcomes.index) == [DAY]


def test_a_change_of_model_is_said(tmp_path):
    one(workspace(tmp_path), BEFORE)
    assert "settings-changed" in one(workspace(tmp_path, fund(more='model = "ewma"')), DAY).codes


@pytest.mark.parametrize("cash", ["Cash", "USD cash", "AAPL,0\nCash"])
def test_a_fund_that_sells_everything_keeps_that_days_loss_and_then_makes_nothing(tmp_path, cash):
    space, days = (
        workspace(tmp_path, fund(more='limits = [{ measure = "var", max = "9%" }]')),
        DAYS[-4:],
    )
    first = one(space, days[0])
    (tmp_path / "held.csv").write_text(f"Ticker,Amount\n{cash},600000\n")
    sold, idle = (one(space, day) for day in days[1:3])
    assert (sold.status, sold.var, sold.limits[0].breached, idle.pnl) == ("ok", 0, False, 0)
    assert sold.pnl == pytest.approx((PRICES.pct_change().loc[days[1]] * pd.Series(HELD)).sum())
    assert sold.change.trades == pytest.approx(-direct_var(PRICES, HELD, days[1]), abs=0.5)
    assert wording.story(sold)[0] == "The VaR is 0, and the ES 0."
    assert wording.row(space.standing("F"))[3].text == "0"
    assert wording.signed(sold, -26_224.92) == "−26,225"
    assert sold.change.market + sold.change.trades == pytest.approx(-first.var)
    write_sheet(tmp_path / "held.csv", {"XOM": 1e5})
    bought = one(space, days[3])
    assert (bought.pnl, bought.exception, bought.change.market) == (0, False, 0)
    assert bought.change.by_trades == pytest.approx({"XOM": bought.var})
    assert len(space.forecasts("F").outcomes) == 3


def test_a_first_run_catches_up_a_fund_that_has_since_sold_everything(tmp_path):
    space, days = workspace(tmp_path, fund(positions="{date}.csv")), DAYS[-4:]
    for day in days[2:]:
        write_sheet(tmp_path / f"{day.date()}.csv", {"Cash": 600_000})
    assert "only cash" in one(space, days[3]).faults[0]
    for day in days[:2]:
        write_sheet(tmp_path / f"{day.date()}.csv", HELD)
    assert one(space, days[3], since=days[0]).var == 0
    history = space.history("F")
    assert list(history["var"] > 0) == [True, True, False, False]
    assert history["pnl"].iloc[2] == pytest.approx(
        PRICES.pct_change().loc[days[2], list(HELD)] @ pd.Series(HELD)
    )


@pytest.mark.parametrize("cash", ["Cash", "USD cash"])
def test_a_sheet_whose_sizes_are_blank_has_not_sold_everything(tmp_path, cash):
    space = workspace(tmp_path)
    space.run(BEFORE)
    (tmp_path / "held.csv").write_text(f"Ticker,Amount\nAAPL,\nKO,\n{cash},600000\n")
    assert one(space, DAY).status == "failed"


@pytest.mark.parametrize("shares", [4000, 4400, 1000])
def test_a_split_is_no_trade_and_a_sheet_that_misses_it_is_incomplete(tmp_path, shares):
    space = workspace(tmp_path)
    write_sheet(tmp_path / "held.csv", {"AAPL": 1000, "KO": 3000}, "Quantity")
    before = one(space, BEFORE)
    PRICES.assign(AAPL=PRICES["AAPL"] / 4).to_csv(tmp_path / "prices.csv")
    write_sheet(tmp_path / "held.csv", {"AAPL": shares, "KO": 3000}, "Quantity")
    entry = one(space, DAY)
    assert entry.pnl == pytest.approx(PRICES.diff().loc[DAY, ["AAPL", "KO"]] @ [1000, 3000])
    assert entry.status == ("incomplete" if shares == 1000 else "ok")
    if shares > 1000:
        amounts = PRICES.loc[DAY, ["AAPL", "KO"]] * [1000, 3000]
        assert entry.change.market == pytest.approx(
            direct_var(PRICES, amounts, DAY) - before.var, abs=0.5
        )
        assert (entry.change.trades > 0) == (shares == 4400)


@pytest.mark.parametrize(("base", "compared"), [("USD", True), ("JPY", False)])
def test_naming_a_base_breaks_the_record_only_if_it_converts_something(tmp_path, base, compared):
    one(workspace(tmp_path, fund(prices="sample")), BEFORE)
    entry = one(workspace(tmp_path, fund(more=f'base = "{base}"', prices="sample")), DAY)
    assert (entry.pnl is not None) == compared


def test_several_currencies_without_a_base_are_incomplete(tmp_path):
    space = workspace(tmp_path)
    (tmp_path / "held.csv").write_text("Ticker,Quantity,Currency\nAAPL,10,USD\nKO,20,JPY\n")
    assert "“base” in funds.toml" in one(space, DAY).faults[0]


def test_every_day_that_is_caught_up_before_a_split_is_incomplete(tmp_path):
    space = workspace(tmp_path, fund(positions="{date}.csv"))
    for day, shares in zip(DAYS[-5:], (1000, 1000, 1000, 4000, 4000), strict=True):
        write_sheet(tmp_path / f"{day:%Y-%m-%d}.csv", {"AAPL": shares, "KO": 3000}, "Quantity")
    space.run(DAYS[-5])
    PRICES.assign(AAPL=PRICES["AAPL"] / 4).to_csv(tmp_path / "prices.csv")
    assert space.run(DAY, catch_up=True).exit_status == 1
    assert list(space.history("F")["status"]) == ["ok", "incomplete", "incomplete", "ok", "ok"]
    split = space.entry("F", BEFORE)
    assert split.change.trades == 0 and "after-incomplete" in split.codes

"""Doubtful days in a portfolio's prices, and in a fund's."""

import pickle
import re

import numpy as np
import pytest

import dar_core as dc
from dar_core.holdings.analytics.contributions import break_down
from tests import workspaces
from tests.workspaces import DAYS, HELD, PRICES, fund, one, workspace

DAY = DAYS[-6]
BAD = PRICES.assign(JPM=PRICES["JPM"].mask(DAYS == DAY, PRICES["JPM"] / 100))
BLANK = PRICES.assign(JPM=PRICES["JPM"].mask(DAYS == DAY))
NAMED = f"JPM:{DAY:%F}"


def run_of(book):
    return dc.backtest(book.pnl, dc.PooledDAR(), refit_every=50)


@pytest.mark.parametrize("read", [False, True], ids=["table", "file"])
def test_the_warning_names_the_asset_and_gives_the_figure_with_its_close_blank(read):
    prices = dc.read_prices(BAD.to_csv().encode()) if read else BAD
    book, right = dc.portfolio(prices, HELD), dc.portfolio(BLANK, HELD)
    (warning,) = [note for note in run_of(book).next_warnings if note.days]
    assert warning.days == (NAMED,) and run_of(book).verdict().data_in_doubt
    assert f"would be {-run_of(right).next_quantiles[0.01]:,.0f} instead of" in warning
    for pnl in (
        dc.portfolio(prices, HELD, without=[NAMED]).pnl,
        pickle.loads(pickle.dumps(book.pnl)).without(warning.days),
    ):
        np.testing.assert_allclose(pnl.returns, right.pnl.returns)
        assert pnl.days_left_out == (NAMED,) and not pnl.warnings


def test_a_day_alone_is_left_out_of_every_asset_and_stays_out_after_a_trade():
    book = dc.portfolio(BAD, HELD, without=DAY).after({"XOM": 50_000})
    assert book.pnl.returns.index.equals(DAYS[1:].drop(DAY)) and not book.pnl.suspects


def test_a_last_close_that_shrinks_a_quantity_is_still_weighed():
    prices = PRICES.assign(JPM=PRICES["JPM"].mask(DAYS[-1] == DAYS, PRICES["JPM"] / 100))
    held = dc.Positions({"JPM": 5000, "KO": 5000}, "quantity")
    (warning,) = [note for note in run_of(dc.portfolio(prices, held)).next_warnings if note.days]
    mended = dc.portfolio(prices, held, without=warning.days)
    assert mended.amounts["JPM"] == pytest.approx(5000 * PRICES["JPM"].iloc[-2])
    assert [note.code for note in mended.warnings] == ["last-close-left-out"]


def test_a_tiny_positions_tick_costs_no_second_forecast_and_can_still_be_left_out():
    book = dc.portfolio(BAD, HELD | {"JPM": 10})
    assert not book.pnl.suspects and book.warnings[0].days == (NAMED,)


def test_a_misspelt_name_is_told():
    with pytest.warns(dc.DataWarning, match="nothing to leave out on .* of “JPN”"):
        dc.portfolio(BAD, HELD, without=[f"JPN:{DAY:%F}"])


def test_a_loss_of_everything_in_an_assets_returns_can_be_left_out():
    returns = PRICES.pct_change().dropna()
    returns.loc[DAY, "JPM"] = -1.0
    prices = dc.read_prices(returns.to_csv().encode())
    with pytest.raises(dc.DataError, match=f"{DAY:%F}"):
        dc.portfolio(prices, HELD)
    assert dc.portfolio(prices, HELD, without=[NAMED]).asset_returns.at[DAY, "JPM"] == 0


def test_a_fund_on_a_bad_close_is_incomplete_until_funds_toml_leaves_it_out(tmp_path):
    space = workspace(tmp_path, prices=BAD)
    morning = space.run(DAYS[-2])
    (warning,) = [fault for fault in morning.funds[0].faults if "Likely bad ticks" in fault]
    assert morning.exit_status == 1 and f'without = ["{NAMED}"]' in warning
    assert "Doubtful prices" in [flag.text for flag in morning.standings[0].flags]
    space = workspace(tmp_path, fund(more=f'without = ["{NAMED}"]'), prices=BAD)
    entry = one(space, DAYS[-1])
    assert entry.var == pytest.approx(workspaces.direct_var(BLANK.ffill(), HELD, DAYS[-1]), rel=1e-4)
    assert entry.status == "ok" and any(f"{DAY:%F} of “JPM”" in note for note in entry.warnings)
    assert space.spec("F").without == (NAMED,)


def test_the_pnl_over_a_close_that_was_left_out_is_whole(tmp_path):
    space = workspace(tmp_path, fund(more=f'without = ["{NAMED}"]'), prices=BAD)
    workspaces.write_sheet(tmp_path / "held.csv", {"JPM": 1000, "KO": 2000}, "Quantity")
    space.run(DAYS[-5], since=DAYS[-7])
    made = (PRICES.loc[DAYS[-5]] - PRICES.loc[DAYS[-7]])[["JPM", "KO"]] @ [1000, 2000]
    assert space.history("F")["pnl"].sum() == pytest.approx(made)


def test_funds_toml_takes_dates_and_refuses_other_things(tmp_path):
    assert workspace(tmp_path, fund(more="without = [2022-06-01]")).funds["F"].without == (
        "2022-06-01",
    )
    with pytest.raises(dc.DataError, match=r"key “without”.*not a day to leave out"):
        one(workspace(tmp_path, fund(more='without = ["June"]')))


def test_a_close_that_the_model_has_forgotten_still_bends_the_shares():
    spiked = PRICES.assign(JPM=PRICES["JPM"].mask(DAYS[-15] == DAYS, 1.3 * PRICES["JPM"]))
    book = dc.portfolio(spiked, HELD)
    (warning,) = break_down(book, dc.backtest(book.pnl, refit_every=500), 0.01).warnings
    parts = dc.portfolio(spiked.drop(DAYS[-15]), HELD).contributions()["shortfall"]
    name, share = re.search(r"share of “(\w+)” would be (\d+)%", warning).groups()
    assert int(share) == pytest.approx(100 * parts[name] / parts.sum(), abs=2)
    assert not book.without(warning.days).doubts_on_shares

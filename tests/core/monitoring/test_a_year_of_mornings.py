"""One fund through 300 days of the sample, against a direct calculation."""

import itertools
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from tests.workspaces import direct_var, fund, one, workspace, write_sheet

PRICES = dc.sample_prices().loc[:"2018-12-31", ["AAPL", "JPM", "KO", "XOM"]].iloc[-420:]
DAYS = PRICES.index[-300:]
CAUGHT_UP, LEFT_OUT, RERUN = DAYS[40], DAYS[200], DAYS[120]
HOLIDAYS = pd.bdate_range(DAYS[0], DAYS[-1]).difference(DAYS)


def shares_held():
    random, held = np.random.default_rng(5), {"AAPL": 4000, "JPM": 3000, "KO": -2000}
    for number, day in enumerate(DAYS):
        if number % 9 == 8 or day == CAUGHT_UP:
            held = held | {str(random.choice(PRICES.columns)): int(random.integers(-3000, 6000))}
        if number == 150:
            held = {name: shares for name, shares in held.items() if name != "JPM"}
        yield day, pd.Series(held)


SHARES = dict(shares_held())


def var_of(held, day):
    return direct_var(PRICES, SHARES[held] * PRICES.loc[day, SHARES[held].index], day)


def made_by(held, day):
    return (SHARES[held] * PRICES.diff().loc[day]).sum()


def write_days(folder, days):
    for day in days:
        write_sheet(folder / f"{day:%Y-%m-%d}.csv", SHARES[day], "Quantity")


@pytest.fixture(scope="module")
def lived(tmp_path_factory):
    """Each morning the file of prices has grown by a day."""
    folder = tmp_path_factory.mktemp("year")
    space, said = workspace(folder, fund(positions="{date}.csv")), {}
    for day in pd.bdate_range(DAYS[0], DAYS[-1]):
        if day in (CAUGHT_UP, LEFT_OUT):
            continue
        PRICES.loc[:day].to_csv(folder / "prices.csv")
        if day in HOLIDAYS:  # So short a history cannot show them.
            listed = f"holidays = [{', '.join(HOLIDAYS.strftime('%Y-%m-%d'))}]"
            (folder / "funds.toml").write_text(fund(more=listed, positions="{date}.csv"))
        elif day == RERUN:
            write_sheet(folder / f"{day:%Y-%m-%d}.csv", 2 * SHARES[day], "Quantity")
            said["wrong"] = one(space, day)
        if day not in HOLIDAYS:
            write_days(folder, [day])
        said[day] = one(space, day)
        if day == DAYS[45]:
            write_days(folder, [CAUGHT_UP])
            said["caught up"] = space.run(day, catch_up=True).caught_up
    return SimpleNamespace(space=space, said=said, history=space.history("F"))


def test_each_close_has_one_row_and_a_holiday_has_none(lived):
    assert len(HOLIDAYS) >= 10 and list(lived.history.index) == list(DAYS.drop(LEFT_OUT))
    assert set(lived.history["status"]) == {"ok"}
    for day in HOLIDAYS:
        assert lived.said[day].status == "ok" and lived.said[day].date == DAYS[day > DAYS][-1]


def test_var_pnl_exceptions_and_changes_equal_a_direct_calculation(lived):
    table, days = lived.history, DAYS.drop(LEFT_OUT)
    var = pd.Series([var_of(day, day) for day in days], days)
    before = dict(zip(days[1:], days, strict=False))
    pnl = pd.Series({day: made_by(last, day) for day, last in before.items()})
    untraded = pd.Series(
        {
            day: var[day] if SHARES[last].equals(SHARES[day]) else var_of(last, day)
            for day, last in before.items()
        }
    )
    np.testing.assert_allclose(table["var"], var, rtol=1e-5)
    np.testing.assert_allclose(table["pnl"][1:], pnl, rtol=1e-9, atol=1e-6)
    assert list(table["exception"][1:]) == list(pnl < -var.shift()[1:])
    assert table["exception"].sum() >= 2 and (table["trades"].abs() > 100).sum() >= 25
    np.testing.assert_allclose(table["market"][1:], untraded - var.shift()[1:], atol=1e-5 * var.max())
    np.testing.assert_allclose(table["trades"][1:], var[1:] - untraded, atol=1e-5 * var.max())
    assert table.iloc[0][["pnl", "market", "trades", "exception"]].isna().all()


def test_the_positions_behind_each_part_add_up_and_only_traded_ones_are_behind_the_trades(lived):
    for last, day in itertools.pairwise(DAYS[50:191]):
        change, bought = lived.said[day].change, SHARES[day].sub(SHARES[last], fill_value=0)
        assert sum(change.by_market.values()) == pytest.approx(change.market, abs=1e-6)
        assert sum(change.by_trades.values()) == pytest.approx(change.trades, abs=1e-6)
        assert set(change.by_trades) == set(bought.index[bought != 0])


def test_the_forecasts_are_those_recorded_for_each_day(lived):
    forecasts, after_gap = lived.space.forecasts("F"), DAYS[201]
    tested = DAYS[1:].drop(after_gap)
    before = dict(zip(DAYS[1:], DAYS, strict=False))
    assert list(forecasts.outcomes.index) == list(tested) and list(forecasts.missing) == [after_gap]
    np.testing.assert_allclose(
        forecasts.outcomes, [made_by(before[day], day) for day in tested], atol=1e-6
    )
    assert list(-forecasts.quantiles[0.01]) == [lived.history.at[before[day], "var"] for day in tested]
    rules, hits = (
        forecasts.rules().set_index(["name", "level"]),
        forecasts.exceptions[0.01][DAYS[-250] :],
    )
    assert rules.at[("UCITS", 0.01), "exceptions"] == hits.sum()
    assert rules.at[("FRTB desk", 0.01), "exceptions"] == hits.sum() + 1
    standing = lived.space.standings()[0]
    assert (standing.exceptions, standing.tested) == (forecasts.exceptions[0.01][-250:].sum(), 250)
    assert forecasts.verdict().headline


def test_a_rerun_and_a_catching_up_add_revisions_and_keep_what_was_said(lived):
    revisions = lived.space.history("F", revisions=True)
    assert list(revisions.loc[RERUN, "var"]) == [lived.said["wrong"].var, lived.said[RERUN].var]
    assert lived.said["wrong"].var == pytest.approx(2 * lived.said[RERUN].var, rel=1e-5)
    assert [entry.date for entry in lived.said["caught up"]] == [CAUGHT_UP]
    next_day = revisions.loc[DAYS[41]]
    assert list(next_day["var"]) == [lived.said[DAYS[41]].var] * 2
    assert list(next_day["pnl"]) == pytest.approx([made_by(DAYS[i], DAYS[41]) for i in (39, 40)])


def test_what_each_morning_said_still_stands_at_the_end(lived):
    for day in DAYS.drop([CAUGHT_UP, LEFT_OUT, DAYS[41]]):
        said, row = lived.said[day], lived.history.loc[day]
        assert row["var"] == said.var and (day == DAYS[0] or row["pnl"] == said.pnl)


def test_no_later_price_changes_a_figure(lived, tmp_path):
    days, wild = DAYS[87:91], PRICES.copy()
    wild.loc[DAYS[91] :] *= np.random.default_rng(0).uniform(0.5, 2, wild.loc[DAYS[91] :].shape)
    other = workspace(tmp_path, fund(positions="{date}.csv"), prices=wild)
    write_days(tmp_path, DAYS[87:100])
    other.run(days[-1], since=days[0])
    figures = ["var", "es", "pnl", "market", "trades", "value"]
    pd.testing.assert_frame_equal(
        other.history("F")[figures][1:], lived.history.loc[days[1:], figures], check_exact=True
    )


def test_the_recorded_spec_gives_the_recorded_forecast_again(lived):
    again = dc.run(lived.space.spec("F", DAYS[77])).next_forecast
    assert -again.at[0.01, "quantile"] == lived.history.at[DAYS[77], "var"]

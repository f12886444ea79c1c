"""Which day a run is for, which revision counts, and what never looks quiet."""

import pandas as pd
import pytest

import dar_core as dc
from dar_core.monitoring import calendar
from tests.workspaces import DAYS, HELD, PRICES, fund, one, workspace, write_sheet


@pytest.fixture
def morning(tmp_path, monkeypatch):
    """Set the clock to the day after a close, with the prices up to that close."""

    def after(close, today=None):
        monkeypatch.setattr(calendar, "today", lambda: today or close + calendar.DAY)
        PRICES.loc[:close].to_csv(tmp_path / "prices.csv")

    return after


def test_the_samples_holidays_are_known_from_its_past_and_no_trading_day_is_taken_for_one():
    closes = dc.sample_prices().index
    days = pd.bdate_range("2021-01-01", closes[-1])
    found = [day for day in days if calendar.is_usual_holiday(day, closes[closes < day])]
    assert list(days.difference(closes).difference(found)) == [pd.Timestamp("2022-06-20")]  # A new one.
    assert not closes.intersection(found).size


def test_a_morning_run_is_for_the_last_close_and_in_time(tmp_path, morning):
    space = workspace(tmp_path)
    morning(friday := pd.Timestamp("2022-12-09"), today=pd.Timestamp("2022-12-12"))
    entry = one(space)
    assert (entry.date, entry.status, entry.late, entry.warnings) == (friday, "ok", False, ())
    assert not space.standings()[0].flags
    morning(friday, today=pd.Timestamp("2022-12-13"))
    assert space.standings()[0].flags[0].text.startswith("Not run since")


def test_an_evening_run_takes_today_only_once_every_series_has_it(tmp_path, morning):
    space = workspace(tmp_path)
    morning(day := DAYS[-10], today=day)
    early = PRICES.loc[:day].copy()
    early.loc[day, ["JPM", "KO"]] = None
    early.to_csv(tmp_path / "prices.csv")
    assert (one(space).date, one(space).late) == (DAYS[-11], False)
    morning(day, today=day)
    assert one(space).date == day


@pytest.mark.parametrize("by_date", [True, False])
def test_prices_that_were_not_updated_are_no_quiet_day(tmp_path, morning, by_date):
    space = workspace(tmp_path)
    morning(DAYS[-10])
    first = one(space)
    morning(DAYS[-10], today=DAYS[-8])
    write_sheet(tmp_path / "held.csv", {"AAPL": 1})
    found = space.run(DAYS[-9] if by_date else None)
    assert (found.exit_status, found.funds[0].status, found.date) == (1, "incomplete", DAYS[-9])
    assert (
        space.standings()[0].flags[0].text == "Old prices" and "Old prices" in found.sheet.read_text()
    )
    assert list(space.history("F")["var"]) == [first.var]


def test_one_series_without_the_close_is_old_if_its_market_traded_and_its_move_is_not_lost(tmp_path):
    prices = PRICES.copy()
    prices.loc[DAYS[-2] :, "AAPL"] = None
    space = workspace(tmp_path, prices=prices)
    space.run(DAYS[-3])
    behind = one(space, DAYS[-2])
    assert behind.status == "incomplete" and "“AAPL”" in behind.faults[0]
    PRICES.to_csv(tmp_path / "prices.csv")
    moves = PRICES.iloc[-1] / PRICES.iloc[-2] - 1
    moves["AAPL"] = PRICES["AAPL"].iloc[-1] / PRICES["AAPL"].iloc[-3] - 1
    assert one(space, DAYS[-1]).pnl == pytest.approx((moves * pd.Series(HELD)).sum())


def test_a_market_with_holidays_of_its_own_may_be_shut(tmp_path):
    prices = PRICES.copy()
    prices.loc[DAYS[[30, 90, 150, -1]], "KO"] = None
    entry = one(workspace(tmp_path, prices=prices), DAYS[-1])
    assert entry.status == "ok" and "no-close" in entry.codes


def test_a_market_without_a_close_for_a_second_day_is_old_unless_the_days_are_listed(tmp_path):
    prices = PRICES.copy()
    prices.loc[DAYS[[30, 90, 150, -2, -1]], "KO"] = None
    space = workspace(tmp_path, prices=prices)
    assert space.run(DAYS[-2]).standings[0].flags[0].text == "Closes missing"
    assert space.run(DAYS[-1]).standings[0].flags[0].text == "Old prices"
    listed = workspace(tmp_path, fund(more="holidays = [2022-12-27, 2022-12-28]"), prices=prices)
    assert not listed.run(DAYS[-1]).standings[0].flags


@pytest.mark.parametrize(
    ("names", "days", "status"),
    [(list(HELD), 1, "incomplete"), (["KO"], 5, "incomplete"), (["AAPL"], 1, "ok"), (["KO"], 3, "ok")],
)
def test_prices_that_repeat_are_old_beyond_what_chance_explains(tmp_path, names, days, status):
    prices = PRICES.copy()
    prices.loc[DAYS[-days:], names] = None
    assert one(workspace(tmp_path, prices=prices.ffill()), DAYS[-1]).status == status


def test_a_series_that_goes_on_after_a_short_gap_had_a_holiday(tmp_path):
    prices = PRICES.copy()
    prices.loc[DAYS[-4:-2], "KO"] = None
    found = workspace(tmp_path, prices=prices).run(DAYS[-3], since=DAYS[-4])
    assert found.exit_status == 0 and "holiday" in found.funds[0].codes


def test_yahoos_exchange_rates_are_a_day_late_but_not_old_and_lose_no_move(tmp_path):
    prices = PRICES.rename(columns={"XOM": "EURUSD=X"})
    space = workspace(tmp_path, prices=prices, held={"KO": 1e5, "EURUSD=X": 2e5})
    found = space.run(DAYS[-9], since=DAYS[-10])
    assert found.exit_status == 0
    assert found.funds[0].pnl == pytest.approx(
        PRICES.pct_change().loc[DAYS[-9], ["KO", "XOM"]] @ [1e5, 2e5]
    )


def test_a_hole_in_the_prices_is_no_holiday_and_its_move_no_days_pnl(tmp_path):
    space = workspace(tmp_path, prices=PRICES.drop(DAYS[-16:-11]))
    space.run(DAYS[-17], since=DAYS[-18])
    assert one(space, DAYS[-15]).status == "incomplete"
    entry = one(space, DAYS[-11])
    assert (entry.status, entry.pnl, entry.exception) == ("incomplete", None, None)
    assert list(space.forecasts("F").missing) == [DAYS[-11]]


def test_todays_closes_without_todays_sheet_leave_yesterday_to_run(tmp_path, morning):
    space = workspace(tmp_path, fund(positions="{date}.csv"))
    write_sheet(tmp_path / f"{DAYS[-11]:%Y-%m-%d}.csv", HELD)
    morning(DAYS[-10], today=DAYS[-10])
    entry = one(space)
    assert (entry.date, entry.status, entry.late) == (DAYS[-11], "ok", True)


@pytest.mark.parametrize("restored", [None, {"JPM": 7e5}])
def test_a_missed_day_run_by_its_date_does_not_take_a_later_days_sheet(tmp_path, restored):
    space = workspace(tmp_path)
    space.run(DAYS[-3])
    write_sheet(tmp_path / "held.csv", {"AAPL": -5e6})
    space.run(DAYS[-1])
    if restored:
        write_sheet(tmp_path / "held.csv", restored)
    space.run(DAYS[-2])
    made = (PRICES.pct_change().iloc[-1] * pd.Series(restored or HELD)).sum()
    assert space.history("F")["pnl"].iloc[-1] == pytest.approx(made)


@pytest.mark.parametrize(("dated", "flags"), [("2022-06-01", ["Check the sheet"]), ("2022-12-29", [])])
def test_a_sheet_of_one_other_day_is_pointed_out(tmp_path, dated, flags):
    space = workspace(tmp_path)
    (tmp_path / "held.csv").write_text(f"Date,Ticker,Amount\n{dated},AAPL,100\n{dated},KO,200\n")
    assert [flag.text for flag in space.run(DAYS[-1]).standings[0].flags] == flags


def test_a_coins_weekend_is_no_day_of_a_fund_of_shares(tmp_path):
    coin = PRICES["XOM"].asfreq("D").interpolate().rename("COIN")
    space = workspace(
        tmp_path, prices=pd.concat([PRICES, coin], axis=1, sort=True), held=HELD | {"COIN": 1e5}
    )
    entry = one(space, "2022-12-11")
    assert (entry.date, entry.status) == (pd.Timestamp("2022-12-09"), "ok")


def test_a_forecast_made_in_time_is_not_replaced_once_the_outcome_is_known(tmp_path, morning):
    space = workspace(tmp_path)
    morning(DAYS[-10])
    one(space)
    write_sheet(tmp_path / "held.csv", HELD | {"XOM": 1e5})
    corrected = one(space)
    morning(DAYS[-9])
    write_sheet(tmp_path / "held.csv", {"AAPL": 9e6})
    late = one(space, DAYS[-10])
    assert [(own.revision, own.late, own.stands) for own in (corrected, late)] == [
        (2, False, True),
        (3, True, False),
    ]
    assert one(space).pnl == pytest.approx(
        (PRICES.pct_change().loc[DAYS[-9]] * pd.Series(HELD | {"XOM": 1e5})).sum()
    )
    forecasts = space.forecasts("F")
    assert list(-forecasts.quantiles[0.01]) == [corrected.var] and not forecasts.warnings


def test_a_caught_up_day_is_marked_late_and_keeps_the_last_positions(tmp_path, morning):
    space = workspace(tmp_path)
    morning(DAYS[-10])
    one(space)
    morning(DAYS[-8])
    write_sheet(tmp_path / "held.csv", {"XOM": 5e5})
    assert "missed-days" in one(space).codes and list(space.forecasts("F").missing) == [DAYS[-8]]
    space.run(catch_up=True)
    assert list(space.history("F")["late"]) == [False, True, False]
    assert space.spec("F", DAYS[-9]).source.positions.sizes == HELD
    forecasts = space.forecasts("F")
    assert not len(forecasts.missing)
    assert [note.code for note in forecasts.warnings] == ["late-forecasts", "assumed-positions"]
    assert f"{DAYS[-8]:%Y-%m-%d}" in forecasts.warnings[0]


def test_a_crash_on_a_missed_day_is_an_exception_all_the_same(tmp_path):
    prices = PRICES.copy()
    prices.loc[DAYS[-2] :, "AAPL"] *= 0.8
    space = workspace(tmp_path, prices=prices)
    space.run(DAYS[-3])
    assert "missed-exception" in one(space, DAYS[-1]).codes
    assert space.forecasts("F").exceptions.loc[DAYS[-2], 0.01]
    assert space.standings()[0].exceptions == 1


def test_a_days_missing_sheet_fails_that_fund_alone(tmp_path):
    space = workspace(tmp_path, fund("Dated", positions="in/{date}.csv"), fund("Plain"))
    write_sheet(tmp_path / f"in/{DAYS[-2]:%Y-%m-%d}.csv", HELD)
    assert space.run(DAYS[-2]).exit_status == 0
    found = space.run(DAYS[-1])
    assert [entry.status for entry in found.funds] == ["failed", "ok"] and found.exit_status == 1
    assert "in/2022-12-28.csv" in found.funds[0].faults[0]
    assert space.standings()[0].flags[0].text == "Failed"
    write_sheet(tmp_path / f"in/{DAYS[-1]:%Y-%m-%d}.csv", HELD)
    assert space.run(DAYS[-1]).exit_status == 0 and space.standings()[0].entry.status == "ok"


def test_a_sheet_of_many_days_gives_the_days_own_rows(tmp_path):
    space = workspace(tmp_path)
    rows = [
        (day, name, size * (i + 1)) for i, day in enumerate(DAYS[-3:]) for name, size in HELD.items()
    ]
    pd.DataFrame(rows, columns=["Date", "Ticker", "Amount"]).to_csv(tmp_path / "held.csv", index=False)
    assert one(space, DAYS[-2]).value == 2 * sum(HELD.values())


def test_a_part_of_a_book_is_incomplete(tmp_path):
    found = workspace(tmp_path, held=HELD | {"UNKNOWN": 200_000}).run(DAYS[-1])
    assert (found.funds[0].status, found.funds[0].coverage, found.exit_status) == ("incomplete", 0.8, 1)


@pytest.mark.parametrize(
    ("day", "said"), [("2999-01-01", "still to come"), ("31/01/2022", "YYYY-MM-DD")]
)
def test_a_wrong_day_is_refused(tmp_path, day, said):
    with pytest.raises(dc.DataError, match=said):
        workspace(tmp_path).run(day)
    assert not (tmp_path / "record.sqlite").exists()


@pytest.mark.parametrize(
    "prices", [PRICES.iloc[::5], PRICES.reset_index(drop=True)], ids=["weekly", "undated"]
)
def test_prices_that_are_not_daily_fail(tmp_path, prices):
    assert "daily closes" in one(workspace(tmp_path, prices=prices), DAYS[-1]).faults[0]

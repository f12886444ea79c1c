"""What is made of Yahoo's answers: yfinance's real parser, over a made-up transport."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import requests
import yfinance
from curl_cffi.requests import exceptions as curl

import dar_core as dc
from dar_core.market import download_cache
from tests.fake_yahoo import UNKNOWN, FakeYahoo, Listing, error_page, random_closes

CLOSES = random_closes()
DAYS = CLOSES.index


def raising(error):
    def fault():
        raise error

    return fault


unreachable = raising(requests.ConnectionError("no route"))


def without(*positions):
    return CLOSES.mask(DAYS.isin(DAYS[list(positions)]))


def fetched(yahoo, closes, *period):
    yahoo.listings["AAA"] = Listing(closes)
    return dc.fetch_returns("AAA", *period)


def assert_returns_of(data, closes):
    assert list(data.prices.index) == list(closes.index)
    assert data.returns.to_numpy() == pytest.approx(np.diff(np.log(closes)))


def test_adjusted_closes_on_the_exchanges_dates_with_both_ends(yahoo):
    dividends = pd.Series(np.linspace(1.5, 1, 60), DAYS)
    listings = {
        "AAA": Listing(CLOSES, unadjusted=dividends),
        "BBB.T": Listing(random_closes(seed=1), zone="Asia/Tokyo", unadjusted=dividends),
    }
    for ticker, listing in listings.items():
        data = dc.fetch_returns(ticker, DAYS[1], DAYS[20], session=FakeYahoo(listings))
        assert_returns_of(data, listing.closes[1:21])
        assert not data.notes


def test_the_fake_serves_each_tickers_own_ranges_and_currency(yahoo):
    yahoo.listings["L.L"] = Listing(without(3), CLOSES + 2, CLOSES - 3, "GBp", "Europe/London", 2.0)
    quote = yfinance.Ticker("L.L")
    table = quote.history(start="2005-01-01")
    assert len(table) == 59  # Plain yfinance drops a day only if its volume is null too.
    assert (table["High"] - table["Low"]).to_numpy() == pytest.approx(5)
    assert (quote.history_metadata["currency"], str(table.index.tz)) == ("GBp", "Europe/London")


@pytest.mark.parametrize("price", [100.0, np.nan])
def test_an_unfinished_bar_is_left_out(yahoo, price):
    days = pd.date_range(end=pd.Timestamp.now("UTC").date(), periods=60)
    closes = pd.Series([*CLOSES[:-1], price], days)
    yahoo.listings["LIVE"] = Listing(closes, zone="Etc/GMT-9", open_for=600)
    data = dc.fetch_returns("LIVE")
    assert data.prices.index[-1] == days[-2] and "had not ended" in data.notes[0]
    assert not data.warnings


@pytest.mark.parametrize(
    ("zone", "ended", "last_trade", "is_close"),
    [
        ("Asia/Seoul", 10, 0, False),  # Trading goes on.
        ("Asia/Seoul", 10, 20, False),  # The feed is late.
        ("Asia/Seoul", 45, 26, False),  # The auction's price is still to come.
        ("Asia/Seoul", 70, 40, True),
        ("America/Sao_Paulo", 50, 15, False),
        ("Asia/Riyadh", 120, 300, True),  # A thin share, long after the end.
        ("America/New_York", 5, 5, True),
        ("America/New_York", 5, 15, False),
    ],
)
def test_a_quote_from_before_the_closing_auction_is_no_close(yahoo, zone, ended, last_trade, is_close):
    """The times are minutes ago."""
    listing = Listing(CLOSES, zone=zone, open_for=-60 * ended, last_trade=60 * last_trade)
    yahoo.listings["LATE"] = listing
    assert dc.fetch_returns("LATE").prices.index[-1] == DAYS[-1 if is_close else -2]


def test_a_dividend_after_the_last_bar_is_no_missing_close(yahoo):
    closes = random_closes(end=pd.Timestamp.now().normalize() - pd.Timedelta(days=3))
    yahoo.listings["AAA"] = Listing(closes, dividend_on=closes.index[-1] + pd.Timedelta(days=1))
    data = dc.fetch_returns("AAA")
    assert_returns_of(data, closes)
    assert not data.notes


def test_a_close_that_is_missing_on_a_dividends_day_is_still_a_warning(yahoo):
    yahoo.listings["AAA"] = Listing(without(-1), dividend_on=DAYS[-1], last_trade=0)
    assert [note.code for note in dc.fetch_returns("AAA").warnings] == ["out-of-date"]


def test_london_closes_that_are_a_hundred_times_off_can_be_left_out(yahoo):
    closes = random_closes(400)
    day = closes.index[-30]
    yahoo.listings["A.L"] = Listing(closes.mask(closes.index == day, closes / 100), currency="GBp")
    spec = dc.Spec(dc.FromYahoo("A.L"), dc.EWMA())
    assert dc.run(spec).backtest.next_warnings[-1].days == (f"{day:%F}",)
    mended = dc.run(replace(spec, without=[day]))
    assert_returns_of(mended.data, closes.drop(day))
    assert not mended.backtest.next_warnings


def test_missing_and_zero_prices_are_left_out(yahoo):
    data = fetched(yahoo, without(10).mask(DAYS[20] == DAYS, 0.0))
    assert len(data.prices) == 58 and all(f"{DAYS[i]:%F}" in " ".join(data.notes) for i in (10, 20))
    assert f"{DAYS[10]:%F}" not in " ".join(data.warnings)


def test_a_missing_latest_day_is_a_warning_in_the_saved_download_too(yahoo):
    data = fetched(yahoo, without(-1))
    warning = data.warnings[0]
    assert f"latest day, {DAYS[-1]:%F}" in warning and f"close of {DAYS[-2]:%F}" in warning
    assert not dc.fetch_returns("AAA", end=DAYS[-5]).notes
    yahoo.fault = unreachable
    assert warning in dc.fetch_returns("AAA").warnings


def test_a_series_that_ended_long_ago_is_a_warning_unless_the_period_ends_there(yahoo):
    closes = random_closes(end="2021-03-26")
    assert "ended on 2021-03-26" in fetched(yahoo, closes).warnings[0]
    assert "35 days before 2021-04-30" in fetched(yahoo, closes, None, "2021-04-30").warnings[0]
    assert not fetched(yahoo, closes, None, "2021-03-28").notes


@pytest.mark.parametrize(
    "short",
    [
        CLOSES[-10:],
        CLOSES[-1:],
        CLOSES[:30],
        without(*range(20, 40)),
        without(-1),
        random_closes(30, seed=1),
    ],
    ids=["start", "one day", "end", "middle", "latest", "other prices"],
)
def test_an_answer_cut_short_does_not_replace_the_fuller_download(yahoo, short):
    full = fetched(yahoo, CLOSES)
    data = fetched(yahoo, short)
    assert data.checksum == full.checksum and "cut short" in data.warnings[0]
    yahoo.fault = unreachable
    assert dc.fetch_returns("AAA").checksum == full.checksum


def test_a_short_answer_adds_its_new_days_without_a_jump_at_a_split(yahoo):
    fetched(yahoo, CLOSES[:50])
    assert_returns_of(fetched(yahoo, CLOSES[45:] / 4), CLOSES)


def test_a_short_answer_that_shares_no_day_is_not_joined(yahoo):
    fetched(yahoo, CLOSES[:50])
    data = fetched(yahoo, CLOSES[55:] / 4)
    assert_returns_of(data, CLOSES[:50])
    assert "cut short" in data.warnings[0] and data.source == "saved Yahoo download"


def test_a_full_answer_corrects_the_saved_one(yahoo):
    fetched(yahoo, CLOSES.mask(DAYS[20] == DAYS, 1.0))
    data = fetched(yahoo, CLOSES)
    assert_returns_of(data, CLOSES)
    assert not data.notes


def test_a_later_start_keeps_the_saved_early_years(yahoo):
    closes = random_closes(end="2005-02-01")
    fetched(yahoo, closes, "2004-01-01")
    assert not fetched(yahoo, closes, None, "2005-02-01").notes
    yahoo.fault = unreachable
    assert_returns_of(dc.fetch_returns("AAA", "2004-01-01"), closes)


def test_a_start_over_100_years_back_is_clamped(yahoo):
    data = fetched(yahoo, CLOSES, "1900-01-01")
    assert len(data.prices) == 60 and "100 years" in data.notes[0]


@pytest.mark.parametrize(
    ("fault", "words", "cause"),
    [
        (UNKNOWN, "no prices for the ticker", "ticker"),
        ((429, "Too Many Requests"), "rate limit", "rate limit"),
        ((503, "<html>Sorry</html>"), "HTTP 503.*could not be read", "service"),
        (error_page(500, "Internal Server Error", "Oops"), "server failed .HTTP 500", "service"),
        (error_page(200, "Internal Server Error", "Oops"), "server failed.*Oops", "service"),
        (error_page(401, "Unauthorized", "Invalid Crumb"), "HTTP 401.*Invalid Crumb", "service"),
        ((200, "<html>Log in</html>"), "could not be read", "service"),
        ((407, ""), "proxy", "network"),
        (unreachable, "reached. Check the network", "network"),
        (raising(curl.ProxyError("CONNECT tunnel failed")), "proxy", "network"),
        (raising(curl.ConnectionError("Failed to connect over proxy")), "proxy", "network"),
        (raising(curl.CertificateVerifyError("self-signed")), "certificate", "network"),
        (raising(requests.exceptions.SSLError("self-signed")), "certificate", "network"),
    ],
)
def test_each_failure_has_its_message_and_a_retry_really_retries(yahoo, fault, words, cause):
    for _ in range(2):  # The second time, yfinance knows the time zone, and fails elsewhere.
        download_cache.path_of("AAA").unlink(missing_ok=True)
        yahoo.fault = fault
        with pytest.raises(dc.DataError, match=words) as failure:
            fetched(yahoo, CLOSES)
        assert failure.value.cause == cause
        yahoo.fault = None
        assert len(dc.fetch_returns("AAA").prices) == 60


def test_the_last_good_download_stands_in_unless_it_is_damaged(yahoo):
    yahoo.listings["^KEPT"] = Listing(CLOSES)
    fresh = dc.fetch_returns("^KEPT")
    yahoo.fault = unreachable
    kept = dc.fetch_returns("^KEPT")
    assert kept.checksum == fresh.checksum and "0 minutes old" in kept.warnings[0]
    path = download_cache.path_of("^KEPT")
    text = path.read_text()
    for damaged in (text[:-40], text.replace(str(CLOSES.iloc[5]), "1.0"), "[]"):
        path.write_text(damaged)
        with pytest.raises(dc.DataError, match="network"):
            dc.fetch_returns("^KEPT")


def test_offline_and_a_malformed_ticker_ask_nothing(yahoo, monkeypatch):
    with pytest.raises(dc.DataError, match="not a ticker"):
        dc.fetch_returns("../a b")
    monkeypatch.setenv("DAR_RISK_OFFLINE", "1")
    with pytest.raises(dc.DataError, match="DAR_RISK_OFFLINE"):
        dc.fetch_returns()
    assert not yahoo.asked

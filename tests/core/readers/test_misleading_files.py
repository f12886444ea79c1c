"""Files of prices whose headers, units or dates lead a reader astray."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

import dar_core as dc
from tests.fake_yahoo import random_closes

CLOSES = random_closes(300, pd.Timestamp("2023-06-30")).round(3).rename_axis("Date")
MOVES = CLOSES.pct_change().dropna()


def csv(table):
    return table.to_csv().encode()


def test_a_quiet_series_takes_the_unit_of_its_file():
    table = pd.DataFrame({"Equity": 150 * MOVES, "Bills": 2 * MOVES})
    found = dc.read_prices(csv(table), ["Bills"])["Bills"]
    np.testing.assert_allclose(found.returns, 0.02 * MOVES)
    assert [note.code for note in found.warnings] == ["unit-of-file"]
    marked = dc.read_prices(csv(table.rename(columns={"Equity": "Equity %"})))["Bills"]
    assert marked.unit == "decimal"


@pytest.mark.parametrize(
    ("shown", "scale"),
    [('0.00" %"', 100), ('0.0"pct %"', 100), ("0.0\\%", 100), ("0.00%", 1), ('0%" (in %)"', 1)],
)
def test_a_percent_sign_that_is_only_text_scales_nothing(shown, scale):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Date", "Return"])
    for row, (day, value) in enumerate(MOVES.items(), 2):
        book.active.append([day.to_pydatetime(), scale * value])
        book.active.cell(row, 2).number_format = shown
    book.save(saved)
    np.testing.assert_allclose(dc.read_returns(saved.getvalue()).returns, MOVES)


def test_a_close_that_is_headed_by_its_name_is_found_between_the_high_and_the_low():
    opens = CLOSES.shift().bfill()
    table = pd.DataFrame(
        {
            "Acme 50": CLOSES,
            "Open": opens,
            "High": np.maximum(opens, CLOSES) + 0.2,
            "Low": np.minimum(opens, CLOSES) - 0.2,
            "Bond close": random_closes(300, CLOSES.index[-1], seed=3) / 2,
        }
    )
    data = dc.read_returns(csv(table))
    np.testing.assert_allclose(data.prices, CLOSES)
    assert data.ranges is not None


def test_one_day_of_many_funds_is_refused_without_a_question():
    rows = [
        f"{7000 + 3 * i},Fund {i},{20 + i * 7 % 31}.5,2024-03-0{1 if i % 9 else 4}" for i in range(80)
    ]
    with pytest.raises(dc.DataError, match="no history") as caught:
        dc.read_returns("\n".join(["Number,Fund,NAV,Date", *rows]).encode())
    assert not isinstance(caught.value, dc.ChoiceNeeded)


@pytest.mark.parametrize("zone", ["Asia/Kolkata", "Asia/Tokyo", "Europe/Berlin", "Australia/Sydney"])
def test_local_midnights_in_utc_keep_their_dates(zone):
    zones = {"EAST": zone, "WEST": "America/New_York"}
    stamped = {name: CLOSES.tz_localize(own).tz_convert("UTC") for name, own in zones.items()}
    table = pd.concat(stamped, axis=1, sort=True)
    for prices in (table, dc.read_prices(csv(table))):
        book = dc.portfolio(prices, {"EAST": 3, "WEST": -1})
        assert book.pnl.returns.index.equals(MOVES.index)
        np.testing.assert_allclose(book.pnl.returns, 2 * MOVES)


def as_unix(closes):
    return closes.set_axis(closes.index.as_unit("s").asi8).rename_axis("timestamp")


@pytest.mark.parametrize("written", [lambda closes: closes, as_unix], ids=["text", "Unix times"])
@pytest.mark.parametrize(
    ("zone", "hour"), [("Asia/Tokyo", 0), ("Europe/London", 0), ("Australia/Sydney", 10)]
)
def test_prices_rates_and_forecasts_agree_on_eastern_midnights(written, zone, hour):
    closes = written(CLOSES.shift(hour, freq="h").tz_localize(zone).tz_convert("UTC"))
    assert dc.read_returns(csv(closes.rename("Close"))).prices.index.equals(CLOSES.index)
    assert dc.read_rates(csv(closes.rename("USDJPY"))).index.equals(CLOSES.index)
    desk = (1000 * closes.diff()).dropna().to_frame("P&L").assign(**{"VaR 99%": 2500})
    assert dc.read_forecasts(csv(desk))[0].outcomes.index.equals(MOVES.index)


@pytest.mark.parametrize("close", ["12:00:00", "15:25:00"], ids=["Riyadh", "Tel Aviv"])
def test_closes_from_sunday_to_thursday_keep_their_days_as_unix_times(close):
    closes = CLOSES.shift(-1, freq="D").rename("Close")
    found = dc.read_returns(csv(as_unix(closes.shift(freq=pd.Timedelta(close)))))
    assert found.prices.index.equals(closes.index)


def test_a_week_that_starts_on_sunday_is_not_moved():
    closes = CLOSES.shift(-1, freq="D")
    found = dc.read_returns(csv(closes.shift(12, freq="h").tz_localize("UTC").rename("Close")))
    assert found.prices.index.equals(closes.index)


@pytest.mark.parametrize(
    "headers",
    [
        ["收市收市價已就拆股作出調整。", "經調整收市價經調整收市價已就拆股和股息作出調整。"],
        ["收市*", "經調整收市價**"],
        ["Ex-Dividends", "NAV per Share"],
    ],
)
def test_no_question_is_asked_where_the_headers_settle_it(headers):
    other = (
        CLOSES * 1.1 if "收市" in headers[0] else pd.Series(0.0, CLOSES.index).mask(MOVES > 0.02, 0.4)
    )
    table = pd.DataFrame(dict(zip(headers, [other, CLOSES], strict=True)))
    np.testing.assert_allclose(dc.read_returns(csv(table)).prices, CLOSES)

"""Which column is the close, and what a series is called."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_core.basics.errors import ChoiceNeeded
from dar_core.readers.series.reader import SeriesFile

DAYS = pd.bdate_range("2022-01-03", periods=150)


def bars(days=DAYS, flat=0, seed=0):
    """Open, high, low, close and volume. Nothing moves in the first ``flat`` rows."""
    rng = np.random.default_rng(seed)
    moving = np.arange(len(days)) >= flat
    close = (200 * np.exp((moving * rng.normal(0, 0.01, len(days))).cumsum())).round(2)
    opening = (np.append(200, close[:-1]) + moving * rng.normal(0, 0.3, len(days))).round(2)
    above, below = moving * rng.uniform(0, 1, (2, len(days))).round(2)
    high, low = np.maximum(opening, close) + above, np.minimum(opening, close) - below
    volume = rng.lognormal(4, 1, len(days)).round(3)
    return pd.DataFrame({"o": opening, "h": high, "l": low, "c": close, "v": volume}, days).round(3)


@pytest.mark.parametrize("order", ["".join(order) for order in permutations("ohlc")])
def test_bars_without_a_header_in_any_order(order):
    table = bars()
    content = table[[*order, "v"]].to_csv(header=False).encode()
    assert dc.read_returns(content).prices.tolist() == table["c"].tolist()


@pytest.mark.parametrize(("rows", "flat", "step"), [(300, 100, 1), (5000, 3000, 1), (5000, 4000, -1)])
def test_an_exchanges_bars_that_start_flat(rows, flat, step):
    table = bars(pd.date_range("2022-01-03", periods=rows, freq="min"), flat)
    start = table.index.as_unit("ms").asi8
    table = table.assign(end=start + 59_999, quote=table["v"] * table["c"], trades=7, unused=0)
    file = SeriesFile(table.set_axis(start)[::step].to_csv(header=False).encode())
    assert file.series == ["column 5"]
    assert file.read().prices.to_dict() == table["c"].to_dict()


@pytest.mark.parametrize("gap", ["", "null", "n/a"])
def test_a_column_that_starts_late_is_a_series(gap):
    table = bars(pd.bdate_range("2005-01-03", periods=3000))[["o", "c"]].set_axis(["A", "B"], axis=1)
    table.iloc[:2900, 1] = np.nan
    file = SeriesFile(table.to_csv(na_rep=gap).encode())
    assert file.series == ["A", "B"] and file.read("B").prices.tolist() == table["B"][2900:].tolist()


@pytest.mark.parametrize(
    "header",
    [
        "Openprice,Highprice,Lowprice,Closingprice,Totalvolume",
        "Opnprc,Hiprc,Loprc,Clsprc,Dnshrtrd",
        "Opnindex,Hiindex,Loindex,Clsindex,Volume",
        "OpnPric,HghPric,LwPric,ClsPric,TtlTradgVol",
        "OPENPRC,HIGHPRC,LOWPRC,CLOSEPRC,VOL",
        "DlyOpen,DlyHigh,DlyLow,DlyClose,DlyVol",
        "S_DQ_OPEN,S_DQ_HIGH,S_DQ_LOW,S_DQ_CLOSE,S_DQ_VOLUME",
        "openvalue,highvalue,lowvalue,closevalue,volume",
        "Open¹,High¹,Low¹,Close²,Volume",
        "Open(1),High(1),Low(1),Close(2),Volume",
        "Open1,High1,Low1,Close2,Volume",
        "1. open,2. high,3. low,4. close,5. volume",
        "Open,High,Low,Close (the last price before the open of the next day),Volume",
        "Open,High,Low,CloseClose price adjusted for splits.,Volume",
        "Eröffnungspreis,Tageshöchstkurs,Tagestiefstkurs,Tagesschlusskurs,Umsatz",
        "Eröffn.,Hoch,Tief,Schlussk.,Stück",
        "Openingskoers,Hoogste,Laagste,Slotkoers*,Volume",
        "Öppningskurs,Högstakurs,Lägstakurs,Stängningskurs1),Volym",
        "Öppn.kurs,Högsta kurs,Lägsta kurs,Stängn.kurs,Tot.vol.",
        "Open,High,Low,Adj Close Adjusted close price adjusted for splits and capital gain payouts,Vol",
        "Ouv.,+Haut,+Bas,Clôt.,Vol.",
        "PrecioApertura,PrecioMaximo,PrecioMinimo,Preciocierre,Volumen",
        "PREABE,PREMAX,PREMIN,PREULT,VOLTOT",
        "Abert.,Máx.,Mín.,Fech.,Vol.",
        "Apert.,Max.,Min.,Chius.,Volumi",
        "Otw.,Maks.,Min.,Zamk.,Wolumen",
        "开盘价(元)_Oppr,最高价(元)_Hipr,最低价(元)_Lopr,收盘价(元)_Clpr,成交量_Trdvol",
        "始値※1,高値※1,安値※1,終値※2,出来高",
    ],
)
def test_the_close_is_known_by_its_header(header):
    table = bars().set_axis(header.split(","), axis=1)
    # Without the open, the order of the four prices cannot give the close away.
    for part in (table, table.iloc[:, 1:], table.iloc[:, [0, 3]]):
        assert dc.read_returns(part.to_csv().encode()).prices.tolist() == table.iloc[:, 3].tolist()


@pytest.mark.parametrize("tickers", [["CLS", "HI"], ["LOW", "PRE"], ["FECH", "CLOT"]])
def test_tickers_that_look_like_fields_stay_series(tickers):
    table = pd.DataFrame({name: bars(seed=n)["c"] for n, name in enumerate([*tickers, "XYZ"])})
    assert SeriesFile(table.to_csv().encode()).series == [*tickers, "XYZ"]


def long_table():
    ids = [
        {
            "PERMNO": 70001,
            "TICKER": "ONE",
            "ISIN": "XS0000000011",
            "CUSIP": "00123410",
            "COMNAM": "A CO",
        },
        {
            "PERMNO": 70002,
            "TICKER": "TWO",
            "ISIN": "XS0000000029",
            "CUSIP": "00567810",
            "COMNAM": "B CO",
        },
    ]
    return pd.concat([bars(seed=n).assign(**one) for n, one in enumerate(ids)]).rename_axis("date")


@pytest.mark.parametrize("name", ["70002", 70002, "TWO", "two", "XS0000000029", "567810", "B CO"])
def test_any_id_names_a_series(name):
    content = long_table().drop(columns=[*"ohlv"]).rename(columns={"c": "PRC"}).to_csv().encode()
    assert dc.read_returns(content, name).prices.tolist() == bars(seed=1)["c"].tolist()


def test_a_ticker_that_changes_names_the_whole_series():
    table = long_table().drop(columns=[*"ohlv"]).rename(columns={"c": "PRC"})
    table.iloc[-40:, table.columns.get_loc("TICKER")] = "NEW"
    for part in (table, table[150:]):
        for name in ("TWO", "NEW"):
            data = dc.read_returns(part.to_csv().encode(), name)
            assert data.prices.tolist() == bars(seed=1)["c"].tolist()


def test_rows_without_a_ticker_stay_in_their_series():
    table = long_table()[["PERMNO", "TICKER", "c"]].rename(columns={"c": "PRC"})
    table["TICKER"] = table["TICKER"].replace("ONE", "")
    table.iloc[-20:, 1] = ""
    file = SeriesFile(table.to_csv().encode())
    assert file.series == ["70001", "70002"]
    assert file.read("TWO").prices.tolist() == bars(seed=1)["c"].tolist()


@pytest.mark.parametrize("header", ["close,closeadj", "Close (not adjusted),Close (adjusted)"])
def test_the_adjusted_close_is_told_from_the_raw_one(header):
    table = bars()[["o", "c"]].set_axis(header.split(","), axis=1)
    assert dc.read_returns(table.to_csv().encode()).prices.tolist() == bars()["c"].tolist()


def test_a_ticker_of_two_securities_is_a_question():
    table = long_table().drop(columns=[*"ohlv", "ISIN", "COMNAM", "CUSIP"]).assign(TICKER="ONE")
    with pytest.raises(ChoiceNeeded, match="“70001” or “70002”"):
        dc.read_returns(table.to_csv().encode(), "ONE")


@pytest.mark.parametrize(
    "header", ["Opnprc,Hiprc,Loprc,Clsprc,Dnshrtrd", "Fungua,Juu,Chini,Funga,Kiasi"]
)
def test_a_long_file_offers_one_choice_for_each_series(header):
    table = long_table()[["TICKER", *"ohlcv"]].set_axis(["Ticker", *header.split(",")], axis=1)
    for rows in (table, table.sort_index(kind="stable")):
        file = SeriesFile(rows.to_csv().encode())
        assert file.series == ["ONE", "TWO"]
        assert file.read("TWO").prices.tolist() == bars(seed=1)["c"].tolist()


@pytest.mark.parametrize(
    "above",
    [
        ",AB.X1,AB.X2\n,One rate,Another\nDecimals,2,2\nlast update,2022-08-01 16:00,2022-08-01 16:07",
        ",AB.X1,AB.X2\nEinheit,USD,GBP\nStand vom,01.08.2022 15:58:11 Uhr,01.08.2022 15:58:12 Uhr",
        "Date,AB.X1,AB.X2\nRetrieved,2022-08-01T16:00:05Z,2022-08-01T16:00:07Z",
        "Name,AB.X1,AB.X2\nCurrency,USD,GBP\nStart,2022-01-03,2022-01-04",
        "Updated,2022-08-01,2022-08-02\nDate,AB.X1,AB.X2",
    ],
)
def test_a_series_is_named_by_its_header_and_not_by_metadata(above):
    table = pd.DataFrame({n: bars(seed=n)["c"] for n in range(2)})
    file = SeriesFile(f"{above}\n{table.to_csv(header=False)}".encode())
    assert file.series == ["AB.X1", "AB.X2"]
    assert file.read("AB.X2").prices.to_dict() == table[1].to_dict()

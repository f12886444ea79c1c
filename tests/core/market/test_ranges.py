"""Highs and lows: finding them, measuring them and checking them."""

import io
import json
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from arch.data import sp500

import dar_core as dc
from dar_core.market import download_cache
from dar_core.readers.cells.numbers import parse_numbers
from tests.fake_yahoo import Listing


def bars(days=300, seed=0, night=0.5):
    """A random walk, seen 12 times a day. ``night`` is its overnight move beside its daytime one."""
    steps = np.random.default_rng(seed).normal(0, 0.01, (days, 12)) * [night, *[0.3] * 11]
    path = 100 * np.exp(steps.cumsum()).reshape(days, 12)
    table = {"Open": path[:, 0], "High": path.max(1), "Low": path.min(1), "Close": path[:, -1]}
    return pd.DataFrame(table, pd.bdate_range("2015-01-05", periods=days, name="Date")).round(6)


def read(table, column=None, kind=None, **writing):
    return dc.read_returns(io.BytesIO(table.to_csv(**writing).encode()), column, kind)


def expected(table, factor=1.0):
    scaled = table.mul(factor, axis=0)
    return np.log(scaled[["High", "Low"]].div(scaled["Close"].shift(), axis=0)).iloc[1:]


def assert_ranges(data, wanted, atol=1e-7):
    assert data.no_ranges is None and data.ranges.index.equals(data.returns.index)
    np.testing.assert_allclose(data.ranges[["high", "low"]], wanted, atol=atol)


def said(data, words):
    return any(words in note for note in data.notes)


A, B = bars(), bars(seed=1)
DIVIDENDS = pd.Series(0.99 ** (np.arange(300)[::-1] // 60), A.index)
SPLIT = pd.Series(np.where(np.arange(300) < 150, 4.0, 1.0), A.index)


@pytest.mark.parametrize(
    "headers",
    [
        "Open,High,Low,Close",
        "Eröffnung,Tageshoch,Tagestief,Schlusskurs",
        "Ouv.,Plus Haut,Plus Bas,Dernier",
        "Apertura,Máximo,Mínimo,Último",
        "Apertura,Massimo,Minimo,Chiusura",
        "Otwarcie,Najwyzszy,Najnizszy,Zamkniecie",
        "Откр.,Макс.,Мин.,Цена",
        "开盘价,最高价,最低价,收盘价",
        "始値,高値,安値,終値",
        "시가,고가,저가,종가",
        "PX_OPEN,PX_HIGH,PX_LOW,PX_LAST",
        "prcod,prchd,prcld,prccd",
        "IBM.Open,IBM.High,IBM.Low,IBM.Close",
        "Open Price,High Price,Low Price,Close/Last",
        "Avaus,Ylin,Alin,Loppu",
    ],
)
def test_headers(headers):
    assert_ranges(read(A.set_axis(headers.split(","), axis=1)), expected(A))


@pytest.mark.parametrize(
    ("table", "writing"),
    [
        (A, {"header": False}),
        (A[["Close", "Low", "High", "Open"]], {"header": False}),
        (A, {"index": False}),
        (A[::-1], {"sep": ";", "decimal": ","}),
        (pd.concat([A[:100], A[99:]]), {"float_format": "$%.6f"}),
        (A.assign(**{"52 Week High": A["High"].cummax(), "52 Week Low": A["Low"].cummin()}), {}),
    ],
)
def test_layouts(table, writing):
    assert_ranges(read(table, **writing), expected(A))


@pytest.mark.parametrize("name", ["AAA", "BBB"])
def test_each_series_of_a_file_has_its_own(name):
    tables = {"AAA": A, "BBB": B}
    wide = pd.concat(tables, axis=1)
    flat = wide.set_axis([f"{field}_{ticker}" for ticker, field in wide], axis=1)
    long = pd.concat(tables, names=["Ticker"]).swaplevel().sort_index()
    for table in (wide, wide.swaplevel(axis=1).sort_index(axis=1), flat, long):
        assert_ranges(read(table, name), expected(tables[name]))
    repeated = wide.droplevel(0, axis=1)
    assert_ranges(read(repeated, "Close" if name == "AAA" else "Close (2)"), expected(tables[name]))


def test_what_is_not_the_days_range_of_this_series_is_not_taken():
    yearly = A[["Close"]].assign(**{"Year High": A["High"].cummax(), "Year Low": A["Low"].cummin()})
    others = A.add_prefix("AAA ").assign(**{"BBB Close": A["Close"] * 1.0001})
    panel = pd.DataFrame({"W": A["Close"] * 2, "X": A["Close"], "Y": B["Close"], "Z": B["Close"] / 2})
    later = A.assign(Return=A["Close"].pct_change().shift(-1))
    for data in (read(yearly), read(others, "BBB"), read(panel, "X"), read(A, "Open"), read(later)):
        assert data.ranges is None and data.no_ranges and data.digest == data.checksum


def test_they_are_scaled_as_the_close_is():
    raw, wanted = A.mul(SPLIT, axis=0), expected(A, DIVIDENDS)
    adjusted = A.mul(DIVIDENDS, axis=0).add_prefix("Adj ")
    for table in (
        raw.join(adjusted["Adj Close"]),
        adjusted.join(raw),
        adjusted.join(raw["Close"]),
        raw.assign(adj_factor=DIVIDENDS / SPLIT),
    ):
        assert_ranges(read(table), wanted)
    assert_ranges(read(raw.join(adjusted["Adj Close"]), header=False), wanted)


def test_they_are_measured_as_the_return_is():
    simple = A.assign(Return=A["Close"].pct_change())
    assert_ranges(read(simple), np.expm1(expected(A)))
    assert_ranges(read(A.assign(**{"Log return": np.log(A["Close"]).diff()})), expected(A))
    differences = A[["High", "Low"]].sub(A["Close"].shift(), axis=0).iloc[1:]
    assert_ranges(read(A - 100, kind="levels"), differences)


def test_a_price_that_is_left_out_takes_its_range_along():
    table = A.copy()
    table.iloc[[40, 90], 3] = [0, np.nan]
    assert_ranges(read(table), expected(A.drop(A.index[[40, 90]])))


@pytest.mark.parametrize(
    ("high", "low", "words"),
    [
        (np.nan, 0.99, "is missing"),
        (1.01, 0, "is missing"),
        (1, 1, "equals the low"),
        (0.99, 1.01, "do not enclose"),
        (1.11, 1.1, "do not enclose"),
        (10, 0.99, "bad tick"),
        (1.01, 0.5, "bad tick"),
    ],
)
def test_a_faulty_day_is_left_out_with_a_note(high, low, words):
    table, wanted, day = A.copy(), expected(A), A.index[100]
    table.loc[day, ["High", "Low"]] = table.loc[day, "Close"] * np.array([high, low])
    wanted.loc[day] = np.nan
    data = read(table)
    assert_ranges(data, wanted)
    assert said(data, words) and said(data, f"{day:%Y-%m-%d}") and not data.warnings
    assert not data.between(A.index[101]).notes
    assert data.checksum == read(A[["Close"]]).checksum and data.digest != read(A).digest


def test_a_near_miss_is_widened_and_a_crash_is_kept():
    table = A.copy()
    table.iloc[50, 1:3] = table["Close"].iloc[50] * np.array([1.02, 1.001])
    table.iloc[200:] *= 0.6
    table.iloc[200, 2] *= 0.7
    data = read(table)
    assert_ranges(data, expected(table.assign(Low=table[["Low", "Close"]].min(axis=1))))
    assert said(data, "widened")


def test_highs_and_lows_that_are_all_unusable_give_a_reason():
    flat = A.assign(High=A["Close"], Low=A["Close"])
    unscaled = A[["High", "Low"]].assign(**{"Adj Close": A["Close"] / 2})
    for table, words in ((flat, "equal the lows"), (unscaled, "do not enclose")):
        data = read(table)
        assert data.ranges is None and words in data.no_ranges and data.no_ranges in data.notes
    early = read(pd.concat([flat[:100], A[100:]])).between(end=A.index[99])
    assert early.ranges is None and "this period" in early.no_ranges


@pytest.mark.parametrize("seed", range(12))
def test_nothing_later_changes_an_earlier_day(seed):
    random = np.random.default_rng(seed)
    table, cut = bars(seed=seed), int(random.integers(20, 280))
    faults = random.choice([1, np.nan, 0.99, 1.01, 0.8, 1.3, 10], (300, 2), p=[0.82] + [0.03] * 6)
    table[["High", "Low"]] *= faults
    other = bars(seed=seed + 100) ** random.choice([0.1, 1, 5])
    other[["High", "Low"]] *= random.choice([1, 1.5, np.nan])
    whole = read(table).ranges[: cut - 1]
    assert whole["high"].isna().any()
    for changed in (table[:cut], pd.concat([table[:cut], other[cut:]])):
        pd.testing.assert_frame_equal(read(changed).ranges[: cut - 1], whole, check_exact=True)


def a_day_early(table, start=0, stop=None):
    """As Yahoo's exchange rates: the close is a quote from the start of the day."""
    table = table.copy()
    table.iloc[start:stop, 3] = table["Open"].iloc[start:stop]
    return table


@pytest.mark.parametrize(
    ("days", "start", "stop"), [(51, 0, None), (1500, 200, 1200), (1500, 1400, None)]
)
def test_ranges_of_the_next_return_are_refused(days, start, stop):
    for seed in range(5):
        data = read(a_day_early(bars(days, seed, night=0.2), start, stop))
        assert data.ranges is None and "next day's return" in data.no_ranges
        assert data.no_ranges in data.notes and data.between("2015-02").no_ranges == data.no_ranges


def test_only_the_bad_stretches_lose_their_ranges():
    for seed in range(5):
        table = bars(3000, seed, night=0.2)
        data = read(a_day_early(a_day_early(table, 300, 400), 1500, 1600))
        kept = data.ranges["high"].notna().to_numpy()
        assert not kept[299:399].any() and not kept[1499:1599].any()
        assert kept[700:1200].all() and kept[1900:].all() and said(data, "next day's return")
        assert not said(data.between(table.index[1900]), "next day's return")


@pytest.mark.parametrize("night", [0, 1, 5])
def test_sound_ranges_are_kept_whatever_moves_overnight(night):
    for seed, days in enumerate([51] * 8 + [4000]):
        assert read(bars(days, seed, night)).ranges["high"].notna().all()


def test_a_period_and_a_pickle_keep_them():
    data = pickle.loads(pickle.dumps(read(A).between(A.index[50], A.index[200])))
    assert_ranges(data, expected(A[50:201]))
    assert data.digest == read(A[50:201]).digest != data.checksum


def listing(table, **more):
    return Listing(table["Close"], table["High"], table["Low"], **more)


def test_yahoo_and_its_saved_download(yahoo, monkeypatch):
    table = A.copy()
    table.iloc[30, 1] = np.nan
    wanted = expected(table).dropna().reindex(A.index[1:])
    yahoo.listings["AAA"] = listing(table, unadjusted=1 / DIVIDENDS)
    assert_ranges(dc.fetch_returns("AAA"), wanted)
    yahoo.listings["AAA"] = listing(table[100:] * 0.97)
    filled = dc.fetch_returns("AAA")
    assert_ranges(filled, wanted)
    monkeypatch.setenv("DAR_RISK_OFFLINE", "1")
    assert dc.fetch_returns("AAA").digest == filled.digest


def test_yahoos_exchange_rates_have_none(yahoo):
    yahoo.listings["JPY=X"] = listing(a_day_early(bars(night=0.1)))
    assert "next day's return" in dc.fetch_returns("JPY=X", A.index[-20]).no_ranges


def test_both_formats_of_the_saved_download_open():
    tests = Path(__file__).parents[2] / "compatibility"
    path = download_cache.path_of("MADEUP")
    path.parent.mkdir()
    shutil.copy(tests / "released/cache/yahoo-MADEUP.json", path)
    assert "saved download has no highs" in dc.fetch_returns("MADEUP").no_ranges
    shutil.copy(tests / "formats/yahoo-2.json", path)
    assert json.loads(path.read_text())["format"] == 2
    wanted = np.log([[104 / 100, 99 / 100], [np.nan, np.nan], [101 / 98, 96 / 98]])
    assert_ranges(dc.fetch_returns("MADEUP"), wanted)


def test_the_second_sample_is_archs_without_importing_it():
    assert_ranges(dc.sample_returns(ranges=True), expected(sp500.load()))
    assert "other one" in dc.sample_returns().no_ranges
    script = "import sys, dar_core; dar_core.sample_returns(ranges=True); exit('arch' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("mark", ".,")
def test_numbers_are_parsed_in_bulk_as_they_are_one_by_one(mark):
    random = np.random.default_rng(0)
    pieces = ["0", "1", "27", "000", "450", ".", ",", ".", ",", "-", "$", " ", "%", "e", "(", ")"]
    for _ in range(400):
        cells = ["".join(random.choice(pieces, random.integers(0, 6))) for _ in range(8)]
        # A cell with a line break sends its whole batch the slow way.
        np.testing.assert_array_equal(
            parse_numbers(cells, mark), parse_numbers([*cells, "\n"], mark)[:-1]
        )


def test_real_series_keep_their_ranges(real_data):
    for path in (real_data / "ohlc").glob("*.csv"):
        data = dc.read_returns(path).between("2014-09-17" if path.stem == "BTC" else None)
        assert data.ranges["high"].notna().mean() > 0.99, path.name
    gold = dc.read_returns(real_data / "ohlc/traps/GOLD.csv")
    assert said(gold, "equals the low") and (gold.ranges.dropna().eval("high > low")).all()
    assert "next day's return" in dc.read_returns(real_data / "ohlc/traps/USDJPY.csv").no_ranges


@pytest.mark.parametrize("scale", [0.04, 0.15])
def test_an_adjusted_close_that_is_rounded_to_cents_keeps_the_highs_and_lows(scale):
    table = (bars() * scale).round(2)
    factor = 0.7 * 1.02 ** (np.arange(len(table)) // 60)
    data = read(table.assign(**{"Adj Close": (table["Close"] * factor).round(2)}))
    assert_ranges(data, expected(table, factor), atol=0.005)

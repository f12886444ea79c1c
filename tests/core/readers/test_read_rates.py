"""A user's file of exchange rates."""

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_core.market.rates import Rates, with_own
from tests.fake_ecb import as_text, made_up

T = made_up()
pytestmark = pytest.mark.filterwarnings("error::dar_core.DataWarning")


def csv(columns, **options):
    return pd.DataFrame(columns).to_csv(**options).encode()


@pytest.mark.parametrize(
    ("header", "base", "pair"),
    [
        ("USD", None, "EURUSD"),
        ("usd", "gbp", "GBPUSD"),
        ("EURUSD", "GBP", "EURUSD"),
        ("USD/JPY", None, "USDJPY"),
        ("GBPUSD Curncy", None, "GBPUSD"),
        ("GBPUSD BGN Curncy", None, "GBPUSD"),
        ("EURUSD Close", None, "EURUSD"),
    ],
)
def test_a_header_becomes_a_pair(header, base, pair):
    rates = dc.read_rates(csv({header: T.USD}), base)
    pd.testing.assert_frame_equal(rates, T.USD.to_frame(pair), check_freq=False)


def test_yahoos_tickers_are_lined_up_once_and_the_note_goes_with_them():
    ends = pd.DataFrame({"EURUSD": T.USD, "USDJPY": T.JPY / T.USD})
    late = ends.set_axis(["EURUSD=X", "JPY=X"], axis=1).set_axis(T.index + pd.offsets.BDay())
    own = dc.read_rates(csv(late))
    pd.testing.assert_frame_equal(own, ends, check_freq=False)
    rates = with_own(Rates(T.assign(EUR=1.0), "the ECB's"), own)
    np.testing.assert_allclose(rates.table[list(T)], T)
    assert [note.code for note in rates.notes] == ["fx-lined-up"]


@pytest.mark.parametrize("layout", ["ecb", "german", "long", "xlsx", "parquet", "two headers", "short"])
def test_layouts(layout, tmp_path):
    table, path = T[:3] if layout == "short" else T, tmp_path / "rates"
    if layout == "ecb":
        path.write_text(as_text(T))
    elif layout == "german":
        T.to_csv(path, sep=";", decimal=",", date_format="%d.%m.%Y")
    elif layout == "long":
        T.rename_axis(columns="Currency").stack().rename("Rate").to_csv(path)
    elif layout == "xlsx":
        T.to_excel(path := path.with_suffix(".xlsx"))
    elif layout == "parquet":
        T.to_parquet(path)
    elif layout == "two headers":
        pairs = T.add_prefix("EUR").rename_axis(columns="Ticker")
        pd.concat({"Close": pairs, "Open": pairs * 1.01}, axis=1, names=["Price"]).to_csv(path)
    else:
        table.assign(EUR=1).to_csv(path)
    pd.testing.assert_frame_equal(
        dc.read_rates(path), table.add_prefix("EUR"), check_freq=False, check_like=True
    )


def test_one_tickers_download_is_named_by_its_file(tmp_path):
    (path := tmp_path / "JPY=X.csv").write_bytes(csv({"Open": T.JPY * 1.01, "Close": T.JPY}))
    assert list(dc.read_rates(path)["USDJPY"]) == list(T.JPY)


def test_a_column_that_is_left_out_is_warned_of():
    with pytest.warns(dc.DataWarning, match="GBP Curncy"):
        assert list(dc.read_rates(csv({"USD": T.USD, "GBP Curncy": T.GBP}))) == ["EURUSD"]


@pytest.mark.parametrize(
    ("content", "base", "words"),
    [
        (csv({"Close": T.USD}), None, "Head each column"),
        (csv({"Close (USD)": T.USD}), None, "Head each column"),
        (csv(T, index=False), None, "no dates"),
        (csv(T), "dollar", "currency's code"),
        (csv(T), "GBp", "currency's code"),
        (csv(T), "EURUSD", "currency's code"),
        (csv(T), "USD", "not in units per USD"),
    ],
    ids=lambda value: "file" if isinstance(value, bytes) else None,
)
def test_a_file_that_cannot_be_understood_is_refused(content, base, words):
    with pytest.raises(dc.DataError, match=words):
        dc.read_rates(content, base)

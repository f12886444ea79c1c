"""Samples of the S&P 500 and of a few stocks. SAMPLE_LICENSE.txt has their source and licence."""

from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import pandas as pd

from ..basics.errors import DataError
from ..basics.internals import is_checked
from .ranges import Bars
from .returns import Date, ReturnData, from_values


def sample_returns(*, start: Date = None, end: Date = None, ranges: bool = False) -> ReturnData:
    """Daily log returns of the S&P 500, from closes of 1990-01-02 to 2022-12-28.

    With ``ranges``, they come with each day's high and low, and from 1999-01-04 to 2018-12-31.
    """
    return (_with_ranges() if ranges else _closes_only()).between(start, end)


def sample_prices() -> pd.DataFrame:
    """Adjusted daily closes of eight US stocks, from 2005-01-03 to 2022-12-28, for `portfolio`."""
    table = pd.read_csv(Path(__file__).with_name("stocks.csv.gz"), index_col=0)
    return table.set_axis(pd.DatetimeIndex(table.index.to_numpy("M8[us]"), name="date"))


def _closes_only() -> ReturnData:
    table = pd.read_csv(Path(__file__).with_name("sp500.csv.gz"))
    data = _sample(table["SP500"], table["Date"], None, "the skfolio project (BSD 3-Clause)")
    why = "This sample has only closes. The other one, for 1999 to 2018, has highs and lows."
    return replace(data, _why_no_ranges=why)


def _with_ranges() -> ReturnData:
    table = _archs_file()
    if table is None:
        table = _archs_table()
    high, low, close = (table[name].to_numpy() for name in ("High", "Low", "Close"))
    bars = Bars(high, low, close, "the same sample")
    return _sample(table["Close"], table["Date"], bars, "the arch package")


def _archs_file() -> pd.DataFrame | None:
    """Importing arch would load statsmodels, which takes far longer than reading its file."""
    package = find_spec("arch") if is_checked("arch") else None
    path = Path(package.origin or "").parent / "data/sp500/sp500.csv.gz" if package else None
    if path is None or not path.is_file():
        return None
    table = pd.read_csv(path)
    return table.assign(Date=pd.to_datetime(table["Date"], format="%m/%d/%Y"))


def _archs_table() -> pd.DataFrame:
    try:
        from arch.data import sp500

        return sp500.load().reset_index(names="Date")
    except (ImportError, OSError):
        raise DataError(
            "The sample with highs and lows comes with the arch package, where it was not found. "
            "Install arch again."
        ) from None


def _sample(closes: pd.Series, days: pd.Series, bars: Bars | None, origin: str) -> ReturnData:
    closes = closes.set_axis(pd.DatetimeIndex(days.to_numpy("M8[us]"), name="date"))
    return from_values(
        closes,
        "prices",
        None,
        [],
        bars,
        name="S&P 500",
        source="bundled sample",
        reading=(
            "Daily closes of the S&P 500 from the bundled sample, turned into log returns. The sample "
            f"ends on {closes.index[-1]:%Y-%m-%d} and comes from {origin}."
        ),
    )

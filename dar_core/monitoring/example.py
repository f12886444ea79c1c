"""A workspace to try: three made-up funds on the sample's stocks, with sheets for their last months."""

from pathlib import Path

import pandas as pd

from ..basics.days import day_label
from ..basics.errors import DataError
from ..market.sample import sample_prices
from ..record import database
from ..runtime.atomic import write_together
from . import config
from .funds import FILE

DAYS = 77

_FUNDS = """\
# Paths are relative to this file. "{date}" in one stands for the day, as YYYY-MM-DD.

[funds.Growth]
positions = "holdings/growth-{date}.csv"
prices = "sample"  # Or "yahoo", or a file with a column of closes for each asset.
base = "USD"
benchmark = "^GSPC"  # Or a file of weights.
limits = [
  { measure = "var", level = 0.01, horizon = 20, max = "20%" },  # A share of the fund's value.
  { measure = "relative_var", max = 2 },
]

[funds.Income]
positions = "holdings/income-{date}.csv"
prices = "sample"
base = "USD"
limits = [
  { measure = "es", level = 0.025, max = 1_500_000 },  # A number is money.
  { measure = "stress", max = "50%" },
]

[funds."Long short"]
positions = "holdings/long-short-{date}.csv"
prices = "sample"
base = "USD"
limits = [{ measure = "var", max = 400_000 }]
"""

_SECTORS = {"AAPL": "Technology", "MSFT": "Technology", "BAC": "Banks", "JPM": "Banks"}
_SECTORS |= {"CVX": "Energy", "XOM": "Energy", "JNJ": "Health", "KO": "Staples"}

# The shares held at the start and the cash, and then the shares bought, by the number of the day.
_TRADING: dict[str, tuple[dict[str, int], float, dict[int, dict[str, int]]]] = {
    "growth": (
        {"AAPL": 140_000, "MSFT": 80_000, "JPM": 50_000, "JNJ": 30_000},
        21e6,
        {18: {"MSFT": 12_000}, 41: {"AAPL": -35_000, "JNJ": 20_000}, 55: {"BAC": 90_000}},
    ),
    "income": ({"JNJ": 70_000, "KO": 190_000, "CVX": 35_000, "XOM": 50_000, "JPM": 40_000}, 1e6, {}),
    "long-short": (
        {"XOM": 90_000, "CVX": -45_000, "JPM": 70_000, "BAC": -220_000},
        18e6,
        {25: {"XOM": 20_000}, 52: {"BAC": -40_000}, DAYS - 1: {"AAPL": 22_000, "CVX": 6_000}},
    ),
}


def write_example(folder: Path) -> pd.Index:
    """Give the days that have sheets."""
    if config.text_of(folder).strip() or (folder / database.FILE).exists():
        raise DataError("That folder is a workspace already. Name a new one for the example.")
    prices = sample_prices().iloc[-DAYS:]
    files = {}
    for name, (held, cash, trades) in _TRADING.items():
        for number, (day, closes) in enumerate(prices.iterrows()):
            for ticker, bought in trades.get(number, {}).items():
                held, cash = (
                    held | {ticker: held.get(ticker, 0) + bought},
                    cash - bought * closes[ticker],
                )
            files[f"holdings/{name}-{day_label(day)}.csv"] = _sheet(held, cash)
    if any((folder / path).exists() for path in files):
        raise DataError("That folder has holdings of the example's names. Name a new one.")
    write_together({folder / path: text for path, text in (files | {FILE: _FUNDS}).items()})
    return prices.index


def _sheet(held: dict[str, int], cash: float) -> str:
    rows = [f"{ticker},security,{shares},{_SECTORS[ticker]}" for ticker, shares in held.items()]
    return "\n".join(["Ticker,Kind,Quantity,Sector", *rows, f"USD cash,cash,{cash:.0f},Cash", ""])

"""What is typical of daily returns: the file that the pooled model starts from."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..basics.arrays import Floats
from ..basics.notes import DOUBT, Note
from ..market.frequency import UNDATED, Frequency
from ..market.sample import sample_returns

FILE = Path(__file__).with_name("prior.json")
TYPICAL_DAYS = 1000
UNIT = 1.3  # The prior is for returns over this many times their mean absolute value: about their sd.


# Yahoo's symbols of those series in the prior that it lists under another name.
_SYMBOLS = {
    "BTC-USD": "BTC",
    "^BVSP": "BVSP",
    "^DJI": "DJI",
    "ENI.MI": "ENI",
    "EURUSD=X": "EURUSD_BROKER",
    "^FTSE": "FTSE",
    "NG=F": "NATGAS",
    "000001.SS": "SSEC",
    "JPY=X": "USDJPY_BROKER",
    "USDJPY=X": "USDJPY_BROKER",
}


@dataclass(frozen=True, eq=False)
class Prior:
    """A normal law for each parameter, and days that are typical of a fit's residuals.

    ``centre`` and ``spread`` are in the order of theta, with one lag in the mean. ``days`` has the
    residuals in rising order, and then the rows of `RangeDynamics.moves`.
    """

    centre: Floats
    spread: Floats
    days: Floats


class Priors(NamedTuple):
    ranges: Prior
    closes: Prior


@cache
def _saved() -> Any:
    return json.loads(FILE.read_text(encoding="utf-8"))


@cache
def bundled_priors() -> Priors:
    saved = _saved()
    parts = "centre", "spread", "days"
    return Priors(*(Prior(*(np.array(saved[kind][part]) for part in parts)) for kind in Priors._fields))


def years_in_prior(returns: pd.Series, name: str) -> tuple[int, int] | None:
    """The first and the last of these returns' years that went into the prior, if their series did.

    The S&P 500 is known by its returns, and the others by a ticker or a file's name in ``name``.
    """
    if not isinstance(returns.index, pd.DatetimeIndex):
        return None
    ticker = name.partition(", ")[0].upper().removesuffix(".CSV")
    series = "SPX" if name == "S&P 500" or _is_sp500(returns) else _SYMBOLS.get(ticker, ticker)
    if (years := _saved()["years"].get(f"{series}.csv")) is None:
        return None
    first, last = max(years[0], returns.index[0].year), min(years[1], returns.index[-1].year)
    return (first, last) if first <= last else None


@cache
def _sp500() -> pd.Series:
    return sample_returns().returns


def _is_sp500(returns: pd.Series) -> bool:
    """A short position in it counts too, and so does a fund that tracks it."""
    index = _sp500().reindex(returns.index.tz_localize(None)).to_numpy()
    shared = np.isfinite(index)
    own, index = returns.to_numpy()[shared], index[shared]
    return len(own) >= 50 and np.ptp(own) > 0 and abs(np.corrcoef(own, index)[0, 1]) > 0.99


def frequency_doubts(frequency: Frequency) -> list[Note]:
    """Data without dates are taken to be daily."""
    if frequency.period == "day" or frequency == UNDATED:
        return []
    text = (
        f"The pooled model starts from what is typical of daily returns, and these are "
        f"{frequency.adjective}. Use daily data, or compare it with the extended model."
    )
    return [Note("not-daily", text, DOUBT)]

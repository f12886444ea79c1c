"""A series of returns, with where it came from and what to know about it."""

import datetime
import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..days import parse_day
from ..errors import ChoiceNeeded, DataError
from .frequency import Frequency, frequency_of, label
from .quality import AMOUNTS, Note, findings, some_days

Date = str | datetime.date | None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ReturnData:
    """Returns as decimals, oldest first, indexed by date or, without dates, by position.

    Where `in_amounts` is true, ``returns`` holds amounts in the source's own units instead.

    Attributes
    ----------
    prices
        The prices behind log returns, or the levels behind differences. Otherwise None.
    name, source
        What the series is called, and where it came from.
    kind, unit
        What the source held: "prices", "log", "simple", "pnl" or "levels"; and for returns,
        "decimal" or "percent".
    reading
        How the source was read, in a sentence.
    preview
        A file's first rows, as text.
    ranges
        Each day's ``high`` and ``low``, measured from the close before as its return is, so that
        ``low <= return <= high``. They are NaN on a day without usable ones. None where the source
        has none that can be used.
    adjusted
        Whether the source says that its prices are adjusted for splits.
    """

    returns: pd.Series
    prices: pd.Series | None
    name: str
    source: str
    kind: str
    unit: str | None
    reading: str
    preview: pd.DataFrame | None = None
    ranges: pd.DataFrame | None = None
    adjusted: bool = False
    _notes: tuple[Note, ...] = ()

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed, was left out or looks wrong, in plain sentences."""
        return tuple(note.text for note in self._all_notes)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those notes that may make a forecast wrong."""
        return tuple(note.text for note in self._all_notes if note.serious)

    @cached_property
    def frequency(self) -> Frequency:
        return frequency_of(self.returns.index)

    @property
    def dated(self) -> bool:
        return isinstance(self.returns.index, pd.DatetimeIndex)

    @property
    def in_amounts(self) -> bool:
        """Whether the values are money or changes of a level, which are never shown as percent."""
        return self.kind in AMOUNTS

    @cached_property
    def checksum(self) -> str:
        """SHA-256 of the dates, as seconds since 1970, and the returns, both little-endian 64-bit."""
        index = self.returns.index
        days = index.as_unit("s").asi8 if self.dated else index.to_numpy()
        content = days.astype("<i8").tobytes() + self.returns.to_numpy("<f8").tobytes()
        return hashlib.sha256(content).hexdigest()

    def between(self, start: Date = None, end: Date = None) -> "ReturnData":
        """The data from ``start`` to ``end``, inclusive. The first price or level gives no return."""
        if start is None and end is None:
            return self
        if not self.dated:
            raise DataError("This series has no dates, so it cannot be cut to a period.")
        first, last = as_day(start), as_day(end, last=True)
        if first is not None and last is not None and first > last:
            raise DataError(f"The period starts, {label(first)}, after its end, {label(last)}.")
        whole = self.returns if self.prices is None else self.prices
        days = whole.index.normalize()
        kept = whole[(days >= (first or days[0])) & (days <= (last or days[-1]))]
        returns = kept if self.prices is None else self.returns.loc[kept.index[1:]]
        if returns.empty:
            raise DataError(
                f"That period holds no returns: the data runs from {label(days[0])} to "
                f"{label(days[-1])}. Choose a period inside it."
            )
        return replace(
            self,
            returns=returns,
            prices=None if self.prices is None else kept,
            ranges=None if self.ranges is None else self.ranges.loc[returns.index],
        )

    def __repr__(self) -> str:
        first, last = (label(self.returns.index[i]) for i in (0, -1))
        return f"<ReturnData {self.name!r}: {len(self.returns):,} returns, {first} to {last}>"

    @cached_property
    def _all_notes(self) -> tuple[Note, ...]:
        return (*self._notes, *findings(self.returns, self.kind, self.frequency, self.adjusted))


def as_day(day: Date, last: bool = False) -> pd.Timestamp | None:
    return None if day is None else parse_day(day, last).normalize()


def from_values(
    values: pd.Series, kind: str, unit: str | None, notes: list[Note], **about: Any
) -> ReturnData:
    """Turn finite values, oldest first, into returns. ``about`` has the descriptive fields."""
    prices = None
    if kind == "prices":
        if (unpriced := values <= 0).mean() > 0.3:
            raise ChoiceNeeded(
                f"{unpriced.mean():.0%} of the values are at or below zero, so they are not prices. "
                "Read them as returns, as profit and loss (pnl) or as levels, or choose another "
                "column.",
                "kind",
                ("log", "simple", *AMOUNTS),
            )
        if unpriced.any():
            text = (
                f"Prices at or below zero have no log return and were left out: "
                f"{some_days(values.index[unpriced])}. The next return spans the gap, so the loss "
                "in it is missing from the forecasts and the backtest. To keep those days, choose the "
                'kind "levels", which takes differences.'
            )
            notes = [Note(text, serious=True), *notes]
        prices = values[~unpriced].rename("price")
        returns = np.log(prices).diff().iloc[1:]
    elif kind == "levels":
        prices = values.rename("price")
        returns = prices.diff().iloc[1:]
    else:
        returns = values / 100.0 if unit == "percent" else values
    if not isinstance(returns.index, pd.DatetimeIndex):
        returns = returns.reset_index(drop=True)
        prices = None if prices is None else prices.set_axis(pd.RangeIndex(-1, len(returns)))
    require_enough(returns, 2)
    return ReturnData(
        returns=returns.rename("return"),
        prices=prices,
        kind=kind,
        unit=unit,
        _notes=tuple(notes),
        **about,
    )


def require_enough(values: pd.Series, fewest: int) -> None:
    """Refuse values that are too few, or too alike, to be a series at all."""
    if len(values) < fewest:
        raise DataError(
            "There are too few usable rows. A model needs at least 50 returns, and several hundred "
            "for a sound forecast."
        )
    if np.ptp(values.to_numpy()) < 1e-13:
        raise DataError(
            "The series is constant, so there is no risk to estimate. Check that it is the right one."
        )

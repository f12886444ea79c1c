"""A series of returns, with where it came from and what to know about it."""

import datetime
import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..basics.days import parse_day
from ..basics.errors import ChoiceNeeded, DataError
from ..basics.notes import FAULT, Note
from ..basics.units import AMOUNTS, Units
from .frequency import Frequency, frequency_of, label
from .quality import findings, some_days
from .ranges import NONE_GIVEN, Bars, Ranges, measure
from .ranges import findings as range_findings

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
    no_ranges
        Why ``ranges`` is None, in a sentence. None where there are ranges.
    adjusted
        Whether the source says that its prices are adjusted for splits.
    short
        Whether these are a short position's: the source's returns with their signs turned.
    currency
        That of the prices, where the source names it.
    span
        How many days each value covers, where a desk's file gives sums of several.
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
    short: bool = False
    currency: str | None = None
    span: int = 1
    _notes: tuple[Note, ...] = ()
    _why_no_ranges: str | None = None
    _range_faults: pd.DataFrame | None = None

    @property
    def no_ranges(self) -> str | None:
        return (self._why_no_ranges or NONE_GIVEN) if self.ranges is None else None

    @property
    def notes(self) -> tuple[Note, ...]:
        """What was assumed, was left out or looks wrong, in plain sentences."""
        return self._all_notes

    @property
    def warnings(self) -> tuple[Note, ...]:
        """Those notes that may make a forecast wrong."""
        return tuple(note for note in self._all_notes if note.serious)

    @property
    def faults(self) -> tuple[Note, ...]:
        """Those that make any forecast wrong, incomplete or out of date. They stand beside it."""
        return tuple(note for note in self._notes if note.weight == FAULT)

    @cached_property
    def frequency(self) -> Frequency:
        if self.span > 1:
            return Frequency(f"{self.span}-day", "period", None, np.inf)
        return frequency_of(self.returns.index)

    @property
    def dated(self) -> bool:
        return isinstance(self.returns.index, pd.DatetimeIndex)

    @property
    def in_amounts(self) -> bool:
        """Whether the values are money or changes of a level, which are never shown as percent."""
        return self.units.in_amounts

    @property
    def units(self) -> Units:
        return Units(self.kind, self.short, self.currency)

    @cached_property
    def checksum(self) -> str:
        """SHA-256 of the dates, as seconds since 1970, and the returns, both little-endian 64-bit."""
        index = self.returns.index
        days = index.as_unit("s").asi8 if self.dated else index.to_numpy()
        content = days.astype("<i8").tobytes() + self.returns.to_numpy("<f8").tobytes()
        return hashlib.sha256(content).hexdigest()

    @cached_property
    def ranges_checksum(self) -> str | None:
        """SHA-256 of the highs and then the lows, as little-endian 64-bit, with infinity for NaN."""
        if self.ranges is None:
            return None
        sides = self.ranges[["high", "low"]].fillna(np.inf).to_numpy("<f8")
        return hashlib.sha256(sides.tobytes(order="F")).hexdigest()

    @property
    def digest(self) -> str:
        """Changes with any date, return, high or low. Without ranges, it is `checksum`."""
        if self.ranges_checksum is None:
            return self.checksum
        return hashlib.sha256(f"{self.checksum}{self.ranges_checksum}".encode()).hexdigest()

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
        cut = replace(self, returns=returns, prices=None if self.prices is None else kept)
        if self.ranges is None:
            return cut
        ranges, faults = self.ranges.loc[returns.index], self._range_faults
        if ranges["high"].isna().all():
            why = "No day of this period has a usable high and low."
            return replace(cut, ranges=None, _range_faults=None, _why_no_ranges=why)
        return replace(
            cut, ranges=ranges, _range_faults=None if faults is None else faults.loc[returns.index]
        )

    def with_note(self, note: Note) -> "ReturnData":
        return replace(self, _notes=(note, *self._notes))

    def shorted(self) -> "ReturnData":
        """The other side of the position, whose risk is this one's upper tail."""
        ranges = self.ranges
        if ranges is not None:
            ranges = pd.DataFrame({"high": -ranges["low"], "low": -ranges["high"]})
        return replace(self, returns=0.0 - self.returns, ranges=ranges, short=not self.short)

    def __repr__(self) -> str:
        first, last = (label(self.returns.index[i]) for i in (0, -1))
        return f"<ReturnData {self.name!r}: {len(self.returns):,} returns, {first} to {last}>"

    @cached_property
    def _all_notes(self) -> tuple[Note, ...]:
        source = -self.returns if self.short else self.returns
        return (
            *self._notes,
            *findings(source, self.kind, self.frequency, self.adjusted),
            *([] if self._range_faults is None else range_findings(self._range_faults)),
        )


def as_day(day: Date, last: bool = False) -> pd.Timestamp | None:
    return None if day is None else parse_day(day, last).normalize()


def from_values(
    values: pd.Series,
    kind: str,
    unit: str | None,
    notes: list[Note],
    bars: Bars | None = None,
    **about: Any,
) -> ReturnData:
    """Turn finite values, oldest first, into returns.

    ``bars`` has a row for each value, and ``about`` has the descriptive fields.
    """
    prices, rows = None, np.arange(len(values))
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
            notes = [Note("prices-at-zero", text, FAULT), *notes]
        prices = values[~unpriced].rename("price")
        returns, rows = np.log(prices).diff().iloc[1:], rows[~unpriced][1:]
    elif kind == "levels":
        prices = values.rename("price")
        returns, rows = prices.diff().iloc[1:], rows[1:]
    else:
        returns = values / 100.0 if unit == "percent" else values
    if not isinstance(returns.index, pd.DatetimeIndex):
        returns = returns.reset_index(drop=True)
        prices = None if prices is None else prices.set_axis(pd.RangeIndex(-1, len(returns)))
    require_enough(returns, 2)
    ranges = Ranges(None)
    if bars is not None and kind != "pnl":
        ranges = measure(returns, bars.at(rows), kind)
        if ranges.table is not None:
            about["reading"] += f" Each day's high and low come from {bars.origin}."
        elif ranges.why_none:
            notes = [*notes, Note("no-ranges", ranges.why_none)]
    return ReturnData(
        returns=returns.rename("return"),
        prices=prices,
        kind=kind,
        unit=unit,
        ranges=ranges.table,
        _notes=tuple(notes),
        _why_no_ranges=ranges.why_none,
        _range_faults=ranges.faults,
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

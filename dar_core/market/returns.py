"""A series of returns, with where it came from and what to know about it."""

import datetime
import hashlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..basics.arrays import Flags
from ..basics.days import Day, parse_day
from ..basics.errors import ChoiceNeeded, DataError
from ..basics.notes import FAULT, Note
from ..basics.units import AMOUNTS, Units
from .frequency import Frequency, frequency_of, label
from .omissions import LEFT_OUT, Omission, as_omissions, left_out_note, remainder
from .quality import findings, some_days, weight_of_prices_at_zero
from .ranges import NONE_GIVEN, Bars, Ranges, measure
from .ranges import findings as range_findings
from .suspects import AT_ZERO, is_suspect, single_days, spikes_left_alone, suspects

Date = str | datetime.date | None


class Constituents(NamedTuple):
    """What a portfolio's ``pnl`` knows of the assets behind it.

    ``suspects`` are those of the assets' doubtful days that could move its figures. ``without`` gives
    the P&L again with some days left out of the assets' prices.
    """

    pnl: pd.Series
    suspects: tuple[Note, ...]
    without: Callable[[Sequence[str]], "ReturnData"]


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
        What the source held: "prices", "log", "simple", "pnl", "levels" or "cumulative"; and for
        returns, "decimal" or "percent".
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
    _unpriced: pd.Index | None = None  # The days whose prices were at or below zero.
    _why_no_ranges: str | None = None
    _range_faults: pd.DataFrame | None = None
    _constituents: Constituents | None = None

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

    @property
    def days_left_out(self) -> tuple[str, ...]:
        """Those that `without` has left out, as it takes them."""
        return tuple(day for note in self._notes if note.code == LEFT_OUT for day in note.days)

    @cached_property
    def suspects(self) -> tuple[Note, ...]:
        """The notes on days that may be wrong. A forecast is made again without them, to compare."""
        notes = (*self._book.suspects, *self._findings) if self._book else self._all_notes
        return tuple(note for note in notes if is_suspect(note))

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
        notes = [
            note
            for note in self._notes
            if not note.days or not all(own.is_outside(first, last) for own in as_omissions(note.days))
        ]
        if self._unpriced is not None:
            notes = _weighed_anew(notes, self._unpriced, kept.index, first, last)
        cut = replace(
            self, returns=returns, prices=None if self.prices is None else kept, _notes=tuple(notes)
        )
        return cut._with_ranges(self.ranges)

    def without(self, days: Iterable[Day] | Day) -> "ReturnData":
        """The data with these days left out, and a note that says so.

        A close that the next one undoes is bridged, so that the next return runs from the close before.
        Any other day loses its return.

        Parameters
        ----------
        days
            Each is a date, a stretch such as "2021-06-01..2021-06-04", or the number of an undated row.
            For a portfolio's P&L, "SHEL.L:2021-06-01" leaves a day out of one asset's prices.

        Raises
        ------
        DataError
            If one of them is not in the series, or too little would remain.
        """
        omissions = [own for own in as_omissions(days) if str(own) not in self.days_left_out]
        if not omissions:
            return self
        if self._book:
            return self._book.without(list(map(str, omissions)))
        if self.short:
            return self.shorted().without(days).shorted()
        if named := [own for own in omissions if own.asset]:
            raise DataError(
                f"{named[0].words} names an asset, but this is a single series. Give the day alone."
            )
        data = self.omitting(omissions)
        if absent := [own.words for own in omissions if str(own) not in data.days_left_out]:
            index = self.returns.index
            raise DataError(
                f"There is nothing to leave out on {absent[0]}: the series has no value then. It runs "
                f"from {label(index[0])} to {label(index[-1])}. Check the day, and write it likewise."
            )
        return data

    def omitting(self, omissions: Sequence[Omission]) -> "ReturnData":
        """`without`, for omissions of which some may not concern this series."""
        left = remainder(omissions, self.kind, self.returns, self.prices, self.ranges)
        # To name a day that the reader has dropped already, for its price of zero, settles its note.
        doubts = [note for note in self._notes if note.days and note.code != LEFT_OUT]
        settled = [note for note in doubts if _covers(omissions, note.days)]
        noted = pd.Index([own.first for note in settled for own in as_omissions(note.days)])
        used = [
            own for own in omissions if own in (*left.bridged, *left.dropped) or own.rows(noted).any()
        ]
        if not used:
            return self
        require_enough(left.returns, 2)
        note = left_out_note(left.bridged, [own for own in used if own not in left.bridged])
        if (last := left.returns.index[-1]) != self.returns.index[-1]:
            note = Note(note.code, f"{note} The forecast is made as of {label(last)}.", days=note.days)
        data = replace(
            self,
            returns=left.returns,
            prices=left.prices,
            _notes=(
                note,
                *spikes_left_alone(self.returns, self.kind, left.returns.index),
                *(own for own in self._notes if own not in settled),
            ),
        )
        return data._with_ranges(left.ranges)

    def _with_ranges(self, whole: pd.DataFrame | None) -> "ReturnData":
        """With those of these highs and lows that belong to its own days."""
        if whole is None:
            return self
        index = self.returns.index
        ranges, faults = whole.loc[index], self._range_faults
        if ranges["high"].isna().all():
            why = "No day of this period has a usable high and low."
            return replace(self, ranges=None, _range_faults=None, _why_no_ranges=why)
        return replace(self, ranges=ranges, _range_faults=None if faults is None else faults.loc[index])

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

    @property
    def _book(self) -> Constituents | None:
        """The assets say nothing of a P&L that has since been cut, scaled or turned."""
        book = self._constituents
        return book if book and book.pnl is self.returns else None

    @cached_property
    def _all_notes(self) -> tuple[Note, ...]:
        return (
            *self._notes,
            *self._findings,
            *([] if self._range_faults is None else range_findings(self._range_faults)),
        )

    @cached_property
    def _findings(self) -> list[Note]:
        """What the values show by themselves, but for days that another note explains already."""
        source = -self.returns if self.short else self.returns
        earlier = [*self._notes, *(self._book.suspects if self._book else ())]
        days = [day for note in earlier if note.code != LEFT_OUT for day in note.days]
        explained = _rows_of(days, source.index)
        if self._book:  # An asset's wrong close spoils the next P&L too.
            explained = explained | np.append(False, explained[:-1])
        doubts = [
            note
            for note in suspects(source, self.kind, self.frequency, self.adjusted)
            if not note.days or not explained[_rows_of(note.days, source.index)].all()
        ]
        return [*findings(source, self.kind, self.frequency), *doubts]


def _weighed_anew(
    notes: list[Note],
    unpriced: pd.Index,
    priced: pd.Index,
    first: pd.Timestamp | None,
    last: pd.Timestamp | None,
) -> list[Note]:
    """The notes of a period, in which a price at zero may be recent although it is long past today."""
    days = unpriced.normalize()
    within = unpriced[(days >= (first or days[0])) & (days <= (last or days[-1]))]
    if within.empty:
        return [note for note in notes if note.code != AT_ZERO]
    weight = weight_of_prices_at_zero(within, priced)
    return [Note(AT_ZERO, note, weight, note.days) if note.code == AT_ZERO else note for note in notes]


def _covers(omissions: Sequence[Omission], days: Sequence[str]) -> bool:
    """Whether each of a note's ``days`` lies within one of the omissions."""
    return all(
        any(omission.rows(pd.Index([own.first, own.last])).all() for omission in omissions)
        for own in as_omissions(days)
    )


def _rows_of(days: Sequence[str], index: pd.Index) -> Flags:
    """Which of these labels the written omissions cover, whichever asset they name."""
    covered = np.zeros(len(index), bool)
    for omission in as_omissions(days):
        covered |= omission.rows(index)
    return covered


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

    ``bars`` has a row for each value, and ``about`` has the descriptive fields. The values of the
    kind "cumulative" have been turned into log returns already.
    """
    prices, rows = None, np.arange(len(values))
    if kind == "prices":
        if (unpriced := values <= 0).mean() > 0.3:
            raise ChoiceNeeded(
                f"{unpriced.mean():.0%} of the values are at or below zero, so they are not prices. "
                "Read them as returns, as profit and loss (pnl) or as levels, or choose another "
                "column.",
                "kind",
                ("log", "simple", *AMOUNTS, "cumulative"),
            )
        if unpriced.any():
            text = (
                f"Prices at or below zero have no log return and were left out: "
                f"{some_days(values.index[unpriced])}. The next return spans the gap, so the loss "
                "in it is missing from the forecasts and the backtest. To keep those days, choose the "
                'kind "levels", which takes differences, or "cumulative" for a running total.'
            )
            is_dated = isinstance(values.index, pd.DatetimeIndex)
            days = single_days(values.index[unpriced]) if is_dated else ()
            about["_unpriced"] = values.index[unpriced]
            weight = weight_of_prices_at_zero(values.index[unpriced], values.index[~unpriced])
            notes = [Note(AT_ZERO, text, weight, days), *notes]
        prices = values[~unpriced].rename("price")
        returns, rows = np.log(prices).diff().iloc[1:], rows[~unpriced][1:]
    elif kind == "levels":
        prices = values.rename("price")
        returns, rows = prices.diff().iloc[1:], rows[1:]
    elif kind == "cumulative":
        returns = values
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

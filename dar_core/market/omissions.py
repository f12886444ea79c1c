"""Days that the analyst leaves out of a series: how they are written, and what is left without them."""

import datetime
import re
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..basics.arrays import Flags, Floats
from ..basics.days import Day, day_label, parse_day
from ..basics.errors import DataError
from ..basics.notes import Note
from ..basics.phrases import listed, quoted

LEFT_OUT = "days-left-out"  # The code of the note that says what was left out.

_DAY = r"\d{4}-\d\d?(?:-\d\d?(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?)?|\d{1,8}"
_WRITTEN = re.compile(rf"(?:(?P<asset>.+?) ?: ?)??(?P<first>{_DAY})(?: ?\.\. ?(?P<last>{_DAY}))?")
_LEFT_OVER = 1 / 3  # The next move undoes one if it leaves less than this share of it.


class Omission(NamedTuple):
    """One day, or a stretch from ``first`` to ``last``. The rows of an undated series have numbers.

    ``asset`` names one series of a portfolio. Where it is empty, the days are left out of them all.
    """

    first: pd.Timestamp | int
    last: pd.Timestamp | int
    asset: str = ""

    def __str__(self) -> str:
        """As it is written in a Spec, a link and a flag, such as "SHEL.L:2021-06-01..2021-06-04"."""
        days = "..".join(map(day_label, dict.fromkeys([self.first, self.last])))
        return f"{self.asset}:{days}" if self.asset else days

    @property
    def words(self) -> str:
        """As it reads in a sentence."""
        ends = dict.fromkeys([self.first, self.last])
        days = " to ".join(f"no. {end}" if isinstance(end, int) else day_label(end) for end in ends)
        return f"{days} of {quoted(self.asset)}" if self.asset else days

    def rows(self, index: pd.Index) -> Flags:
        """Which of these labels it covers. A date without a time covers the whole of its day."""
        if isinstance(index, pd.DatetimeIndex) == isinstance(self.last, int):
            return np.zeros(len(index), bool)
        if isinstance(self.last, int):
            return np.asarray((index >= self.first) & (index <= self.last))
        local = index.tz_localize(None)
        ends = local.normalize() if self.last == self.last.normalize() else local
        return np.asarray((local >= self.first) & (ends <= self.last))

    def is_outside(self, start: pd.Timestamp | None, end: pd.Timestamp | None) -> bool:
        """Whether it lies wholly before or after a period, of which either end may be open."""
        if isinstance(self.first, int) or isinstance(self.last, int):
            return False
        is_before = start is not None and self.last < start
        return is_before or (end is not None and self.first.normalize() > end)


def as_omissions(days: Iterable[Day] | Day) -> tuple[Omission, ...]:
    """Read one or several days as a caller writes them. Each is given once, in a fixed order."""
    is_one = isinstance(days, str) or not isinstance(days, Iterable)
    given: Any = [days] if is_one else days
    return tuple(sorted({_omission(day) for day in given}, key=str))


def written(first: Any, last: Any = None) -> str:
    """The text that leaves out the row with this label, or the rows from one label to another."""
    labels = first, first if last is None else last
    start, end = (
        own.tz_localize(None) if isinstance(own, pd.Timestamp) else int(own) for own in labels
    )
    return str(Omission(start, end))


def in_words(days: Iterable[str], most: int = 3) -> str:
    """Written omissions as they read in a sentence."""
    return listed([omission.words for omission in as_omissions(days)], most)


def those_days(days: Sequence[str]) -> str:
    """What a sentence calls written omissions that it has named already."""
    return "those days" if len(days) > 1 or ".." in days[0] else "that day"


def left_out_note(bridged: Sequence[Omission], dropped: Sequence[Omission]) -> Note:
    """The remark that says what was left out, and how."""
    sentences = []
    if bridged:
        sentences.append(
            f"Left out on request, and bridged: {listed([own.words for own in bridged], 20)}. The next "
            "return runs from the close before."
        )
    if dropped:
        sentences.append(
            f"Left out on request, with the loss or gain: {listed([own.words for own in dropped], 20)}."
        )
    return Note(LEFT_OUT, " ".join(sentences), days=map(str, [*bridged, *dropped]))


def _omission(day: Any) -> Omission:
    if isinstance(day, datetime.date | np.datetime64):
        return Omission(parse_day(day), parse_day(day))
    is_readable = isinstance(day, str | Integral) and not isinstance(day, bool)
    if not is_readable or not (parts := _WRITTEN.fullmatch(str(day).strip())):
        raise DataError(
            f"{quoted(day)} is not a day to leave out. Write 2021-06-01 for one day, "
            "2021-06-01..2021-06-04 for a stretch, or SHEL.L:2021-06-01 for one asset of a portfolio."
        )
    first, last = _end(parts["first"], last=False), _end(parts["last"] or parts["first"], last=True)
    if isinstance(first, int) != isinstance(last, int) or first > last:
        raise DataError(f"The stretch {quoted(day)} does not run forwards. Write its first day first.")
    return Omission(first, last, (parts["asset"] or "").strip())


def _end(text: str, last: bool) -> pd.Timestamp | int:
    """A number of up to seven digits is a row's; 20210601 is a date."""
    return int(text) if text.isdecimal() and len(text) < 8 else parse_day(text, last)


def additive_moves(returns: pd.Series, kind: str) -> Floats:
    """The returns on a scale on which they add up. A loss of everything is made finite."""
    values = returns.to_numpy()
    return np.asarray(np.log1p(np.maximum(values, -0.9999)) if kind == "simple" else values)


def undone_by_next(moves: Floats) -> Flags:
    """For each of these additive moves, whether the next one takes most of it back."""
    return np.append(np.abs(moves[:-1] + moves[1:]) < _LEFT_OVER * np.abs(moves[:-1]), False)


class Remainder(NamedTuple):
    """What is left of a series. ``bridged`` and ``dropped`` are the omissions that touched it."""

    returns: pd.Series
    prices: pd.Series | None
    ranges: pd.DataFrame | None
    bridged: tuple[Omission, ...]
    dropped: tuple[Omission, ...]


def remainder(
    omissions: Sequence[Omission],
    kind: str,
    returns: pd.Series,
    prices: pd.Series | None = None,
    ranges: pd.DataFrame | None = None,
) -> Remainder:
    """The series without these days. The other arguments are as the fields of `ReturnData`.

    A single close that the next one undoes is bridged: the next return then runs from the close before.
    Any other day loses its return. Earlier prices are then moved by it, as for a split, so that the
    remaining prices still give the remaining returns and the last one stays as it is.
    """
    moves = additive_moves(returns, kind)
    rows = {omission: _rows(omission, returns, prices) for omission in omissions}
    rows = {omission: marked for omission, marked in rows.items() if marked.any()}
    gone, single = np.zeros((2, len(returns)), bool)
    for marked in rows.values():
        gone |= marked
        single |= marked & (marked.sum() == 1)
    bridged = single & undone_by_next(moves) & ~np.append(gone[1:], True)
    carried = np.append(0.0, np.where(bridged, returns, 0.0)[:-1])

    def from_last_kept_close(values: Any) -> Any:
        joined = values.add(carried, axis=0)
        return (joined + values.mul(carried, axis=0) if kind == "simple" else joined)[~gone]

    return Remainder(
        from_last_kept_close(returns),
        None if prices is None else _joined_prices(prices, moves, gone, bridged, kind),
        None if ranges is None else from_last_kept_close(ranges),
        tuple(omission for omission, marked in rows.items() if bridged[marked].all()),
        tuple(omission for omission, marked in rows.items() if not bridged[marked].all()),
    )


def _rows(omission: Omission, returns: pd.Series, prices: pd.Series | None) -> Flags:
    """The first close has no return of its own, so to leave it out is to lose the first return."""
    marked = omission.rows(returns.index)
    if prices is not None and not marked.any() and omission.rows(prices.index[:1]).any():
        return np.arange(len(returns)) == 0
    return marked


def _joined_prices(
    prices: pd.Series, moves: Floats, gone: Flags, bridged: Flags, kind: str
) -> pd.Series:
    lost = np.where(gone & ~bridged, moves, 0.0)
    lost[np.flatnonzero(~gone).max(initial=-1) + 1 :] = (
        0.0  # The last close that is kept sets the scale.
    )
    lost_later = np.append(lost[::-1].cumsum()[::-1], 0.0)
    joined = prices + lost_later if kind == "levels" else prices * np.exp(lost_later)
    return joined[np.append(True, ~gone)]

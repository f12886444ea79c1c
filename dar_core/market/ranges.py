"""Each day's high and low, measured from the close before, and what looks wrong with them.

A day is judged by itself and by earlier days alone, so that a backtest cannot learn of the future from
which days were kept. Only the search for stretches that are a day early looks at all of it.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..basics.notes import Note
from .frequency import label
from .quality import some_days

NONE_GIVEN = "The data has no daily highs and lows."

_MEMORY = 60  # Earlier days against which a day is judged.
_FEWEST = 5  # Fewer earlier days than this say nothing.
_BAD_TICK = 20  # Times the usual range. Real panics and flash crashes mostly stay below it.
_ROUNDING = 1e-6  # Of the close: the error of prices kept in single precision.
_MARGIN = 60  # Days that go on each side of a stretch that is a day early, whose ends are unsure.
_ALLOWANCE = 0.05  # Taken from each day's score for being a day early, so that chance cannot add up.


class Bars(NamedTuple):
    """Highs and lows as the source has them, with the close that is on their scale.

    ``origin`` names them for a sentence: "columns 'High' and 'Low'".
    """

    high: Any
    low: Any
    close: Any
    origin: str

    def at(self, rows: Any) -> "Bars":
        return Bars(self.high[rows], self.low[rows], self.close[rows], self.origin)


class Ranges(NamedTuple):
    """``faults`` has a column for each reason why a day was mended or left out."""

    table: pd.DataFrame | None
    why_none: str | None = None
    faults: pd.DataFrame | None = None


def measure(returns: pd.Series, bars: Bars, kind: str) -> Ranges:
    """``bars`` has a row for each return."""
    moves = returns.to_numpy()
    with np.errstate(all="ignore"):
        if kind == "levels":
            above, below = bars.high - bars.close, bars.low - bars.close
            slack = _ROUNDING * np.abs(bars.close)
        else:
            close = np.where(bars.close > 0, bars.close, np.nan)
            above, below, slack = np.log(bars.high / close), np.log(bars.low / close), _ROUNDING
            moves = np.log1p(moves) if kind == "simple" else moves
        missing = ~np.isfinite(above + below + moves)
    above, below, moves = (np.where(missing, np.nan, each) for each in (above, below, moves))
    early = np.zeros(len(moves), bool)
    while stretch := _stretch_a_day_early(moves, above, below):
        early[max(stretch.start - _MARGIN, 0) : stretch.stop + _MARGIN] = True
        if early[-1] or early.mean() > 0.5:
            return Ranges(None, _a_day_early(returns.index[stretch]))
        above, below = (np.where(early, np.nan, side) for side in (above, below))
    faults = _faults(moves, above, below, slack, kind).assign(early=early)
    usable = ~missing & ~faults.drop(columns="widened").any(axis=1).to_numpy()
    if not usable.any():
        return _none_usable(faults, missing)
    high, low = np.maximum(above, 0), np.minimum(below, 0)
    if kind == "simple":
        high, low = (np.expm1(side) * (1 + returns.to_numpy()) for side in (high, low))
    sides = {"high": high, "low": low}
    table = pd.DataFrame(
        {name: returns + np.where(usable, side, np.nan) for name, side in sides.items()}
    )
    return Ranges(table, None, faults.assign(missing=missing).set_axis(returns.index))


def findings(faults: pd.DataFrame) -> list[Note]:
    """What was done about the days that are marked in ``faults``."""
    left_out = {
        "missing": "The high or the low is missing",
        "equal": "The high equals the low",
        "apart": "The high and low do not enclose the close, or often failed to in the weeks before,",
        "tick": "The high or the low is a likely bad tick, far beyond both closes,",
        "early": "The highs and lows belong to the next day's return, or lie near some that do,",
    }
    notes = [
        Note(
            "unusable-ranges",
            f"{what} on {_days(faults[name])}. Only the closes of those days are used.",
        )
        for name, what in left_out.items()
        if faults[name].any()
    ]
    if faults["widened"].any():
        text = f"The close lies just outside the high and low on {_days(faults['widened'])}."
        notes.append(Note("widened-ranges", f"{text} The range was widened to reach it."))
    return notes


def _days(marked: pd.Series) -> str:
    days = marked.index[marked]
    if len(days) <= 3:
        return some_days(days)
    return f"{len(days):,} of {len(marked):,} days, between {label(days[0])} and {label(days[-1])}"


def _faults(moves: Any, above: Any, below: Any, slack: Any, kind: str) -> pd.DataFrame:
    """``above`` and ``below`` are the high and the low, measured from the day's own close."""
    width, miss = above - below, np.maximum(-above, below)
    equal = np.abs(width) <= slack
    spread = np.isfinite(width) & ~equal
    outside = spread & (miss > slack)
    # Highs and lows on another scale than the close still enclose it now and then, by chance.
    often = _earlier_mean(np.where(spread, outside, np.nan)) > 0.5
    apart = spread & ((width < 0) | (miss > width / 2) | often)
    sound = spread & ~apart
    whole = np.maximum(above, -moves) - np.minimum(below, -moves)
    # A geometric mean, which earlier bad ticks hardly move.
    usual = np.exp(_earlier_mean(np.log(np.where(sound, whole, np.nan))))
    beyond = np.maximum(above - np.maximum(-moves, 0), np.minimum(-moves, 0) - below)
    far = beyond > _BAD_TICK * usual
    if kind != "levels":
        far |= np.isnan(usual) & (beyond > np.log(2))
    tick = sound & far & (beyond > 3 * np.abs(moves))
    return pd.DataFrame(
        {"equal": equal, "apart": apart, "tick": tick, "widened": outside & sound & ~tick}
    )


def _earlier_mean(values: Any) -> Any:
    """For each day, the mean of the last known values before it."""
    known = pd.Series(values).dropna()
    means = known.rolling(_MEMORY, min_periods=_FEWEST).mean()
    return means.reindex(range(len(values))).ffill().shift().to_numpy()


def _stretch_a_day_early(moves: Any, above: Any, below: Any) -> slice | None:
    """The days whose high and low cover the way to the next close, not the way from the last one.

    Each day scores from -1 to 1 for fitting the next close better. A sound series averages at most 0,
    and Yahoo's exchange rates about 0.2. Page's cumulative sum finds the worst stretch of any length.
    """
    before, after = (
        np.abs(above - np.maximum(close, 0)) + np.abs(below - np.minimum(close, 0))
        for close in (-moves, np.append(moves[1:], np.nan))
    )
    telling = np.flatnonzero((above > below) & (before + after > 0))
    if not len(telling):
        return None
    scores = (before - after)[telling] / (before + after)[telling]
    total = np.append(0, np.cumsum(scores - _ALLOWANCE))
    evidence = total - np.minimum.accumulate(total)
    stop = int(evidence.argmax())
    # What chance gives grows with the logarithm of the length.
    if evidence[stop] < 2 + np.log(len(telling)) / 2:
        return None
    return slice(telling[total[:stop].argmin()], telling[stop - 1] + 1)


def _a_day_early(days: pd.Index) -> str:
    return (
        f"The highs and lows are not used, because from about {label(days[0])} to {label(days[-1])} "
        "they belong to the next day's return, as those of Yahoo's exchange rates do. A model would "
        "see the future in them, and its backtest would look better than it is."
    )


def _none_usable(faults: pd.DataFrame, missing: Any) -> Ranges:
    if missing.all():
        return Ranges(None)
    if faults["equal"].sum() > faults["apart"].sum():
        return Ranges(None, "The highs equal the lows, so they tell no more than the closes do.")
    text = (
        "The highs and lows are not used, because they do not enclose the closes. They may be "
        "swapped, or not adjusted for splits and dividends as the closes are."
    )
    return Ranges(None, text)

"""What looks wrong in a series. Values are flagged, never altered."""

import numpy as np
import pandas as pd

from ..basics.notes import DOUBT, REMARK, Note
from ..basics.phrases import listed
from ..basics.units import AMOUNTS
from .frequency import INTRADAY, IRREGULAR, SEVEN_DAY, Frequency, label, steps_in_days

_SPLITS = (1.5, 2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 25, 30, 40, 50, 100, 1000)
_A_MONTH = pd.Timedelta(days=31)


def some_days(days: pd.Index, most: int = 5) -> str:
    """The first few days, and how many more there are."""
    return listed([label(day) for day in days[:most]], most, total=len(days))


def findings(returns: pd.Series, kind: str, frequency: Frequency, adjusted: bool = False) -> list[Note]:
    notes = [
        _gaps(returns, kind, frequency),
        _thinning(returns.index, frequency),
        _stale(returns, kind, frequency),
        *_jumps(returns, kind, adjusted),
    ]
    if frequency in (INTRADAY, IRREGULAR):
        text = (
            f"The dates are {frequency.adjective}: each forecast is for the next row, however far off."
        )
        notes.append(Note("uneven-dates", text, DOUBT))
    if isinstance(last := returns.index[-1], pd.Timestamp) and last > pd.Timestamp.now() + _A_MONTH:
        text = f"The last date, {label(last)}, lies in the future. Check the dates."
        notes.append(Note("future-date", text, DOUBT))
    return [note for note in notes if note]


def _noun(kind: str) -> str:
    return {"pnl": "amount", "levels": "change"}.get(kind, "return")


def _gaps(returns: pd.Series, kind: str, frequency: Frequency) -> Note | None:
    if not isinstance(index := returns.index, pd.DatetimeIndex):
        return None
    steps = steps_in_days(index)
    gaps = np.flatnonzero(steps > frequency.longest_step)
    if not len(gaps):
        return None
    longest = gaps[np.argsort(-steps[gaps], kind="stable")]
    spans = [f"{label(index[i])} to {label(index[i + 1])}" for i in longest[:3]]
    effect = ""
    if kind in ("prices", "levels"):
        effect = f" The {_noun(kind)} over a gap counts as one period's."
    serious = steps.max() > 6 * frequency.longest_step or len(gaps) > 0.03 * len(steps) + 2
    text = f"Gaps in the dates, longest first: {listed(spans, 3, total=len(gaps))}.{effect}"
    return Note("gaps", text, DOUBT if serious else REMARK)


def _thinning(index: pd.Index, frequency: Frequency) -> Note | None:
    """A stretch of weekly or monthly values among daily ones. No holidays give four long steps."""
    if frequency.period != "day":
        return None
    steps = steps_in_days(index)
    first, stop = _longest_run(steps >= 5)
    if stop - first < 4:
        return None
    text = (
        f"From {label(index[first])} to {label(index[stop])} the values are about "
        f"{np.median(steps[first:stop]):.0f} days apart, not daily. Each such move counts as one "
        "day's, which bends the VaR. Give daily values, or leave that period out."
    )
    return Note("frequency-changes", text, DOUBT)


def _longest_run(marked: np.ndarray) -> tuple[int, int]:
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)
    first, stop = edges[np.diff(edges).argmax()] if len(edges) else (0, 0)
    return int(first), int(stop)


def _stale(returns: pd.Series, kind: str, frequency: Frequency) -> Note | None:
    zero, index = (returns == 0).to_numpy(), returns.index
    if frequency == SEVEN_DAY and zero[weekend := index.day_of_week >= 5].mean() > 0.9:
        return Note(
            "filled-weekends",
            f"Weekends seem to be filled forward, from {label(index[weekend & zero][0])}: their "
            f"{_noun(kind)}s are zero, which makes the VaR too small. Remove those rows.",
            DOUBT,
        )
    first, stop = _longest_run(zero)
    if zero.mean() < 0.05 and stop - first < 5:
        return None
    return Note(
        "stale-prices",
        f"{zero.mean():.1%} of the {_noun(kind)}s are exactly zero; the longest run is "
        f"{stop - first:,}, from {label(index[first])}. Stale or coarsely rounded prices can make the "
        "VaR too small.",
        DOUBT if zero.mean() > 0.1 or stop - first >= 20 else REMARK,
    )


def _jumps(returns: pd.Series, kind: str, adjusted: bool) -> list[Note]:
    """Moves far beyond those of the weeks around them: bad ticks, splits, and the rest."""
    index, values = returns.index, returns.to_numpy()
    moves = np.log1p(np.maximum(values, -0.9999)) if kind == "simple" else values
    sizes = pd.Series(np.abs(moves)).where(moves != 0)
    usual = 1.5 * sizes.rolling(31, center=True, min_periods=5).median().fillna(sizes.median())
    sds = np.abs(moves) / np.maximum(usual.to_numpy(), 0.75 * sizes.median())
    # An amount has no natural scale, so only its size beside the others counts.
    large, huge = (kind in AMOUNTS or np.abs(moves) > size for size in (0.03, 0.1))
    spikes = (sds > (8 if kind in AMOUNTS else 5)) & large
    ticks = np.zeros(len(moves), bool)
    ticks[:-1] = spikes[:-1] & (np.abs(moves[:-1] + moves[1:]) < 0.25 * np.abs(moves[:-1]))
    ticks[1:] &= ~ticks[:-1].copy()
    explained = ticks | np.roll(ticks, 1)
    splits = spikes & ~explained & (sds > 8) & (kind not in AMOUNTS)
    splits[splits] = np.abs(np.abs(moves[splits, None]) - np.log(_SPLITS)).min(axis=1) < 0.04
    # An adjusted price has no splits, but it may still go from pence to pounds.
    rescaled = splits & adjusted & (np.abs(moves) > np.log(90))
    splits &= not adjusted
    others = (sds > 12) & huge & ~explained & ~splits & ~rescaled
    # A whole market can fall by ten times its usual move, and recover the next day.
    bad = ticks & ((sds > 15) | ((sds > 10) & huge))
    beyond_all = (values < -1) & (kind == "simple")
    unit_change = "Likely changes of unit, where the price moves a hundredfold or more"
    findings = [
        ("bad-ticks", bad, DOUBT, "Likely bad ticks, where a large move is undone at once"),
        ("undone-moves", ticks & ~bad, REMARK, "Large moves that are undone at once, and may be real"),
        ("splits", splits, DOUBT, "Likely splits, where the price moves by a round ratio"),
        ("unit-change", rescaled, DOUBT, unit_change),
        ("large-moves", others, REMARK, "Moves of over 12 times the usual size"),
        ("loss-over-all", beyond_all, DOUBT, "Losses of over 100%, which suggest a wrong unit"),
    ]
    return [
        Note(code, f"{what}: {some_days(index[days], 8)}. They were kept as they are.", weight)
        for code, days, weight, what in findings
        if days.any()
    ]

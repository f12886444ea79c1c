"""What looks wrong in a series as a whole. `suspects` looks at single days and stretches."""

import numpy as np
import pandas as pd

from ..basics.arrays import Flags
from ..basics.notes import CAVEAT, DOUBT, FAULT, REMARK, Note, Weight
from ..basics.phrases import listed
from .frequency import INTRADAY, IRREGULAR, SEVEN_DAY, Frequency, label, steps_in_days

_LONG_PAST = 250  # Returns.
_A_MONTH = pd.Timedelta(days=31)


def some_days(days: pd.Index, most: int = 5) -> str:
    """The first few days, and how many more there are."""
    return listed([label(day) for day in days[:most]], most, total=len(days))


def runs_of(marked: Flags, shortest: int = 1) -> list[tuple[int, int]]:
    """For each run of marked rows, its first row and the one after its last."""
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)
    return [(first, stop) for first, stop in edges[edges[:, 1] - edges[:, 0] >= shortest].tolist()]


def weight_of_prices_at_zero(unpriced: pd.Index, priced: pd.Index) -> Weight:
    """The weight of the note "prices-at-zero", from the days that were left out and those that remain.

    It is a fault until over 250 returns have followed the last such day. After that, the missing loss
    is a weakness of the history, and no longer of today's figure.
    """
    return CAVEAT if (priced > unpriced.max()).sum() > _LONG_PAST else FAULT


def findings(returns: pd.Series, kind: str, frequency: Frequency) -> list[Note]:
    notes = [_gaps(returns, kind, frequency), _zeros(returns, kind, frequency)]
    if frequency in (INTRADAY, IRREGULAR):
        text = (
            f"The dates are {frequency.adjective}: each forecast is for the next row, however far off."
        )
        notes.append(Note("uneven-dates", text, DOUBT))
    last = returns.index[-1]
    if isinstance(last, pd.Timestamp) and last > pd.Timestamp.now(last.tz) + _A_MONTH:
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


def _zeros(returns: pd.Series, kind: str, frequency: Frequency) -> Note | None:
    zero, index = (returns == 0).to_numpy(), returns.index
    if frequency == SEVEN_DAY and zero[weekend := index.day_of_week >= 5].mean() > 0.9:
        return Note(
            "filled-weekends",
            f"Weekends seem to be filled forward, from {label(index[weekend & zero][0])}: their "
            f"{_noun(kind)}s are zero, which makes the VaR too small. Remove those rows.",
            DOUBT,
        )
    longest = max((stop - first for first, stop in runs_of(zero)), default=0)
    # One long run is a standstill, which `suspects` names. This is about all the other zeros.
    scattered = (zero.sum() - longest) / max(len(zero) - longest, 1)
    if scattered < 0.05:
        return None
    return Note(
        "stale-prices",
        f"{zero.mean():.1%} of the {_noun(kind)}s are exactly zero, and the longest run of them is "
        f"{longest:,}. Stale or coarsely rounded prices can make the VaR too small.",
        DOUBT if scattered > 0.1 else REMARK,
    )

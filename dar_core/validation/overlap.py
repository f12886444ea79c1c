"""Whether each outcome spans several rows, so that it shares days with its neighbours."""

import math

import numpy as np

from ..basics.arrays import Floats

_LONGEST, _FEWEST = 60, 20


def overlap_of(outcomes: Floats, stated: int = 1) -> int:
    """How many rows each outcome spans, or 1 where they do not overlap. A blank row is NaN.

    Sums of h days have an autocorrelation of 1 - 1/h. Each day enters the sum once and leaves it h
    rows later, so their changes have an autocorrelation of -1/2 at the lag h, and of 0 at any other.
    A ``stated`` span needs only the first sign.
    """
    known = int(np.isfinite(outcomes).sum())
    if known < _FEWEST or (link := _autocorrelation(outcomes, 1)) < 0.3:
        return 1
    changes = np.diff(outcomes)
    echoes = {lag: _autocorrelation(changes, lag) for lag in range(2, min(_LONGEST, known // 4) + 1)}
    span = min(echoes, key=echoes.__getitem__)
    if echoes[span] < -max(0.25, 3.5 / math.sqrt(known)) and link > 0.8 * (1 - 1 / span):
        return span
    return stated if link > 0.7 * (1 - 1 / stated) else 1


def follows_itself(outcomes: Floats) -> bool:
    """Whether each outcome is far closer to the last than one day's return ever is."""
    return len(outcomes) >= 50 and _autocorrelation(outcomes, 1) > 0.7


def _autocorrelation(values: Floats, lag: int) -> float:
    if not np.isfinite(values).any():
        return 0.0
    centred = np.nan_to_num(values - np.nanmean(values))
    total = float(centred @ centred)
    return float(centred[lag:] @ centred[:-lag]) / total if total else 0.0

"""Where one model stands among others, by one kind of loss."""

import math
from typing import NamedTuple

import pandas as pd

from .comparison import Comparison

_CLOSE = 0.03  # A loss further above the best matters, whether or not it is beyond chance.


class Standing(NamedTuple):
    """``place`` is "best"; "close" or "behind", where the gap could be chance; "loses", where it is
    beyond chance; or "no loss" or "too few", where there is no ranking."""

    place: str
    rival: str  # The best of the others.
    gap: float  # Its quantile loss over the rival's, less 1; or its FZ loss less the rival's.
    p_value: float  # In the model confidence set.
    ahead: list[str]
    peers: list[str]  # The others that are in the confidence set.


def standing(comparison: Comparison, ours: str, size: float, loss: str = "quantile") -> Standing:
    return standing_in(comparison.mean(loss), comparison.p_values[loss], ours, size, loss)


def standing_in(
    losses: pd.Series, p_values: pd.Series, ours: str, size: float, loss: str = "quantile"
) -> Standing:
    """From each model's mean loss, and its p-value in the model confidence set."""
    losses = losses.dropna().sort_values(kind="stable")
    others, p = losses.index.drop(ours), float(p_values[ours])
    if loss == "quantile" and not losses.min() > 0:
        return Standing("no loss", others[0], math.nan, p, [], [])
    own, rival = losses[ours], losses[others[0]]
    # The FZ loss is about the logarithm of the ES, so a difference in it is a ratio already.
    gap = float(own / rival - 1.0 if loss == "quantile" else own - rival)
    if math.isnan(p):
        place = "too few"
    elif gap <= 0:
        place = "best"
    elif p < size:
        place = "loses"
    else:
        place = "behind" if gap > _CLOSE else "close"
    ahead = list(losses.index[losses < losses[ours]])
    return Standing(place, others[0], gap, p, ahead, [key for key in others if p_values[key] >= size])

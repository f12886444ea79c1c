"""A portfolio's highs and lows, from those of its assets.

Assets reach theirs at different moments, so the true ones are unknown. The positions' swings are added
up, and then shrunk by as much as their closes have lately offset each other.
"""

import numpy as np
import pandas as pd

from ..basics.arrays import Floats
from .factors.history import History
from .valuation import Exposures, Revaluation

NO_RANGES = "A portfolio needs highs and lows for half of its gross amount, and these prices lack them."
READING = "Its highs and lows are estimated from those of the assets."
_HALF_LIFE = 60
_ENOUGH = 0.5  # The share of the gross amount whose highs and lows a day needs.


def ranges_of(past: Revaluation, exposures: Exposures, history: History) -> pd.DataFrame | None:
    """As `ReturnData.ranges`, for any amounts of the positions in ``exposures``.

    A position without a high and low counts with those that its closes imply, and so do exchange rates
    and instruments that are not linear.
    """
    table, days = exposures.table.loc[past.exposures.index], past.moves.index
    overshoots = {name: asset.overshoots for name, asset in history.assets.items()}
    if all(overshoots.get(factor) is None for factor in table["factor"]):
        return None
    up, down, sizes, known = np.zeros((4, len(days)))
    positions = zip(
        past.exposures, past.moves.to_numpy().T, table["factor"], table["slope"], strict=True
    )
    for amount, moves, factor, slope in positions:
        made = amount * moves
        up += np.maximum(made, 0.0)
        down -= np.minimum(made, 0.0)
        sizes += np.abs(made)
        if (own := overshoots.get(factor)) is not None and not np.isnan(slope):
            gains, losses = _on_days(own, days)[:: 1 if amount * slope > 0 else -1]
            up += abs(amount * slope) * np.fmax(gains, 0.0)  # NaN counts as zero.
            down += abs(amount * slope) * np.fmax(losses, 0.0)
            known += abs(amount) * ~np.isnan(gains)
    usable = (known > 0) & (known >= _ENOUGH * (1.0 - 1e-12) * past.exposures.abs().sum())
    if not usable.any():
        return None
    pnl = past.total
    net, gross = (
        values.ewm(halflife=_HALF_LIFE).mean() for values in (pnl.abs(), pd.Series(sizes, days))
    )
    shrink = (net / gross).fillna(1.0).where(usable)
    high, low = np.maximum(shrink * up, pnl), np.minimum(-shrink * down, pnl)
    return pd.DataFrame({"high": high, "low": low})


def _on_days(overshoots: pd.DataFrame, days: pd.Index) -> Floats:
    """A row for each side, with NaN where it is unknown. A closed market has no range to lack."""
    own, sides = overshoots.index, overshoots.to_numpy().T
    if own.equals(days):
        return np.asarray(sides)
    rows = own.get_indexer(days)
    found = np.where(rows < 0, 0.0, sides.take(rows, axis=1))
    found[:, : days.searchsorted(own[0])] = np.nan
    return found

"""A portfolio's highs and lows, from those of its assets.

Assets reach theirs at different moments, so the true ones are unknown. The positions' swings are added
up, and then shrunk by as much as their closes have lately offset each other.
"""

import numpy as np
import pandas as pd

from .history import History
from .revaluation import Exposures, Revaluation

NO_RANGES = "A portfolio needs highs and lows for half of its gross amount, and these prices lack them."
READING = "Its highs and lows are estimated from those of the assets."
_HALF_LIFE = 60
_ENOUGH = 0.5  # The share of the gross amount whose highs and lows a day needs.


def ranges_of(past: Revaluation, exposures: Exposures, history: History) -> pd.DataFrame | None:
    """As `ReturnData.ranges`, for any amounts of the positions in ``exposures``.

    A position without a high and low counts with those that its closes imply, and so do exchange rates.
    """
    table, days = exposures.table.loc[past.exposures.index], past.moves.index
    overshoots = {name: asset.overshoots for name, asset in history.assets.items()}
    if all(overshoots.get(factor) is None for factor in table["factor"]):
        return None
    swings, (sizes, known) = np.zeros((len(days), 2)), np.zeros((2, len(days)))
    for name, amount in past.exposures.items():
        made, slope = amount * past.moves[name].to_numpy(), table.at[name, "slope"]
        swings += np.maximum(np.column_stack([made, -made]), 0.0)
        sizes += np.abs(made)
        if (own := overshoots.get(table.at[name, "factor"])) is not None:
            # A closed market has no range to lack.
            closed = (days > own.index[0]) & ~days.isin(own.index)
            beyond = own.reindex(days).to_numpy()[:, :: 1 if amount * slope > 0 else -1]
            swings += abs(amount * slope) * np.nan_to_num(beyond)
            known += abs(amount) * (closed | ~np.isnan(beyond[:, 0]))
    usable = (known > 0) & (known >= _ENOUGH * (1.0 - 1e-12) * past.exposures.abs().sum())
    if not usable.any():
        return None
    pnl = past.total
    net, gross = (
        values.ewm(halflife=_HALF_LIFE).mean() for values in (pnl.abs(), pd.Series(sizes, days))
    )
    shrink = (net / gross).fillna(1.0).where(usable)
    high, low = np.maximum(shrink * swings[:, 0], pnl), np.minimum(-shrink * swings[:, 1], pnl)
    return pd.DataFrame({"high": high, "low": low})

"""The doubtful days in a portfolio's prices: which could move its figures, and which were left out."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..basics.notes import DOUBT, Note
from ..basics.phrases import listed, quoted
from ..market.omissions import LEFT_OUT, Omission, as_omissions
from .factors.history import History
from .factors.lookup import Factors
from .factors.notes import days_of_asset
from .valuation import Exposures

_LARGE_MOVE = 3  # Times the portfolio's mean absolute P&L.
_LARGE_SHARE = 0.05  # Of the gross amount.
_MOST_NAMED = 10


def that_could_matter(history: History, exposures: Exposures, pnl: pd.Series) -> tuple[Note, ...]:
    """The assets' suspects that are worth a second forecast, those with the most money first.

    They are those of a large position, those that made a large P&L, and likely faults in a last
    close, which may have made a large position look small.
    """
    found, usual = [], pnl.abs().mean()
    doubtful = [name for name, asset in history.assets.items() if asset.suspects]
    for name in history.sizes[doubtful].sort_values(ascending=False, kind="stable").index:
        asset, moves = history.assets[name], history.moves.factors[name]
        holders = history.holders_of([name])
        money = abs(exposures.notionals[holders] @ exposures.table.loc[holders, "slope"].fillna(1.0))
        for note in asset.suspects:
            omissions = as_omissions(note.days)
            rows = np.any([own.rows(moves.index) for own in omissions], axis=0)
            is_last = any(own.rows(asset.levels.index[-1:]).any() for own in omissions)
            if rows.any() and (
                history.sizes[name] >= _LARGE_SHARE * history.sizes.sum()
                or money * moves[rows].abs().max() > _LARGE_MOVE * usual
                or (note.serious and is_last)
            ):
                text = f"{quoted(name)}: {note}"
                found.append(Note(note.code, text, note.weight, days_of_asset(name, note), holders))
    return tuple(sorted(found, key=lambda note: -note.weight)[:_MOST_NAMED])


def on_omissions(omissions: Sequence[Omission], factors: Factors, days: pd.Index) -> list[Note]:
    """What was left out on request, and what was asked for in vain. ``days`` are the portfolio's."""
    notes = []
    if used := [own for own in omissions if own in factors.omitted]:
        text = (
            f"Left out of the prices on request: {listed([own.words for own in used], 20)}. A close "
            "that the next one undoes is bridged, and any other day loses its return."
        )
        notes.append(Note(LEFT_OUT, text, days=map(str, used)))
    period = (days[0], days[-1]) if isinstance(days, pd.DatetimeIndex) else (None, None)
    if unused := [own.words for own in omissions if own not in used and not own.is_outside(*period)]:
        text = (
            f"There is nothing to leave out on {listed(unused)}: no series of the portfolio has that "
            "close. Check the name and the day."
        )
        notes.append(Note("nothing-left-out", text, DOUBT))
    return notes

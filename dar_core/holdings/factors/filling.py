"""A young holding's missing past, made up from the older holdings' moves and its own residuals."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...basics.notes import DOUBT, Note
from ...basics.phrases import count, listed, quoted
from ...dar.series import FEWEST_RETURNS
from ...market.frequency import label
from .series import Asset, Panel

_SEED = 0
_LEAST_SHARE = 1 / 3  # Of the book, that has real prices on every day.
_ENOUGH_DAYS = 1000
_HOLIDAY = 10
_HALF_LIFE = 20
_LONGEST = 2**20
_WORST_RETURN = -0.95


def first_day(assets: Mapping[str, Asset], sizes: pd.Series) -> Any:
    """The day by which a third of the book has prices, or an earlier one if that leaves too few."""
    firsts = pd.Series({name: asset.first_day for name, asset in assets.items()}).sort_values()
    shares = sizes[firsts.index].cumsum() / sizes[firsts.index].sum()
    oldest = assets[firsts.index[0]].levels.index
    start = min(firsts[shares >= _LEAST_SHARE].iloc[0], oldest[max(len(oldest) - _ENOUGH_DAYS - 1, 0)])
    # A few days, such as a market's holiday, are not worth making up.
    soon = oldest[min(oldest.searchsorted(start) + _HOLIDAY, len(oldest) - 1)]
    return max([start, *firsts[firsts <= soon]])


def filled(assets: Mapping[str, Asset], panel: Panel) -> tuple[Panel, pd.Series]:
    """The panel without its missing past, and how many of each young series' first days are made up.

    Each is beta times the mean return of the old series, plus a residual from one of its real days,
    scaled by the square root of the ratio of that mean's volatilities on the two days.
    """
    missing = panel.days.searchsorted([asset.first_day for asset in assets.values()])
    counts = pd.Series(missing, panel.returns.columns, name="days")[missing > 0]
    if counts.empty:
        return panel, counts
    returns, traded = (table.to_numpy().copy(order="F") for table in (panel.returns, panel.traded))
    old_prices = (missing == 0) & ~np.array([asset.by_difference for asset in assets.values()])
    proxy = returns[:, old_prices if old_prices.any() else missing == 0].mean(axis=1)
    sizes = np.abs(np.append(np.abs(proxy[:FEWEST_RETURNS]).mean(), proxy))
    volatility = pd.Series(sizes).ewm(halflife=_HALF_LIFE, adjust=False).mean().to_numpy()[1:]
    scale = np.sqrt(np.maximum(volatility, 0.05 * volatility.mean() or 1.0))
    ages = _ages(missing.max())
    for i in np.flatnonzero(missing):
        gap = missing[i]
        own, theirs = returns[gap:, i], proxy[gap:] - proxy[gap:].mean()
        beta = own @ theirs / (theirs @ theirs) if theirs.any() else 0.0
        residuals = (own - own.mean() - beta * theirs) / scale[gap:]
        drawn = ages[(ages[:, :gap] < len(own)).argmax(axis=0), np.arange(gap)]
        made_up = beta * proxy[:gap] + scale[:gap] * residuals[-1 - drawn]
        returns[:gap, i], traded[:gap, i] = np.maximum(made_up, _WORST_RETURN), True
    index, columns = panel.returns.index, panel.returns.columns
    tables = [pd.DataFrame(values, index, columns, copy=False) for values in (returns, traded)]
    return panel._replace(returns=tables[0], traded=tables[1]), counts


def note(counts: pd.Series, days: pd.Index, positions: Iterable[str]) -> Note:
    """``counts`` has the most important holding first."""
    each = [f"{quoted(name)} ({count(made_up, 'day')})" for name, made_up in counts.items()]
    text = (
        f"The missing past of {listed(each)} was filled from the older holdings' moves. It rests on "
        f"later days, so the backtest up to {label(days[counts.max()])} is not out of sample."
    )
    return Note("filled-history", text, DOUBT, positions=positions)


def _ages(days: int) -> np.ndarray:
    """For each day, a falling chain of ages, of which the first below n is uniform on those below n.

    Young holdings thus draw the same real day wherever they can, and so keep their correlation.
    """
    chain = [np.full(days, _LONGEST)]
    while chain[-1].any():
        draws = np.random.default_rng([_SEED, len(chain)]).random(days)
        chain.append((draws * chain[-1]).astype(int))
    return np.array(chain)

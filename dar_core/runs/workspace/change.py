"""Why the VaR has moved: the market's part and the trades', and the positions behind each."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ...holdings.book import Portfolio
from ...holdings.effect import side_by_side
from .entry import Book, Change

_ROUNDING = 1e-9


def change_of(
    was: Book,
    now: Book,
    untraded: Portfolio,
    book: Portfolio,
    parts_of: Callable[[Portfolio], pd.Series],
) -> Change:
    """``untraded`` is yesterday's portfolio today, and ``parts_of`` gives its VaR by position."""
    before, after = was.table["part"], now.table["part"]
    if was.only_cash:
        between = before
    else:
        between = after if untraded is book and not now.only_cash else parts_of(untraded)
    trades = float(after.sum() - between.sum())
    if between is after:
        by_trades = pd.Series()
    elif was.only_cash or now.only_cash:
        by_trades = after.sub(between, fill_value=0.0)
    else:
        by_trades = _by_trades(untraded, book, after.sum(), trades)
    by_market = between.sub(before, fill_value=0.0)
    return Change(float(by_market.sum()), trades, _ranked(by_market), _ranked(by_trades))


def _by_trades(untraded: Portfolio, book: Portfolio, var: float, total: float) -> pd.Series:
    """Each trade's effect by today's covariance, halfway through the trades.

    What the model's refit makes of them beyond that is shared out by the effects' sizes.
    """
    today, held = side_by_side(untraded, book)
    was, now = held.to_numpy().T
    is_traded = ~np.isclose(was, now, rtol=_ROUNDING, atol=0)
    if not is_traded.any():  # Only the terms of some positions differ, such as a proxy or a hedge.
        changed = _changed_terms(untraded, book)
        return pd.Series(total / max(len(changed), 1), changed)
    sizes = today.size(was), today.size(now)
    slopes = (today.slopes(was) * sizes[0] ** 2 + today.slopes(now) * sizes[1] ** 2) / sum(sizes)
    effects = pd.Series((now - was) * slopes * (2 * var - total) / sum(sizes), held.index)[is_traded]
    weights = effects.abs() if effects.any() else pd.Series(1.0, effects.index)
    return effects + (total - effects.sum()) * weights / weights.sum()


def _changed_terms(untraded: Portfolio, book: Portfolio) -> pd.Index:
    assert untraded.exposures is not None and book.exposures is not None
    was, now = (own.table.drop(columns="amount") for own in (untraded.exposures, book.exposures))
    return now.index[(was.reindex(now.index) != now).any(axis=1)]


def _ranked(parts: pd.Series) -> dict[str, float]:
    """The largest first, whatever its sign."""
    return dict(
        sorted(((str(name), float(x)) for name, x in parts.items()), key=lambda it: -abs(it[1]))
    )

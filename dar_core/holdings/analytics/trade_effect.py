"""A portfolio's next forecast before and after some trades."""

from typing import NamedTuple

import pandas as pd

from ...basics.notes import DOUBT, Note
from ...risk.result import Backtest
from ..book import Portfolio
from .covariance import MEMORY, Covariance

_SMALL = 0.05  # The trades' own volatility over the portfolio's. Below it, a refit's noise can win.
_SHORTER = 0.9


class Effect(NamedTuple):
    """``before`` and ``after`` have the ``quantile`` and ``shortfall`` at each level, in money.

    ``growth`` is the marginal figure: the share by which the trades raise the risk, to the first order
    and by today's covariance. It is the better guide where they are ``small``. ``warnings`` are those
    that the trades bring.
    """

    before: pd.DataFrame
    after: pd.DataFrame
    growth: float
    small: bool
    warnings: tuple[Note, ...]

    @property
    def marginal(self) -> pd.DataFrame:
        return self.before * self.growth


def effect(book: Portfolio, run: Backtest, after: Portfolio, run_after: Backtest) -> Effect:
    today, held = side_by_side(book, after)
    was, now = held.to_numpy().T
    return Effect(
        _next(run),
        _next(run_after),
        float(today.slopes(was) @ (now - was)),
        today.size(now - was) < _SMALL * today.size(was),
        _new_warnings(book, run, after, run_after),
    )


def side_by_side(book: Portfolio, after: Portfolio) -> tuple[Covariance, pd.DataFrame]:
    """Today's covariance of all that either holds, and a row for each with its two exposures."""
    returns = after.asset_returns.iloc[-MEMORY:]
    sold = book.asset_returns[book.amounts.index.difference(after.amounts.index)]
    returns = returns.join(sold.reindex(returns.index, fill_value=0.0))
    held = pd.DataFrame({"before": book.notionals, "after": after.notionals})
    return Covariance.of(returns), held.reindex(returns.columns).fillna(0.0)


def _next(run: Backtest) -> pd.DataFrame:
    return run.forecast()[["quantile", "shortfall"]]


def _new_warnings(
    book: Portfolio, run: Backtest, after: Portfolio, run_after: Backtest
) -> tuple[Note, ...]:
    """A warning that only has other figures in it is not new, unless it names a new position."""
    known = {note.code for note in (*book.warnings, *run.next_warnings)}
    added = set(after.amounts.index.difference(book.amounts.index))
    found = [
        note
        for note in dict.fromkeys((*after.warnings, *run_after.next_warnings))
        if note.code not in known or added.intersection(note.positions)
    ]
    was, now = len(book.asset_returns), len(after.asset_returns)
    if min(was, now) < _SHORTER * max(was, now):
        text = (
            f"The history has {was:,} returns before the trades and {now:,} after them, which moves "
            "the figures too. Fill young holdings' history to compare like with like."
        )
        found.insert(0, Note("other-history", text, DOUBT))
    return tuple(found)

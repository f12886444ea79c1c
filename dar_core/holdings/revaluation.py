"""The one place where what is held meets the market's moves."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd


@dataclass(frozen=True, eq=False)
class Revaluation:
    """What some exposures make under some moves, whether those are past days or scenarios.

    ``exposures`` has the money in each position. ``moves`` has a column of simple returns for each
    position, in the same order, and a row for each day or scenario.
    """

    exposures: pd.Series
    moves: pd.DataFrame

    @cached_property
    def by_position(self) -> pd.DataFrame:
        return self.moves * self.exposures

    @property
    def total(self) -> pd.Series:
        """The sums of the rows of `by_position`, without the memory for that table."""
        return self.moves @ self.exposures


class Moves(NamedTuple):
    """The market's moves, with a row for each day or scenario.

    ``factors`` has a column for each series: a price's simple return, or a yield's change as a decimal.
    ``currencies`` has one for each foreign currency: the simple return of its worth in the base.
    """

    factors: pd.DataFrame
    currencies: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Exposures:
    """How each position answers the market. The ``table`` has a row for each, with these columns.

    amount
        Money in the base: a future's notional, and for an option its delta's worth of the underlying.
    factor, slope
        Its return in its own currency is the factor's move times the slope, which is 1 for a price and
        minus the duration for a yield. Cash has the factor "".
    currency
        That in which the return is made. It is the base where the position is hedged, and "" where
        there is no base.
    funded
        The share of the amount that is itself held in that currency: 1 for a share, 0 for a future.
    """

    table: pd.DataFrame

    def under(self, moves: Moves) -> Revaluation:
        """Each position's return in the base, times its amount."""
        table, factors = self.table, moves.factors
        rates = {code: column.to_numpy() for code, column in moves.currencies.items()}
        is_plain = rates.keys().isdisjoint(table["currency"].tolist()) and (table["slope"] == 1).all()
        if is_plain and table["factor"].tolist() == factors.columns.tolist():
            return Revaluation(table["amount"], factors.set_axis(table.index, axis=1))
        returns = np.zeros((len(factors), len(table)), order="F")
        series = dict(zip(factors.columns.tolist(), factors.to_numpy().T, strict=True))
        terms = (table[term].tolist() for term in ("factor", "slope", "currency", "funded"))
        for i, (factor, slope, currency, funded) in enumerate(zip(*terms, strict=True)):
            if factor:
                returns[:, i] = slope * series[factor]
            if currency in rates:
                returns[:, i] += (returns[:, i] + funded) * rates[currency]
        by_position = pd.DataFrame(returns, factors.index, table.index, copy=False)
        return Revaluation(table["amount"], by_position)

    def from_rates(self, moves: Moves) -> Revaluation:
        """The exchange rates' own part: what is made beyond that at still rates."""
        still = Moves(moves.factors, moves.currencies.iloc[:, :0])
        return Revaluation(self.table["amount"], self.under(moves).moves - self.under(still).moves)

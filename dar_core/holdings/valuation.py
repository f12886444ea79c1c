"""The one valuation: positions in scenarios, and the P&L of each."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..basics.arrays import Flags
from .factors.scenarios import Moves, RiskFactor, Scenarios
from .instruments import Instrument, Position
from .instruments.base import Linear
from .instruments.share import Share


@dataclass(frozen=True, eq=False)
class Revaluation:
    """What some positions make under some moves, whether those are past days or scenarios.

    ``exposures`` has the money in each position. ``moves`` has each one's P&L over that money: a column
    for each position, in the same order, and a row for each day or scenario.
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


@dataclass(frozen=True, eq=False)
class Exposures:
    """The positions that carry risk, by their keys, ready to be valued in any scenario.

    ``levels`` has today's level of each of their factors. ``base`` is "" where there is none.
    ``cash_per_size`` is the money in the base that a size of 1 in cash stands for.
    """

    positions: Mapping[str, Position]
    levels: Mapping[RiskFactor, float]
    base: str = ""
    cash_per_size: float = 1.0

    @cached_property
    def today(self) -> Scenarios:
        return Scenarios(self.levels)

    @cached_property
    def notionals(self) -> pd.Series:
        """Each position's exposure in the base, negative for a short. None is zero."""
        return self._series([held.quantity * exposure for held, _, exposure in self._units_today])

    @property
    def gross(self) -> float:
        return float(self.notionals.abs().sum())

    @cached_property
    def amounts(self) -> pd.Series:
        """Each position's delta in money. It is the exposure, except that a straddle's may be zero."""
        today = self.today
        return self._series([held.quantity * held.instrument.delta(today) for held in self._held])

    @cached_property
    def values(self) -> pd.Series:
        """What each position is worth today, and so adds to the NAV."""
        return self._series([held.quantity * value for held, value, _ in self._units_today])

    @cached_property
    def holders(self) -> dict[RiskFactor, list[str]]:
        """The positions that depend on each factor."""
        holders: dict[RiskFactor, list[str]] = {}
        for key, position in self.positions.items():
            for factor in sorted(position.instrument.factors()):
                holders.setdefault(factor, []).append(key)
        return holders

    def depending_on(self, series: Collection[str], currencies: Collection[str] = ()) -> Flags:
        """Whether each position depends on any of these."""
        keys = [
            key
            for factor, holders in self.holders.items()
            if factor.name in (currencies if factor.kind == "fx" else series)
            for key in holders
        ]
        return np.asarray(self.notionals.index.isin(keys))

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each position, with these columns.

        amount
            As in `amounts`.
        factor, slope
            Its main series, or "" for cash, and its sensitivity to that. The slope of an instrument
            that is not linear is NaN.
        currency
            That in which it makes its return. It is the base where the position is hedged.
        funded
            Its value over its exposure: 1 for a share, and 0 for a future.
        """
        terms = [self._terms(position.instrument) for position in self._held]
        table = pd.DataFrame(terms, self.amounts.index, ["factor", "slope", "currency"])
        table.insert(0, "amount", self.amounts)
        return table.assign(funded=self.values / self.notionals)

    def under(self, moves: Moves) -> Revaluation:
        """Value each position in each scenario, and take away its value today."""
        keys, series = self.notionals.index, moves.factors
        if self._plain_shares == series.columns.tolist():  # Their returns are the moves themselves.
            return Revaluation(self.notionals, series.set_axis(keys, axis=1))
        scenarios = Scenarios(self.levels, moves)
        returns = np.empty((len(series), len(keys)), order="F")
        for i, (held, value, exposure) in enumerate(self._units_today):
            if _is_plain_share(held.instrument):
                returns[:, i] = scenarios.move(*held.instrument.factors())
            else:
                returns[:, i] = (held.instrument.value(scenarios) - value) / exposure
        return Revaluation(self.notionals, pd.DataFrame(returns, series.index, keys, copy=False))

    def from_rates(self, moves: Moves) -> Revaluation:
        """The exchange rates' own part: what is made beyond that at still rates."""
        still = Moves(moves.factors, moves.currencies.iloc[:, :0])
        return Revaluation(self.notionals, self.under(moves).moves - self.under(still).moves)

    @property
    def _held(self) -> Collection[Position]:
        return self.positions.values()

    @cached_property
    def _units_today(self) -> list[tuple[Position, float, float]]:
        """Each position, with the value and the exposure of one unit of it."""
        return [
            (held, held.instrument.value(self.today).item(), held.instrument.exposure(self.today))
            for held in self._held
        ]

    @cached_property
    def _plain_shares(self) -> list[str] | None:
        """Each position's series, if all are shares in the base."""
        if not all(_is_plain_share(position.instrument) for position in self._held):
            return None
        return [factor.name for position in self._held for factor in position.instrument.factors()]

    def _terms(self, instrument: Instrument) -> tuple[str, float, str]:
        factors = sorted(instrument.factors())
        return (
            next((factor.name for factor in factors if factor.kind != "fx"), ""),
            instrument.sensitivity if isinstance(instrument, Linear) else math.nan,
            next((factor.name for factor in factors if factor.kind == "fx"), self.base),
        )

    def _series(self, figures: list[float]) -> pd.Series:
        return pd.Series(figures, pd.Index(list(self.positions), name="asset"), float, "amount")


def _is_plain_share(instrument: Instrument) -> bool:
    """Whether its return is just its factor's move."""
    if type(instrument) is not Share or instrument.factor is None:
        return False
    return instrument.sensitivity == 1 and instrument.currency is None

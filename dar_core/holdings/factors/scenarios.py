"""Risk factors, and the scenarios in which instruments are valued.

The past days, a crisis, a typed shock and yesterday's result are all scenarios.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from ...basics.arrays import Floats

FactorKind: TypeAlias = Literal["price", "fx", "rate", "spread", "volatility"]

BY_DIFFERENCE: tuple[FactorKind, ...] = ("rate", "spread")
"""These are decimals, and move by a difference. The other kinds move by a ratio."""


class RiskFactor(NamedTuple):
    """Something in the market on which an instrument's value depends.

    Attributes
    ----------
    kind
        It says how the factor moves, and in what unit. See `BY_DIFFERENCE`.
    name
        That of its series among the prices. For "fx" it is a currency's code, and the factor is the
        worth of one unit of that currency in the base.
    """

    kind: FactorKind
    name: str


class Moves(NamedTuple):
    """The market's moves, with a row for each day or scenario.

    ``factors`` has a column for each series: a simple return, or for a rate its change as a decimal.
    ``currencies`` has one for each foreign currency: the simple return of its worth in the base.
    """

    factors: pd.DataFrame
    currencies: pd.DataFrame


class Scenarios:
    """Today's level of each risk factor, and its move in each scenario.

    Each method gives an array with one value for each scenario. Without ``moves`` there is one
    scenario, in which nothing moves: today. A factor of None, such as the currency of a position that
    is held in the base, never moves.
    """

    def __init__(self, levels: Mapping[RiskFactor, float], moves: Moves | None = None) -> None:
        self.levels, self._moves = levels, moves
        self._still = np.zeros(1 if moves is None else len(moves.factors))

    def move(self, factor: RiskFactor | None) -> Floats:
        """The factor's simple return or, for a rate or a spread, its change as a decimal."""
        if factor is None or self._moves is None:
            return self._still
        if factor.kind == "fx":
            return self._currencies.get(factor.name, self._still)
        return self._series[factor.name]

    def growth(self, factor: RiskFactor | None) -> Floats:
        """The level of a factor that moves by a ratio, over its level today."""
        return 1.0 + self.move(factor)

    def level(self, factor: RiskFactor) -> Floats:
        """A price as its series quotes it, a rate as a decimal, or a currency's worth in the base."""
        if factor.kind in BY_DIFFERENCE:
            return self.levels[factor] + self.move(factor)
        return self.levels[factor] * self.growth(factor)

    @cached_property
    def _series(self) -> dict[str, Floats]:
        return _by_column(self._moves.factors) if self._moves else {}

    @cached_property
    def _currencies(self) -> dict[str, Floats]:
        return _by_column(self._moves.currencies) if self._moves else {}


def _by_column(table: pd.DataFrame) -> dict[str, Floats]:
    return dict(zip(table.columns.tolist(), table.to_numpy().T, strict=True))

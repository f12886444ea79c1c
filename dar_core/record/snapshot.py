"""What a fund held at a close, and the form in which the record stores that."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from ..basics.arrays import Floats
from ..holdings.factors.scenarios import RiskFactor, Scenarios
from ..holdings.instruments import NetHolding, Position
from ..holdings.instruments.base import Linear
from ..holdings.instruments.market_today import MarketToday
from ..holdings.valuation import Exposures

# The stored name of each of the table's columns, and its name in the code.
_COLUMNS = {
    "amount": "amount",
    "factor": "factor",
    "slope": "slope",
    "currency": "currency",
    "funded": "funded",
    "part": "component_var",
}


class Snapshot(NamedTuple):
    """All that the next day needs to know of a fund's close.

    Attributes
    ----------
    spec
        The JSON of the Spec that was run.
    table
        `Exposures.table`, with each position's ``component_var``. It is empty if only cash was held.
    factor_closes, currency_closes
        The last day on which each series and each currency had a price.
    prices
        Each series' price on that day.
    """

    spec: str
    table: pd.DataFrame
    factor_closes: Mapping[str, str]
    currency_closes: Mapping[str, str]
    prices: Mapping[str, float]

    @property
    def only_cash(self) -> bool:
        return self.table.empty

    def exposures(self) -> Exposures:
        """The positions as they were recorded, to be valued under later moves."""
        positions = {}
        terms = self.table[["amount", "factor", "slope", "currency", "funded"]]
        for key, amount, series, slope, code, funded in terms.itertuples():
            factor = RiskFactor("price" if slope == 1 else "rate", series) if series else None
            currency = RiskFactor("fx", code) if code in self.currency_closes else None
            positions[key] = Position(_Recorded(1.0, factor, slope, currency, funded), amount)
        return Exposures(positions, levels={})

    def stored(self) -> dict[str, Any]:
        columns = {stored: self.table[name].tolist() for stored, name in _COLUMNS.items()}
        return {
            "spec": self.spec,
            "exposures": {"asset": self.table.index.tolist(), **columns},
            "factor_closes": self.factor_closes,
            "currency_closes": self.currency_closes,
            "prices": self.prices,
        }

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "Snapshot":
        table = pd.DataFrame(stored["exposures"]).set_index("asset").rename(columns=_COLUMNS)
        return cls(
            stored["spec"], table, stored["factor_closes"], stored["currency_closes"], stored["prices"]
        )


@dataclass(frozen=True)
class _Recorded(Linear):
    """One unit of money in any linear instrument, of which the share ``funded`` is an asset."""

    funded: float

    def value(self, scenarios: Scenarios) -> Floats:
        return (self.funded + self.profit(scenarios)) * scenarios.growth(self.currency)

    @classmethod
    def position(cls, holding: NetHolding, market: MarketToday) -> None:
        """No sheet holds one."""

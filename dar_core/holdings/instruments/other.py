"""A forward, a swap or any other derivative that has no class of its own."""

import math
from dataclasses import dataclass

from ...basics.arrays import Floats
from ...basics.notes import REMARK
from ...basics.phrases import quoted
from ..factors.scenarios import Scenarios
from ..holding import Holding
from .base import Caveat, LeftOut, Linear, NetHolding, Position
from .market_today import MarketToday
from .quotes import main_unit

_AT_NOTIONAL = (
    "Forwards and swaps count at their notional, and add only their market value to the NAV: {}."
)
_IN_UNITS = Caveat(
    "size-assumed",
    "Check the size of {}. Its notional was taken as its quantity times its Price and any Multiplier. "
    "If that is not so, give amounts.",
)


@dataclass(frozen=True)
class OtherDerivative(Linear):
    """Its ``amount`` is the notional, which moves with its Proxy. Its ``market_value`` is its worth."""

    kind = "other"
    moves_as_stand_in = True

    market_value: float

    def value(self, scenarios: Scenarios) -> Floats:
        return (self.market_value + self.profit(scenarios)) * scenarios.growth(self.currency)

    @classmethod
    def position(cls, holding: NetHolding, market: MarketToday) -> Position | None:
        row = holding.row
        if holding.stand_in and row.notional == 0 and holding.gross:  # Its rows cancel.
            return None
        if not holding.stand_in or not row.notional:
            raise LeftOut(
                "no-proxy",
                "A row of the Kind other is taken for a forward or a swap, which needs a Proxy and a "
                "Notional. If it is an asset, give it the Kind security.",
            )
        stand_in = market.stand_in(holding)
        code = main_unit(row.currency or stand_in.currency)[0]
        rate, currency = market.exchange_rate(holding, code)
        parts = main_unit(row.currency or stand_in.currency)[1]
        price = (row.price or math.nan) / parts * (row.multiplier or 1.0) * rate
        if market.in_units and math.isnan(price):
            raise LeftOut("no-unit-price", "Its quantity needs a Price. Or give amounts.")
        notional = market.per_size(price) * row.notional / row.size
        market_value = market.worth if _is_market_value(row) else 0.0
        derivative = cls(notional, stand_in.factor, stand_in.sensitivity, currency, market_value)
        detail = f"{quoted(holding.key)} as {row.size * notional:,.0f} of {quoted(holding.stand_in)}"
        caveats = (Caveat("as-derivative", _AT_NOTIONAL, REMARK, detail), *stand_in.caveats)
        caveats += (_IN_UNITS,) if market.in_units else ()
        return Position(derivative, row.size, code, price, caveats=caveats)

    @classmethod
    def value_by_sheet(cls, holding: NetHolding, market: MarketToday) -> float:
        return super().value_by_sheet(holding, market) if _is_market_value(holding.row) else 0.0


def _is_market_value(row: Holding) -> bool:
    """Whether the row's size is that, and not its notional."""
    return row.notional != row.size

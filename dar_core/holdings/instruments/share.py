"""A share, a fund or any other asset that is held outright, and moves with one series."""

import math
from dataclasses import dataclass

from ...basics.arrays import Floats
from ...basics.errors import DataError
from ...basics.notes import REMARK
from ...basics.phrases import quoted
from ...market.symbols import currency_of
from ..factors.scenarios import RiskFactor, Scenarios
from ..factors.series import Asset
from ..holding import Holding
from .base import Caveat, LeftOut, Linear, NetHolding, Position
from .contracts import known_currency
from .market_today import MarketToday
from .quotes import main_unit, quote, sheet_price

_BY_PROXY = "Proxies stand for some positions: {}. Each position's own risk beyond that is left out."
_BY_DURATION = (
    "Bonds move by their duration times a yield's change: {}. Their interest, their convexity and any "
    "spread over that yield are left out."
)
AS_UNITS = Caveat(
    "size-assumed",
    "Check the size of {}. Its quantity was taken as a number of units, as of a fund. If it is a face "
    "value, that is 100 times too much: give it the Kind bond and no Symbol.",
)


@dataclass(frozen=True)
class Share(Linear):
    """Its whole amount is an asset, and so is exposed to its currency."""

    kind = "security"
    is_derivative = False
    moves_as_stand_in = True

    def value(self, scenarios: Scenarios) -> Floats:
        return (self.amount + self.profit(scenarios)) * scenarios.growth(self.currency)

    @classmethod
    def position(cls, holding: NetHolding, market: MarketToday) -> Position | None:
        if not holding.gross:
            return None
        if not holding.row.proxy and (own := market.own_prices(holding)):
            return cls.at_own_prices(holding, market, own)
        if not holding.stand_in:
            raise cls.without_prices(holding, market)
        return cls.by_stand_in(holding, market)

    @classmethod
    def at_own_prices(cls, holding: NetHolding, market: MarketToday, own: Asset) -> Position:
        last, name = quote(own, holding.row), str(holding.own)
        if market.in_units and not own.priced:
            raise DataError(
                f"A quantity needs a price, and {quoted(name)} came as returns. Give amounts."
            )
        code = last.currency or (known_currency(name) if market.money.base else "")
        rate, currency = market.exchange_rate(holding, code)
        price = last.last / last.parts * rate
        share = cls(market.per_size(price), RiskFactor("price", name), 1.0, currency)
        return Position(share, holding.row.size, code, price, last)

    @classmethod
    def by_stand_in(cls, holding: NetHolding, market: MarketToday) -> Position:
        """It keeps its own currency and its own price, where it has them."""
        row, own, stand_in = holding.row, market.own_prices(holding), market.stand_in(holding)
        own_code = (own and own.currency) or row.currency or currency_of(row.symbol or "")
        code = main_unit(own_code or stand_in.currency)[0]
        rate, currency = market.exchange_rate(holding, code)
        price, caveats = cls.unit_price(holding, market)
        share = cls(market.per_size(price * rate), stand_in.factor, stand_in.sensitivity, currency)
        key, series = quoted(holding.key), quoted(stand_in.factor.name)
        if holding.by_duration:
            detail = f"{key} with {series}, read in {stand_in.asset.unit}"
            caveats += (Caveat("as-bond", _BY_DURATION, REMARK, detail), *stand_in.caveats)
        else:
            detail = f"{key} as {row.size * share.amount:,.0f} of {series}"
            caveats += (Caveat("as-proxy", _BY_PROXY, REMARK, detail),)
            if code and market.money.base and not own_code:
                text = (
                    f"The currency of {{}} was taken to be its Proxy's, {code}. If not, add a Currency "
                    "column."
                )
                caveats += (Caveat("currency-of-proxy", text),)
        return Position(share, row.size, code, price * rate, None, True, caveats)

    @classmethod
    def unit_price(cls, holding: NetHolding, market: MarketToday) -> tuple[float, tuple[Caveat, ...]]:
        """The price of one unit in its own currency, for a position that another series stands for."""
        if price := cls.price_in_sheet(holding.row):
            return price, (AS_UNITS,) if market.in_units and holding.by_duration else ()
        if (own := market.own_prices(holding)) and own.priced:
            last = quote(own, holding.row)
            return last.last / last.parts, ()
        if market.in_units:
            text = "Its quantity needs the columns Price and Currency. Or give amounts."
            raise LeftOut("no-unit-price", text)
        return math.nan, ()

    @classmethod
    def price_in_sheet(cls, row: Holding) -> float | None:
        return sheet_price(row)

    @classmethod
    def without_prices(cls, holding: NetHolding, market: MarketToday) -> LeftOut:
        """Why a holding with no prices of its own and no stand-in is left out."""
        if lack := market.factors.lacking.get(holding.own or ""):
            return LeftOut(lack.code, lack.text)
        text = "It has no prices that can be looked up: name a similar asset in a Proxy column."
        return LeftOut("no-proxy", text)

    @classmethod
    def exposure_by_sheet(cls, holding: NetHolding, market: MarketToday) -> float | None:
        money = abs(cls.value_by_sheet(holding, market))
        return money if money > 0 else None

    @classmethod
    def value_by_sheet(cls, holding: NetHolding, market: MarketToday) -> float:
        row = holding.row
        if not row.size or not market.in_units:
            return row.size * market.worth
        code = row.currency or currency_of(row.symbol or "")
        return row.size * market.in_base(cls.price_in_sheet(row), code)

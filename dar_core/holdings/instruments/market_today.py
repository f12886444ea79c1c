"""What an instrument may ask of the market while it turns a sheet's rows into a position."""

import math
from typing import NamedTuple

from ...basics.phrases import quoted
from ...market.symbols import currency_of
from ..factors.currencies import Converter
from ..factors.labels import proxy_symbol
from ..factors.lookup import TYPE_IN_DOUBT, Factors
from ..factors.scenarios import RiskFactor
from ..factors.series import Asset
from ..factors.types import DECIMALS, PRICE, UNCONFIRMED, names_a_yield
from .base import Caveat, LeftOut, NetHolding
from .contracts import known_currency
from .quotes import main_unit


class StandIn(NamedTuple):
    """The series that moves a position in place of its own prices, as in `Linear`."""

    factor: RiskFactor
    sensitivity: float
    asset: Asset
    caveats: tuple[Caveat, ...] = ()

    @property
    def currency(self) -> str:
        """That of the series, where its source or its name shows it, or else ""."""
        name = self.factor.name
        return self.asset.currency or known_currency(name) or currency_of(proxy_symbol(name)) or ""


class MarketToday:
    """The series that were found, the last exchange rates, and what a size stands for.

    Attributes
    ----------
    in_units
        Whether the sizes are quantities.
    worth
        If they are not, the money in the base that a size of 1 stands for.
    """

    def __init__(self, factors: Factors, money: Converter, measure: str, worth: float) -> None:
        self.factors, self.money, self.worth = factors, money, worth
        self.in_units = measure == "quantity"

    def per_size(self, unit_price: float) -> float:
        """The money in a size of 1, of something whose unit has this price in the base."""
        return unit_price if self.in_units else self.worth

    def level(self, factor: RiskFactor) -> float:
        """Today's, as in `Scenarios.level`. It raises `LeftOut` where the factor cannot be had."""
        if factor.kind == "fx":
            if (rate := self.money.last(factor.name)) is None:
                raise self._no_rates(factor.name)
            return rate
        if (asset := self.factors.assets.get(factor.name)) is None or asset.kind != factor.kind:
            lack = self.factors.lacking.get(factor.name, f"No such {factor.kind} was looked for.")
            raise LeftOut("no-prices", f"It needs {quoted(factor.name)}. {lack}")
        return asset.last_level

    def own_prices(self, holding: NetHolding) -> Asset | None:
        return self.factors.assets.get(holding.own or "")

    def stand_in(self, holding: NetHolding, need: str = "It needs") -> StandIn:
        """The holding's stand-in. ``need`` begins the message if that series cannot be had."""
        name, row = holding.stand_in, holding.row
        if not name:
            raise LeftOut("no-proxy", "It needs a series to move with: name one in a Proxy column.")
        if (asset := self.factors.assets.get(name)) is None:
            lack = self.factors.lacking[name]
            if lack.code in TYPE_IN_DOUBT:
                raise LeftOut(lack.code, f"Its Proxy {lack}")
            raise LeftOut(lack.code, f"{need} {quoted(name)}, or another Proxy. {lack}")
        factor = RiskFactor(asset.kind, name)
        if holding.by_duration:
            if asset.kind != "rate":
                text = f"Its Proxy {quoted(name)} is held as a price: leave out its Duration."
                raise LeftOut("proxy-is-a-price", text)
            return StandIn(
                factor, -float(row.duration or 0), asset, (*_on_type(holding), *self._on_unit(name))
            )
        if asset.kind == "rate" or (
            row.proxy_type != PRICE and (row.proxy_type or names_a_yield(name))
        ):
            raise LeftOut(
                "no-duration", f"Its Proxy {quoted(name)} is a yield, so it needs a Duration."
            )
        return StandIn(factor, 1.0, asset)

    def exchange_rate(self, holding: NetHolding, code: str) -> tuple[float, RiskFactor | None]:
        """Today's worth of a currency in the base, and its risk factor unless the holding is hedged.

        The worth is NaN where a hedged amount has no rate, since it needs none.
        """
        is_exposed = self.money.is_foreign(code) and not holding.row.hedged
        if (rate := self.money.last(code)) is not None:
            return rate, RiskFactor("fx", code) if is_exposed else None
        if not is_exposed and not self.in_units:
            return math.nan, None
        raise self._no_rates(code)

    def _no_rates(self, code: str) -> LeftOut:
        return LeftOut(
            "no-exchange-rate",
            f"There are no exchange rates for {quoted(code)} against {self.money.base} on these days. "
            "Check its Currency, or give a file of rates.",
        )

    def in_base(self, price: float | None, code: str | None) -> float:
        """A price in this currency's main unit at today's rate, or NaN where either is missing."""
        return price * (self.money.last(main_unit(code)[0]) or math.nan) if price else math.nan

    def _on_unit(self, name: str) -> tuple[Caveat, ...]:
        if name not in self.factors.unit_assumed:
            return ()
        text = (
            f"The yield {quoted(name)} moves too little to be in percent, so it was read in {DECIMALS} "
            f"for {{}}. To confirm that, write “yield in {DECIMALS}” in a Proxy type column."
        )
        return (Caveat("yield-unit-assumed", text),)


def _on_type(holding: NetHolding) -> tuple[Caveat, ...]:
    if holding.row.proxy_type != UNCONFIRMED:
        return ()
    text = (
        f"{quoted(holding.stand_in)} is taken for a yield for {{}}, as an earlier release took it. "
        "If it is a fund's price, the bond moves the wrong way. Write “yield” or “price” in a Proxy "
        "type column."
    )
    return (Caveat("yield-assumed", text),)

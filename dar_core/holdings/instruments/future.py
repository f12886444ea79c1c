"""A future, which counts at its notional and is worth nothing at the close."""

import math
from dataclasses import dataclass

from ...basics.arrays import Floats
from ...basics.notes import REMARK
from ...basics.phrases import quoted
from ...market.symbols import currency_of
from ..factors.labels import proxy_symbol
from ..factors.scenarios import RiskFactor, Scenarios
from ..factors.series import Asset
from ..holding import Holding
from .base import Caveat, LeftOut, Linear, NetHolding, Position
from .contracts import Contract, contract_named, contract_of, root_of
from .market_today import MarketToday
from .quotes import main_unit
from .share import Share

_FAR = 1.5  # Times the underlying's highest or lowest recent price.
_RECENT = 250
_AT_NOTIONAL = "Futures count at their notional: {}. The basis and the roll are not modelled."
_TOO_SMALL = Caveat(
    "size-assumed",
    "Check the size of {}. That is far less than one contract, so it may be a margin or a profit.",
)
_OTHER_CURRENCY = Caveat(
    "underlying-assumed",
    "The Currency of {} is not that of the contract that we know by this code, so it may be another. "
    "Give its Price, so that the series can be checked.",
)
_ROOT_AS_SERIES = Caveat(
    "underlying-assumed",
    "The underlying of {} is named by the contract's own code, which may be a share's ticker too. Give "
    "its Price, so that the series can be checked.",
)


@dataclass(frozen=True)
class Future(Linear):
    """Its ``amount`` is the notional. Only its profit is exposed to its currency."""

    kind = "future"
    moves_as_stand_in = True

    def value(self, scenarios: Scenarios) -> Floats:
        return self.profit(scenarios) * scenarios.growth(self.currency)

    @classmethod
    def stand_in(cls, row: Holding, base: str | None) -> str | None:
        if row.asset:  # It has prices of its own.
            return None
        contract = contract_of(row)
        if contract and (not row.proxy or contract_named(row.proxy)):
            return contract.underlying
        return row.proxy

    @classmethod
    def position(cls, holding: NetHolding, market: MarketToday) -> Position | None:
        if holding.own:
            return cls._at_own_prices(holding, market)
        row, contract = holding.row, contract_of(holding.row)
        if not holding.stand_in:
            raise LeftOut(
                "unknown-contract",
                "Futures need an underlying, and this contract is not known by its code, its exchange "
                "and its sector: name it in a Proxy column.",
            )
        stand_in = market.stand_in(holding, "Futures need their underlying, here")
        chosen = row.currency if holding.stand_in == row.proxy else None
        code = main_unit(
            (contract and contract.currency) or chosen or stand_in.currency or row.currency
        )[0]
        rate, currency = market.exchange_rate(holding, code)
        if not holding.gross:
            raise LeftOut(
                "no-notional", "Futures count at their notional, which needs a Notional column."
            )
        notional = _price(holding, contract, stand_in.asset) * _multiplier(row, contract) * rate
        if market.in_units and math.isnan(notional):
            raise _no_multiplier()
        per_size = notional if market.in_units else _worth(holding, market)
        caveats = [_at_notional(holding, per_size, stand_in.factor.name), *stand_in.caveats]
        if not market.in_units and holding.gross * per_size < 0.1 * notional * (row.contract_size or 1):
            caveats.append(_TOO_SMALL)
        if _is_on_its_root(holding) and not row.price:
            caveats.append(_ROOT_AS_SERIES)
        if (
            contract
            and not row.price
            and row.currency not in (None, contract.currency, market.money.base)
        ):
            caveats.append(_OTHER_CURRENCY)
        future = cls(per_size, stand_in.factor, stand_in.sensitivity, currency)
        return Position(future, row.size, code, notional, caveats=tuple(caveats))

    @classmethod
    def _at_own_prices(cls, holding: NetHolding, market: MarketToday) -> Position:
        """For a symbol such as ZN=F, under which Yahoo has the contract's own prices."""
        if (own := market.own_prices(holding)) is None:
            raise Share.without_prices(holding, market)
        row, name = holding.row, str(holding.own)
        one_unit = Share.at_own_prices(holding, market, own)
        notional = one_unit.unit_price * _multiplier(row, contract_of(row))
        if market.in_units and math.isnan(notional):
            raise _no_multiplier()
        currency = market.exchange_rate(holding, one_unit.currency)[1]
        future = cls(market.per_size(notional), RiskFactor("price", name), 1.0, currency)
        caveats = (_at_notional(holding, future.amount, name),)
        return one_unit._replace(instrument=future, unit_price=notional, caveats=caveats)

    @classmethod
    def exposure_by_sheet(cls, holding: NetHolding, market: MarketToday) -> float | None:
        row, contract = holding.row, contract_of(holding.row)
        if market.in_units:
            price = contract.in_main_unit(row.price) if contract and row.price else row.price
            code = contract.currency if contract else row.currency
            per_size = market.in_base(price, code) * _multiplier(row, contract)
        else:
            per_size = market.in_base(1.0, row.size_currency) if row.size_currency else market.worth
        return money if (money := holding.gross * per_size) > 0 else None

    @classmethod
    def value_by_sheet(cls, holding: NetHolding, market: MarketToday) -> float:
        return 0.0


def _at_notional(holding: NetHolding, per_size: float, series: str) -> Caveat:
    detail = f"{quoted(holding.key)} as {holding.row.size * per_size:,.0f} of {quoted(series)}"
    return Caveat("as-future", _AT_NOTIONAL, REMARK, detail)


def _no_multiplier() -> LeftOut:
    return LeftOut("no-multiplier", "A number of futures needs the columns Multiplier and Price.")


def _worth(holding: NetHolding, market: MarketToday) -> float:
    """The money in the base that a notional of 1 stands for."""
    if not (code := holding.row.size_currency):
        return market.worth
    if math.isnan(rate := market.exchange_rate(holding, code)[0]):
        raise LeftOut("no-exchange-rate", f"Its notional is in {quoted(code)}. Give a file of rates.")
    return rate


def _multiplier(row: Holding, contract: Contract | None) -> float:
    """The money that a size of 1 makes when the price rises by one unit of its currency, or NaN."""
    if not row.multiplier:
        return contract.multiplier if contract else math.nan
    of_one_contract = row.contract_size or row.multiplier
    is_per_cent = contract and contract.cents and 100 * of_one_contract == contract.multiplier
    return row.multiplier * (100 if is_per_cent else 1)


def _is_on_its_root(holding: NetHolding) -> bool:
    """Brokers give a contract's own code as its Underlying, and KC is both coffee and a share."""
    return str(holding.stand_in).upper() == root_of(holding.row.name)


def _price(holding: NetHolding, contract: Contract | None, underlying: Asset) -> float:
    """The future's price in its currency's main unit: the underlying's last, or else the sheet's."""
    row, name = holding.row, str(holding.stand_in)
    parts = main_unit(underlying.currency or currency_of(name))[1]
    is_its_own = not contract or proxy_symbol(name) == contract.underlying
    last = underlying.last_level if underlying.priced and is_its_own else math.nan
    if not row.price:
        return last / parts
    stated = contract.in_main_unit(row.price) if contract else row.price
    as_quoted = stated * parts if contract and contract.cents else stated
    recent = underlying.levels.iloc[-_RECENT:]
    if recent.min() / _FAR < as_quoted < recent.max() * _FAR:
        return (as_quoted if math.isnan(last) else last) / parts
    if not math.isnan(last) and (name != row.proxy or _is_on_its_root(holding)):
        raise LeftOut(
            "other-contract",
            f"Its price is far from that of {quoted(name)}, so it may be another contract. Name its "
            "underlying in a Proxy column.",
        )
    return stated

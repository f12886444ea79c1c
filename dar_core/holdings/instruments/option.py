"""An option, which counts as its delta's worth of the underlying."""

import math
import re
from dataclasses import dataclass

from ...basics.arrays import Floats
from ...basics.notes import DOUBT, Note
from ...basics.phrases import quoted
from ..factors.labels import proxy_symbol
from ..factors.scenarios import Scenarios
from ..holding import Holding
from .base import Caveat, LeftOut, Linear, NetHolding, Position
from .contracts import Contract, contract_named
from .market_today import MarketToday, StandIn
from .quotes import main_unit, quote

_SHARES_IN_AN_OPTION = 100
_DEEP_PUT = -0.5  # A delta. Only such an option can be worth more than its underlying.
_CODE = re.compile(r"[-.]?([A-Z]{1,5}) *\d{6}[CP]\d+(\.\d+)?")
_PUT = re.compile(r"\bPUTS?\b|\d ?PE?$|\d{6}P\d| P ?\d")
_CALL = re.compile(r"\bCALLS?\b|\d ?CE?$|\d{6}C\d| C ?\d")
_RIGHT = re.compile(r"(PUT|CALL)S?( OPTIONS?)?")
_RIGHT_HEADER = re.compile(r"PUT|CALL|RIGHT|TYPE|^(P\W?C|C\W?P)$")
_BY_DELTA = (
    "Options count as their delta's worth of the underlying: {}. Their curvature and their volatility "
    "are left out, so a large move can cost far more, above all on a sold option."
)
_AS_UNDERLYING = Caveat(
    "size-assumed",
    "Check the size of {}. Its amount was taken as the worth of the underlying that it covers. If it "
    "is the premium, that is far too little: add the option's Price.",
)
_USUAL_SIZE = Caveat(
    "size-assumed",
    f"Check the size of {{}}. Each was taken to cover {_SHARES_IN_AN_OPTION} units. If not, add a "
    "Multiplier column.",
)


@dataclass(frozen=True)
class Option(Linear):
    """Its ``amount`` is its delta times the ``notional``: the worth of the underlying that it covers.

    Both are in the base, as is the ``premium``, which is 0 where the sheet does not give it.
    """

    kind = "option"
    in_stress = Note(
        "stress-options",
        "Options count at today's delta. In moves this large, a sold option loses far more.",
        DOUBT,
    )

    notional: float
    premium: float

    def value(self, scenarios: Scenarios) -> Floats:
        return (self.premium + self.profit(scenarios)) * scenarios.growth(self.currency)

    def exposure_beyond_model(self) -> float:
        return self.notional

    @classmethod
    def stand_in(cls, row: Holding, base: str | None) -> str | None:
        if row.delta is None:
            return None
        if future := _future_behind(row):
            return future.underlying
        code = _CODE.fullmatch(row.name)
        return row.proxy or (code[1] if code else None)

    @classmethod
    def takes_duration(cls, holding: NetHolding) -> bool:
        return False

    @classmethod
    def position(cls, holding: NetHolding, market: MarketToday) -> Position | None:
        row, future = holding.row, _future_behind(holding.row)
        if not holding.stand_in:
            raise LeftOut("no-delta", "Options need the columns Delta and Underlying.")
        underlying = market.stand_in(holding)
        code = main_unit((future and future.currency) or underlying.currency or row.currency)[0]
        rate, currency = market.exchange_rate(holding, code)
        delta, caveats = _checked_delta(holding), list[Caveat]()
        if not market.in_units and not row.price:
            notional, covered = market.worth, math.nan
            premium = market.worth if _is_premium(row) else 0.0
            if row.notional:
                notional *= row.notional / row.size
            else:
                caveats.append(_AS_UNDERLYING)
        else:
            spot, price = _spot_and_price(holding, underlying)
            multiplier = row.multiplier or (future and future.multiplier) or math.nan
            if market.in_units and math.isnan(multiplier):
                if code not in ("USD", ""):
                    raise LeftOut("no-multiplier", "A number of options needs a Multiplier column.")
                multiplier = _SHARES_IN_AN_OPTION
                caveats.append(_USUAL_SIZE)
            covered = spot * rate * multiplier
            notional = covered if market.in_units else market.worth * spot / price
            premium = notional * price / spot
        option = cls(delta * notional, underlying.factor, 1.0, currency, notional, premium)
        detail = (
            f"{quoted(holding.key)} as {row.size * option.amount:,.0f} of {quoted(holding.stand_in)}"
        )
        caveats.append(Caveat("as-option", _BY_DELTA, DOUBT, detail))
        return Position(option, row.size, code, delta * covered, caveats=tuple(caveats))

    @classmethod
    def exposure_by_sheet(cls, holding: NetHolding, market: MarketToday) -> float | None:
        if holding.row.delta is None or _is_premium(holding.row) or market.in_units:
            return super().exposure_by_sheet(holding, market)
        return holding.gross * market.worth or None  # Its size is the worth of what it covers.

    @classmethod
    def value_by_sheet(cls, holding: NetHolding, market: MarketToday) -> float:
        return super().value_by_sheet(holding, market) if _is_premium(holding.row) else 0.0


def _is_premium(row: Holding) -> bool:
    """Whether a size in money is the premium, and not the worth of what the option covers."""
    return bool(row.price) or row.notional not in (None, row.size)


def _future_behind(row: Holding) -> Contract | None:
    """The known future on which the option is written. A root may be a share's ticker too, as CL is."""
    if not row.proxy:
        return None
    bare = contract_named(row.proxy)
    is_future = bare and row.multiplier == bare.multiplier != _SHARES_IN_AN_OPTION
    return bare if is_future or row.proxy.endswith("=F") else contract_named(row.proxy, dated=True)


def _checked_delta(holding: NetHolding) -> float:
    row = holding.row
    delta, name, rights = float(row.delta or 0), row.name.upper(), _rights(row)
    is_put = bool(_PUT.search(name)) or "P" in rights
    is_call = bool(_CALL.search(name)) or "C" in rights
    if abs(delta) > 1 or (is_put != is_call and delta and is_put == (delta > 0)):
        text = "Its Delta must be that of one long option: 0 to 1 for a call, -1 to 0 for a put."
        raise LeftOut("wrong-delta", text)
    if not holding.gross:
        text = "Its size is zero, which does not say how many are held. Give its Quantity."
        raise LeftOut("no-size", text)
    if not delta:
        raise LeftOut(
            "zero-delta", "Its Delta is zero, so all its risk is of a kind that is not modelled."
        )
    return delta


def _rights(row: Holding) -> set[str]:
    """P or C, where another column of the sheet says that an option is a put or a call."""
    cells = [(header.upper(), text.strip().upper()) for header, text in row.details]
    return {
        text[0]
        for header, text in cells
        if _RIGHT.fullmatch(text) or (text in ("P", "C") and _RIGHT_HEADER.search(header))
    }


def _spot_and_price(holding: NetHolding, underlying: StandIn) -> tuple[float, float]:
    """The prices of the underlying and of the option on one unit of it, in the main unit."""
    row, name = holding.row, underlying.factor.name
    if not underlying.asset.priced:
        raise LeftOut("no-unit-price", f"It needs the price of {quoted(name)}, which came as returns.")
    last = quote(underlying.asset, Holding(name, proxy_symbol(name), "security", 1.0))
    spot, price = last.last / last.parts, (row.price or 0.0) / main_unit(row.currency)[1]
    if price > spot and (row.delta or 0) > _DEEP_PUT:
        raise LeftOut(
            "premium-above-underlying",
            f"Its Price is above that of {quoted(name)}. Give it for one unit of the underlying, and "
            "for pence write GBp as its Currency.",
        )
    return spot, price

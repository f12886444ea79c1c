"""A bond, which moves by its duration times a yield's change, or with a price as a share does."""

import re
from dataclasses import dataclass, replace

from ...basics.phrases import quoted
from ...market.symbols import ISIN
from ..factors.series import Asset
from ..holding import Holding
from .base import Caveat, LeftOut, NetHolding, Position
from .market_today import MarketToday
from .share import AS_UNITS, Share

# The Treasury yield for a dollar bond whose duration is under so many years.
_TREASURIES = ((1.0, "^IRX"), (6.0, "^FVX"), (12.0, "^TNX"), (float("inf"), "^TYX"))
_TICKER = re.compile(r"[A-Za-z]{1,5}([-./][A-Za-z]{1,3})?")
_TERM_OF_AN_ISSUE = re.compile(r"(?i)maturity|coupon|fälligkeit|kupon|échéance")
_WILDEST_BONDS = 0.008  # A mean absolute daily return. A fund of 20-year Treasuries has about 0.007.
_AS_FACE_VALUE = Caveat(
    "size-assumed",
    "Check the size of {}. Its quantity was taken as the face value, and its price as a percentage of "
    "that.",
)


@dataclass(frozen=True)
class Bond(Share):
    """A single issue's quantity is its face value. A fund of bonds has units, as any fund has."""

    kind = "bond"

    @classmethod
    def has_own_prices(cls, row: Holding) -> bool:
        """An issue may be listed under its issuer's ticker, whose prices are a share's."""
        has_terms = any(
            _TERM_OF_AN_ISSUE.search(header) and text.strip() for header, text in row.details
        )
        return not (has_terms and not row.symbol and _TICKER.fullmatch(row.name))

    @classmethod
    def stand_in(cls, row: Holding, base: str | None) -> str | None:
        if row.proxy or not row.duration or (row.currency or base) != "USD":
            return row.proxy
        return next(symbol for longest, symbol in _TREASURIES if abs(row.duration) < longest)

    @classmethod
    def takes_duration(cls, holding: NetHolding) -> bool:
        return True

    @classmethod
    def at_own_prices(cls, holding: NetHolding, market: MarketToday, own: Asset) -> Position:
        position = super().at_own_prices(holding, market, own)
        if not _is_an_issue(holding.row) or _TICKER.fullmatch(holding.row.name):
            return position
        price = position.unit_price / 100
        assert isinstance(position.instrument, Bond)
        return position._replace(
            instrument=replace(position.instrument, amount=market.per_size(price)),
            unit_price=price,
            caveats=(_AS_FACE_VALUE,) if market.in_units else (),
        )

    @classmethod
    def by_stand_in(cls, holding: NetHolding, market: MarketToday) -> Position:
        position = super().by_stand_in(holding, market)
        if (
            holding.by_duration
            or holding.row.proxy_type
            or not _is_wild(market.stand_in(holding).asset)
        ):
            return position
        text = (
            f"{quoted(holding.stand_in)} was taken as a price for {{}}, but it moves more than bonds "
            "do. If it is a yield, give the Duration. If not, write “price” in a Proxy type column."
        )
        return position._replace(caveats=(*position.caveats, Caveat("proxy-may-be-a-yield", text)))

    @classmethod
    def unit_price(cls, holding: NetHolding, market: MarketToday) -> tuple[float, tuple[Caveat, ...]]:
        price, caveats = super().unit_price(holding, market)
        if not market.in_units:
            return price, ()
        if not holding.row.price:
            is_per_hundred = _is_an_issue(holding.row) and not _TICKER.fullmatch(holding.row.name)
            return (price / 100, (_AS_FACE_VALUE,)) if is_per_hundred else (price, caveats)
        return price, (_AS_FACE_VALUE if _is_an_issue(holding.row) else AS_UNITS,)

    @classmethod
    def price_in_sheet(cls, row: Holding) -> float | None:
        return row.price / 100 if row.price and _is_an_issue(row) else row.price

    @classmethod
    def without_prices(cls, holding: NetHolding, market: MarketToday) -> LeftOut:
        if holding.row.symbol and holding.own in market.factors.lacking:
            return super().without_prices(holding, market)
        text = (
            "A bond without prices needs a Duration with a yield as its Proxy, or a fund as its Proxy."
        )
        return LeftOut("no-proxy", text)


def _is_an_issue(row: Holding) -> bool:
    return not row.symbol or bool(ISIN.fullmatch(row.symbol))


def _is_wild(series: Asset) -> bool:
    days = 252 / (series.frequency.per_year or 252)
    return bool(series.levels.pct_change().abs().mean() > _WILDEST_BONDS * days**0.5)

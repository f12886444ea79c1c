"""Cash, which carries risk only in a foreign currency, or where a proxy stands for it."""

import math
import re
from dataclasses import dataclass

from ...market.symbols import CURRENCIES
from ..holding import Holding
from .base import Caveat, NetHolding, Position
from .market_today import MarketToday
from .quotes import main_unit
from .share import Share

_MONEY_NAMES = {
    "US DOLLAR": "USD",
    "EURO": "EUR",
    "STERLING": "GBP",
    "YEN": "JPY",
    "SWISS FRANC": "CHF",
}
_BESIDE_A_CURRENCY = {"CASH", "CURRENCY", "BALANCE", "POUND", "BRITISH", "UK", "JAPANESE", "SPOT"}


@dataclass(frozen=True)
class Cash(Share):
    """An asset whose price is one unit of its currency."""

    kind = "cash"
    is_cash = True

    @classmethod
    def position(cls, holding: NetHolding, market: MarketToday) -> Position | None:
        row = holding.row
        if row.proxy:
            return super().position(holding, market)
        code, parts = main_unit(cash_currency(row))
        if not holding.gross or row.hedged or not market.money.is_foreign(code):
            return None
        rate, currency = market.exchange_rate(holding, code)
        price = rate / parts
        return Position(cls(market.per_size(price), None, 1.0, currency), row.size, code, price)

    @classmethod
    def unit_price(cls, holding: NetHolding, market: MarketToday) -> tuple[float, tuple[Caveat, ...]]:
        return 1.0, ()

    @classmethod
    def label(cls, row: Holding) -> str:
        return cash_currency(row) or row.kind

    @classmethod
    def may_carry_risk(cls, row: Holding) -> bool:
        return bool(row.size and cash_currency(row))

    @classmethod
    def value_by_sheet(cls, holding: NetHolding, market: MarketToday) -> float:
        if not holding.row.size or not market.in_units:
            return holding.row.size * market.worth
        code, parts = main_unit(cash_currency(holding.row))
        return holding.row.size * (market.money.last(code) or math.nan) / parts


def cash_currency(row: Holding) -> str:
    """The currency of a row of cash, or "" where nothing shows it.

    A sheet's Currency may be the one in which it reports. So a name comes first if it has a code, as
    "EUR CASH" does, or if it is that of a currency. A mere word, as in "Sterling Bank deposit", counts
    only where no Currency is stated.
    """
    words = re.findall("[A-Z]+", row.name.upper())
    codes = {word.replace("CNH", "CNY") for word in words if word in CURRENCIES}
    worded = {code for name, code in _MONEY_NAMES.items() if f" {name} " in f" {' '.join(words)} "}
    bare_name = " ".join(word for word in words if word not in _BESIDE_A_CURRENCY)
    if codes or bare_name in _MONEY_NAMES or not row.currency:
        codes |= worded
    return codes.pop() if len(codes) == 1 else row.currency or ""

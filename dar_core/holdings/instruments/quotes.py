"""The price found for a position, held against the sheet's, and the unit in which it is quoted."""

import math
from typing import NamedTuple

from ...basics.phrases import quoted
from ...market.frequency import label
from ...market.symbols import MINOR_UNITS, currency_of
from ..factors.series import Asset
from ..holding import Holding

_USUALLY_SMALL = {main: parts for main, parts in MINOR_UNITS.values() if main != "USD"}
_RECENT = 250  # Prices. A sheet may be a year old.
_SLACK = 1.15  # For dividends, which lower past adjusted prices, and for a sheet that is newer.


class Quote(NamedTuple):
    """``last`` is the price as its source has it, of which ``parts`` make one unit of the ``currency``.

    ``assumed`` says that only a guess gave the ``parts``. ``doubt`` is a sentence where the sheet's
    price does not fit. ``sourced`` says that the prices themselves name the currency.
    """

    last: float
    currency: str
    parts: int = 1
    assumed: bool = False
    doubt: str = ""
    sourced: bool = False


def main_unit(code: str | None) -> tuple[str, int]:
    """The currency, and how many of this unit make one of it. Pence are "GBP" and 100."""
    return MINOR_UNITS.get(code or "", ((code or "").upper(), 1))


def quote(asset: Asset, row: Holding) -> Quote:
    """What the source says of its unit counts first, then the sheet's price, and then the exchange."""
    listed_in, listed_parts = main_unit(currency_of(row.symbol or ""))
    (sourced, parts), (stated, stated_parts) = main_unit(asset.currency), main_unit(row.currency)
    currency = sourced or stated or listed_in
    if not asset.priced:
        return Quote(math.nan, currency, sourced=bool(sourced))
    usual = max(
        parts,
        stated_parts,
        _USUALLY_SMALL.get(currency, 1),
        listed_parts if currency == listed_in else 1,
    )
    found = Quote(asset.last_level, currency, parts, sourced=bool(sourced))
    if not sourced and (stated_parts > 1 or (listed_parts > 1 and currency == listed_in)):
        found = found._replace(parts=usual, assumed=stated_parts == 1)
    if not row.price or not row.price > 0:
        return found
    if _fits(asset, row.price):
        return found._replace(parts=stated_parts, assumed=False) if stated and not sourced else found
    if usual > 1 and _fits(asset, row.price * usual):
        return found._replace(parts=usual, assumed=False)
    if usual > 1 and parts == 1 and _fits(asset, row.price / usual):
        return found._replace(parts=1, assumed=False)
    if not sourced and abs(math.log(found.last / row.price / 100)) < math.log(_SLACK):
        found = found._replace(parts=100, assumed=True)
    doubt = (
        f"The sheet's price is {_price(row.price, row.currency)}, but that found is "
        f"{_price(found.last, asset.currency)} on {label(asset.levels.index[-1])}."
    )
    return found._replace(doubt=doubt)


def sheet_price(row: Holding) -> float | None:
    """The price of a share in pounds, not pence, where the sheet says enough for that."""
    if not row.price or not row.price > 0:
        return None
    if not row.currency and currency_of(row.symbol or "") in MINOR_UNITS:
        return None
    return row.price / main_unit(row.currency)[1]


def _fits(asset: Asset, price: float) -> bool:
    recent = asset.levels.to_numpy()[-_RECENT:]
    return bool(recent.min() / _SLACK <= price <= recent.max() * _SLACK)


def _price(price: float, currency: str | None) -> str:
    figure = f"{price:,.2f}" if price >= 1 else f"{price:.3g}"
    if not currency:
        return figure
    return f"{figure} {currency if currency.isalpha() and len(currency) == 3 else quoted(currency)}"

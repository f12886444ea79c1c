"""Each holding's price in its own currency, and the currency of the sheet's amounts."""

from collections import defaultdict
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

import numpy as np

from ...market.symbols import CURRENCIES, MINOR_UNITS, major
from ..cells.vocabulary import plain, says
from .arithmetic import near
from .listings import currency_column, currency_in, currency_named, row_currencies
from .sizes import Sizing
from .table import Table

_EXACT = 0.002  # Two currencies can be within a percent of each other.
_CONVERTED = 0.05  # A smaller gap may be accrued interest, or a stale price.
_IN_HUNDREDTHS = {main for main, parts in MINOR_UNITS.values() if parts == 100} - {"USD"}


class Quotes(NamedTuple):
    prices: list[float | None]
    currencies: list[str]
    base: str | None


def read_quotes(table: Table, sizing: Sizing, kinds: list[str]) -> Quotes:
    ratio, prices = sizing.ratios(table), table.numbers(sizing.price)
    currencies = row_currencies(table, sizing.price)
    for column in table.numeric("amount"):  # Such as "USD 1,200.00", beside a value in the base.
        if not any(currencies) and column is not sizing.column:
            currencies = row_currencies(table, column)
    base = _base(table, sizing, kinds, currencies)
    if sizing.price:
        in_pence = says("pence p gbx", sizing.price.words) or "GBp" in sizing.price.header
        stated = "GBp" if in_pence else currency_in(sizing.price.header)
        currencies = [code or stated for code in currencies]
        for i in np.flatnonzero(near(ratio, 0.01)).tolist():
            if kinds[i] == "security" and (currencies[i] or base) == "GBP":
                currencies[i] = "GBp"
    at_par = near(ratio, 1.0)
    spanned = {major(code) for code, fits in zip(currencies, at_par, strict=True) if code and fits}
    if len(spanned | ({base} if base and spanned else set())) > 1 and sizing.measure == "amount":
        # Such prices were converted to the base, so only a rate of the sheet's own can give them back.
        rate = table.numbers_of("fx")
        foreign = at_par & np.array([bool(code) and major(code) != base for code in currencies])
        prices = np.where(foreign, np.where(rate == 1, np.nan, prices * rate), prices)
    return Quotes([price if price > 0 else None for price in prices.tolist()], currencies, base)


def _base(table: Table, sizing: Sizing, kinds: list[str], currencies: list[str]) -> str | None:
    own = currency_column(table)
    for column in table.text("currency"):
        if column is not own and len(column.counts) == 1 and not says("cost", column.words):
            return major(currency_named(next(iter(column.counts)))) or None
    if sizing.measure != "amount":
        return None
    signs = {currency_in(cell) for cell in sizing.column.counts} - {""}
    if stated := currency_in(sizing.column.header) or (signs.pop() if len(signs) == 1 else ""):
        return stated
    if shown := _unconverted(table, sizing, kinds, currencies):
        return shown
    distinct = {major(code) for code in currencies if code}
    if len(distinct) == 1:
        at_par = near(sizing.ratios(table), 1.0).mean() > 0.5
        return distinct.pop() if at_par or (own and own.rank == 1 and not sizing.quantity) else None
    # Cash is worth its own quantity only in the base.
    is_same = near(table.numbers(sizing.quantity), sizing.column.numbers, 1e-4) & (
        sizing.column.numbers != 0
    )
    found = {
        code
        for code, kind, same in zip(currencies, kinds, is_same, strict=True)
        if kind == "cash" and same
    }
    return (found.pop() or None) if len(found) == 1 and sizing.in_one_currency else None


def _unconverted(table: Table, sizing: Sizing, kinds: list[str], currencies: list[str]) -> str | None:
    """The currency whose values are just quantity times price, if all the others' clearly are not."""
    ratio, multiplier = sizing.ratios(table), table.numbers_of("multiplier")
    gaps: dict[str, list[float]] = defaultdict(list)
    for code, kind, found, covered in zip(currencies, kinds, ratio, multiplier, strict=True):
        if code and found > 0 and kind not in ("future", "other"):
            per_hundred = kind == "bond" or major(code) in _IN_HUNDREDTHS
            units = [1.0, *[0.01] * per_hundred, *[100.0, covered] * (kind == "option")]
            gaps[major(code)].append(min(abs(found / unit - 1) for unit in units if unit > 0))
    close = [code for code, found in gaps.items() if median_low(found) < _CONVERTED]
    if len(close) != 1 or median_low(gaps[close[0]]) > _EXACT:
        return None
    # Beside a currency that shows nothing, each value may be in its own.
    return close[0] if len(gaps) > 1 or len(set(map(major, filter(None, currencies)))) == 1 else None


def stated_base(rows: list[list[str]]) -> str | None:
    """The currency that a title gives, as in "Base Currency, EUR"."""
    for row in rows[:40]:
        for label, cell in pairwise(row[:10]):
            if cell in CURRENCIES and says(
                "base_currency fund_currency portfolio_currency", plain(label)
            ):
                return cell
    return None

"""A sheet's value for a derivative is seldom the money at risk."""

import math
from collections import defaultdict
from dataclasses import replace
from statistics import median

from ...basics.arrays import Flags
from ...basics.notes import DOUBT, Note
from ...basics.phrases import names
from ...holdings.holding import Holding
from ...holdings.instruments.contracts import contract_of
from ...market.symbols import major
from ..cells.vocabulary import says
from .sizes import Sizing
from .table import Table
from .terms import DERIVATIVES

_EXACT = 0.002
_NO_NOTIONAL = (
    "The notional of {} cannot be worked out in the sheet's currency, so it is left out. Add a "
    "Notional column."
)
_AS_NOTIONAL = (
    "The sheet gives no notional for {}, so its market value was taken for that. If that is only its "
    "gain, its risk is far larger: add a Notional column."
)
_NO_UNITS = (
    "The sheet does not say how much of the underlying {} covers, so its delta was not used. Add "
    "the option's Price, or a Notional column with the underlying's worth."
)


def as_exposures(
    rows: dict[int, Holding],
    table: Table,
    sizing: Sizing,
    short: Flags,
    measure: str,
    base: str | None,
    notes: list[Note],
) -> list[Holding]:
    """The holdings, given by their rows in the table, with sizes that mean what `Holding` says."""
    if measure == "quantity":
        return [_in_units(row) for row in rows.values()]
    if not any(row.kind in (*DERIVATIVES, "other") for row in rows.values()):
        return list(rows.values())
    sheet = _Sheet(rows, table, sizing, short, measure, base)
    readings = {"future": sheet.future, "option": sheet.option, "other": sheet.other}
    holdings = [readings[row.kind](row, i) if row.kind in readings else row for i, row in rows.items()]
    for text, concerned in sheet.unknown.items():
        notes.append(Note("exposure-unknown", text.format(names(concerned)), DOUBT, (), concerned))
    return holdings


def _in_units(row: Holding) -> Holding:
    if row.kind == "future" and row.multiplier:  # Its quantity has been multiplied already.
        return replace(
            row, multiplier=1.0, contract_size=None if row.multiplier == 1 else row.multiplier
        )
    return replace(row, notional=row.size) if row.kind == "other" and row.proxy else row


class _Sheet:
    def __init__(
        self,
        rows: dict[int, Holding],
        table: Table,
        sizing: Sizing,
        short: Flags,
        measure: str,
        base: str | None,
    ) -> None:
        self.unknown: dict[str, list[str]] = defaultdict(list)
        self._quantity, self._price = table.numbers(sizing.quantity), table.numbers(sizing.price)
        self._value = table.numbers(sizing.value)
        self._notional = table.numbers_of("notional")
        self._header, self._short, self._base = sizing.column, short, base
        ratios, found = sizing.ratios(table), defaultdict(list)
        for i, row in rows.items():
            if (
                row.kind in ("security", "cash")
                and ratios[i] > 0
                and row.currency in (None, major(row.currency or ""))
            ):
                found[row.currency or ""].append(float(ratios[i]))
        self._rates = {code: median(rates) for code, rates in found.items()}
        self._assets = {i: row for i, row in rows.items() if row.kind in ("security", "cash")}
        self._codes = {major(row.currency) for row in rows.values() if row.currency}
        pairs = [
            (abs(row.size), abs(self._value[i]))
            for i, row in rows.items()
            if row.kind not in DERIVATIVES
        ]
        whole = math.fsum(value for _, value in pairs if value > 0)
        weights = math.fsum(size for size, value in pairs if value > 0)
        self._size_of_one = 1.0 if measure == "amount" else weights / whole if whole else math.nan

    def future(self, row: Holding, i: int) -> Holding:
        """Without a stated notional, it is contracts times multiplier times price, converted."""
        contract, contracts, price = contract_of(row), abs(self._quantity[i]), abs(self._price[i])
        if abs(self._notional[i]) > 0 or not contracts * price > 0 or not (contract or row.proxy):
            return row
        multiplier = row.multiplier or (contract.multiplier if contract else math.nan)
        if contract and contract.cents:
            price, multiplier = contract.in_main_unit(price), contract.multiplier
        code, value = contract.currency if contract else row.currency or "", abs(self._value[i])
        local = contracts * price * (multiplier if multiplier > 0 else 1)
        worth = contracts * price * multiplier * self._rate(code)
        if contract and contract.cents and abs(row.size) > 50 * local * self._size_of_one:
            row = replace(row, size=row.size / 100)  # A price in cents met a multiplier for dollars.
        if math.isclose(value, local, rel_tol=_EXACT) and self._is_left_unconverted(code):
            return replace(row, size_currency=code)
        if value >= 0.5 * (worth if worth > 0 else local):
            return row  # The sheet's value is the notional.
        size = worth * self._size_of_one
        if not size > 0:
            self.unknown[_NO_NOTIONAL].append(row.name)
            return replace(row, size=0.0)
        return replace(row, size=-size if self._short[i] else size)

    def option(self, row: Holding, i: int) -> Holding:
        """Its size is a premium beside a price or a notional, and otherwise the underlying's worth."""
        is_notional = self._header.role == "notional" and not says("delta", self._header.words)
        if is_notional:
            return replace(row, price=None, notional=row.size)
        if row.delta is None:
            return replace(row, notional=self._stated_notional(row, i))
        is_exposure = says("exposure delta", self._header.words)  # It may have the delta in it already.
        if not is_exposure and row.price:
            return row
        notional = abs(self._notional[i])
        if notional > 1.01 * abs(self._value[i]) and (size := notional * self._size_of_one) > 0:
            covered = math.copysign(size, row.size)
            return replace(
                row, size=covered if is_exposure else row.size or covered, price=None, notional=covered
            )
        if not is_exposure and self._header.words in ("amount", "weight"):
            return row
        self.unknown[_NO_UNITS].append(row.name)
        return replace(row, delta=None)

    def other(self, row: Holding, i: int) -> Holding:
        """A forward or a swap. Its size is its market value, unless that is zero or is not given."""
        if self._header.role == "notional" or (row.size and not abs(self._header.numbers[i]) > 0):
            return replace(row, notional=row.size)
        if (notional := self._stated_notional(row, i)) or not row.proxy:
            # Its side is that of its notional. Its value is a gain or a loss, as it was written.
            return replace(
                row, size=math.copysign(row.size, self._header.numbers[i]), notional=notional
            )
        if self._header.words not in ("amount", "weight"):
            self.unknown[_AS_NOTIONAL].append(row.name)
        return replace(row, notional=row.size)

    def _stated_notional(self, row: Holding, i: int) -> float | None:
        """The row's notional in the measure of the sizes, where the sheet gives more than its value.

        Some sheets give notionals in each row's own currency. The shares and the cash show whether this
        one does, and at what rate.
        """
        if not abs(self._notional[i]) > 1.01 * abs(self._value[i]):
            return None
        rates = [
            self._value[j] / self._notional[j]
            for j, asset in self._assets.items()
            if asset.currency == row.currency and self._notional[j] * self._value[j] > 0
        ]
        is_at_home = not row.currency or row.currency == self._base or self._codes == {row.currency}
        rate = median(rates) if rates else 1.0 if is_at_home else math.nan
        notional = float(self._notional[i] * rate * self._size_of_one)
        if math.isnan(notional):
            return None
        return -abs(notional) if self._short[i] else notional

    def _is_left_unconverted(self, code: str) -> bool:
        """Whether a value in this currency stands among amounts that are in another."""
        others = (
            {self._base} if self._base else {row.currency for row in self._assets.values()} - {None}
        )
        is_at_par = abs(self._rate(code) - 1) <= _EXACT  # An unknown rate is not.
        return self._size_of_one == 1 and bool(code and others) and others != {code} and not is_at_par

    def _rate(self, code: str) -> float:
        """The sheet's money in one unit of a currency, as its other rows show. NaN if they do not."""
        if code == self._base:
            return 1.0
        if code in self._rates:
            return self._rates[code]
        at_par = all(abs(rate - 1) < 0.01 for rate in self._rates.values())
        return 1.0 if not self._base and self._codes <= {code} and at_par else math.nan

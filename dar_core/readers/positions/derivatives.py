"""A sheet's value for a future or an option is seldom the money at risk."""

import math
from collections import defaultdict
from dataclasses import replace
from statistics import median

from ...basics.notes import DOUBT, Note
from ...basics.phrases import listed, quoted
from ...holdings.holding import DERIVATIVES, Holding
from ...holdings.lines import contract_of
from ...market.symbols import major
from ..cells.vocabulary import says
from .sizes import Sizing
from .table import Table

_NO_NOTIONAL = (
    "The notional of {} cannot be worked out in the sheet's currency, so it is left out. Add a "
    "Notional column."
)
_NO_UNITS = (
    "The sheet does not say how much of the underlying {} covers, so its delta was not used. Add "
    "the option's Price, or a Notional column with the underlying's worth."
)


def as_exposures(
    rows: dict[int, Holding],
    table: Table,
    sizing: Sizing,
    measure: str,
    base: str | None,
    notes: list[Note],
) -> list[Holding]:
    """The holdings, given by their rows in the table, with sizes that mean what `Holding` says."""
    if measure == "quantity":  # A future's quantity has been multiplied already.
        return [
            replace(row, multiplier=1.0) if row.kind == "future" and row.multiplier else row
            for row in rows.values()
        ]
    if not any(row.kind in DERIVATIVES for row in rows.values()):
        return list(rows.values())
    sheet = _Sheet(rows, table, sizing, measure, base)
    found = [
        sheet.future(row, i)
        if row.kind == "future"
        else sheet.option(row, i)
        if row.kind == "option"
        else row
        for i, row in rows.items()
    ]
    for text, names in sheet.unknown.items():
        notes.append(Note("exposure-unknown", text.format(listed(names)), DOUBT))
    return found


class _Sheet:
    def __init__(
        self, rows: dict[int, Holding], table: Table, sizing: Sizing, measure: str, base: str | None
    ) -> None:
        self.unknown: dict[str, list[str]] = defaultdict(list)
        self._quantity, self._price = table.numbers(sizing.quantity), table.numbers(sizing.price)
        self._value = table.numbers(sizing.value)
        self._notional = table.numbers_of("notional")
        self._header, self._base = sizing.column, base
        ratios, found = sizing.ratios(table), defaultdict(list)
        for i, row in rows.items():
            if (
                row.kind in ("security", "cash")
                and ratios[i] > 0
                and row.currency in (None, major(row.currency or ""))
            ):
                found[row.currency or ""].append(float(ratios[i]))
        self._rates = {code: median(rates) for code, rates in found.items()}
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
        contract, least = contract_of(row), abs(self._quantity[i] * self._price[i])
        if abs(self._notional[i]) > 0 or not least > 0 or not (contract or row.proxy):
            return row
        multiplier = row.multiplier or (contract.multiplier if contract else math.nan)
        rate = self._rate(contract.currency if contract else row.currency or "")
        worth, value = least * multiplier * rate, abs(self._value[i])
        if value >= 0.5 * (worth if worth > 0 else least * (multiplier if multiplier > 0 else 1)):
            return row  # The sheet's value is the notional.
        size = worth * self._size_of_one
        if not size > 0:
            self.unknown[_NO_NOTIONAL].append(quoted(row.name))
            return replace(row, size=0.0)
        # A value that was negative may be just a loss, but a side that says short has turned it over.
        turned = math.copysign(1, row.size) < 0 < math.copysign(1, self._header.numbers[i])
        return replace(row, size=-size if turned or self._quantity[i] < 0 else size)

    def option(self, row: Holding, i: int) -> Holding:
        """Its size is a premium beside a price, or the underlying's worth without one."""
        if row.delta is None:
            return row
        if self._header.role == "notional" and not says("delta", self._header.words):
            return replace(row, price=None)
        is_exposure = says("exposure delta", self._header.words)  # It may have the delta in it already.
        if not is_exposure and (row.price or self._header.words in ("amount", "weight")):
            return row
        notional = abs(self._notional[i])
        if notional > 1.01 * abs(self._value[i]) and (size := notional * self._size_of_one) > 0:
            return replace(row, size=math.copysign(size, row.size), price=None)
        self.unknown[_NO_UNITS].append(quoted(row.name))
        return replace(row, delta=None)

    def _rate(self, code: str) -> float:
        """The sheet's money in one unit of a currency, as its other rows show. NaN if they do not."""
        if code == self._base:
            return 1.0
        if code in self._rates:
            return self._rates[code]
        at_par = all(abs(rate - 1) < 0.01 for rate in self._rates.values())
        return 1.0 if not self._base and self._codes <= {code} and at_par else math.nan

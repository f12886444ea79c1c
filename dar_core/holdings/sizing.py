"""From a position's size and terms to its exposure, or to the reason why it has none."""

import math
import re
from typing import NamedTuple

from ..basics.errors import DataError
from ..basics.phrases import quoted
from ..market.symbols import ISIN, currency_of
from .coverage import Gap
from .factors.currencies import Converter
from .factors.lookup import Factors
from .factors.series import Asset
from .holding import Holding
from .instruments.contracts import known_currency, names_a_yield, proxy_symbol
from .instruments.quotes import Quote, main_unit, quote, sheet_price
from .lines import Line, by_duration, cash_currency

_LOWEST_BOND_PRICE = 20
_SHARES_IN_AN_OPTION = 100
_DEEP_PUT = -0.5  # A delta. Only such an option can be worth more than its underlying.
_FAR = 1.5  # Times the underlying's highest or lowest recent price.
_PUT = re.compile(r"\bPUTS?\b|\d ?PE?$|\d{6}P\d| P ?\d")
_CALL = re.compile(r"\bCALLS?\b|\d ?CE?$|\d{6}C\d| C ?\d")
_RIGHT = re.compile(r"(PUT|CALL)S?( OPTIONS?)?")
_RIGHT_HEADER = re.compile(r"PUT|CALL|RIGHT|TYPE|^(P\W?C|C\W?P)$")
_NO_STAND_IN = {
    "future": "Futures need an underlying, and this contract is not known: name it in a Proxy column.",
    "option": "Options need the columns Delta and Underlying.",
    "bond": "A bond without prices needs a Duration with a yield as its Proxy, or a fund as its Proxy.",
}
_AS_UNITS = (
    "Its quantity was taken as a number of units, as of a fund. If it is a face value, that is 100 "
    "times too much: give it the Kind bond and no Symbol."
)
_NO_ASSET = "It has no prices that can be looked up: name a similar asset in a Proxy column."


class Sized(NamedTuple):
    """The first five are as in `Exposures`, but the ``currency`` is the position's own, or "".

    ``unit`` is the money in one of its quantity. ``how`` is "own", "proxy", "future", "option", "bond"
    or "cash". ``assumed`` is a sentence where the amount rests on a guess.
    """

    amount: float
    factor: str
    slope: float
    currency: str
    funded: float
    unit: float
    how: str
    quote: Quote | None = None
    assumed: str = ""


class _Unmodelled(Exception):
    """Its text says what would mend that."""


class Sizer:
    """``worth`` is the money in the base that a size of 1 stands for, unless sizes are quantities."""

    def __init__(self, factors: Factors, money: Converter, measure: str, worth: float) -> None:
        self._factors, self._money, self._worth = factors, money, worth
        self._in_units = measure == "quantity"

    def size(self, line: Line) -> Sized | Gap | None:
        """None for a position that carries no risk."""
        row = line.row
        if not line.gross and row.kind not in ("future", "option"):
            return None
        try:
            if row.kind == "cash" and not row.proxy:
                return self._cash(line)
            if line.own in self._factors.assets and not row.proxy:
                return self._own(line, self._factors.assets[str(line.own)])
            found = self._standing_in(line)
        except _Unmodelled as reason:
            return Gap(str(reason), self._missed(line))
        return found if found.amount else None

    def value(self, line: Line, found: Sized | Gap | None) -> float:
        """What a position adds to the net asset value, or NaN. A future's notional is no asset."""
        row = line.row
        if isinstance(found, Sized):
            return found.amount * found.funded
        if not row.size or row.kind == "future" or (row.kind == "option" and not row.price):
            return 0.0
        if found is None and row.kind == "cash":
            code, parts = main_unit(cash_currency(row))
            return self._amount(line, (self._money.last(code) or math.nan) / parts)
        return row.size * (self._unit_without_prices(row) or math.nan)

    def _cash(self, line: Line) -> Sized | None:
        code, parts = main_unit(cash_currency(line.row))
        if line.row.hedged or not self._money.is_foreign(code):
            return None
        unit = self._rate(code) / parts
        return Sized(self._amount(line, unit), "", 1.0, code, 1.0, unit, "cash")

    def _own(self, line: Line, asset: Asset) -> Sized:
        found, name = quote(asset, line.row), str(line.own)
        if self._in_units and not asset.priced:
            raise DataError(
                f"A quantity needs a price, and {quoted(name)} came as returns. Give amounts."
            )
        code = found.currency or (known_currency(name) if self._money.base else "")
        unit = found.last / found.parts * self._rate(code, line)
        funded = float(not (line.row.symbol or name).upper().endswith("=F"))
        return Sized(self._amount(line, unit), name, 1.0, code, funded, unit, "own", found)

    def _standing_in(self, line: Line) -> Sized:
        row, name = line.row, line.stand_in
        if not name:
            lack = self._factors.lacking.get(line.own or "", "")
            is_issue = row.kind == "bond" and not row.symbol
            raise _Unmodelled(lack if lack and not is_issue else _NO_STAND_IN.get(row.kind, _NO_ASSET))
        if (asset := self._factors.assets.get(name)) is None:
            need = "Futures need their underlying, here" if row.kind == "future" else "It needs"
            raise _Unmodelled(f"{need} {quoted(name)}, or another Proxy. {self._factors.lacking[name]}")
        code = self._currency(line, name, asset)
        rate = self._rate(code, line)
        if not by_duration(line) and _is_a_yield(line, name, asset):
            raise _Unmodelled(f"Its Proxy {quoted(name)} looks like a yield, so it needs a Duration.")
        if by_duration(line) and not asset.is_yield:
            raise _Unmodelled(f"Its Proxy {quoted(name)} is held as a price: leave out its Duration.")
        slope = -float(row.duration or 0) if by_duration(line) else 1.0
        if row.kind == "option":
            return self._option(line, asset, code, rate)
        if row.kind == "future":
            unit, assumed = self._contract_worth(line, asset, rate)
            return Sized(
                self._amount(line, unit), name, slope, code, 0.0, unit, "future", None, assumed
            )
        unit, assumed = self._price(line)
        how = "bond" if by_duration(line) else "proxy"
        if how == "proxy" and code and self._money.base and not any(self._own_currencies(line)):
            assumed += (
                f" Its currency was taken to be its Proxy's, {code}. If not, add a Currency column."
            )
        amount = self._amount(line, unit * rate)
        return Sized(amount, name, slope, code, 1.0, unit * rate, how, None, assumed.strip())

    def _currency(self, line: Line, name: str, asset: Asset) -> str:
        """A derivative is paid in its underlying's. Any other position keeps its own, if it has one."""
        row = line.row
        theirs = [asset.currency, known_currency(name), currency_of(proxy_symbol(name))]
        if row.kind in ("future", "option"):
            codes = [line.contract and line.contract.currency, *theirs, row.currency]
            if row.kind == "future" and line.stand_in == row.proxy:
                codes.insert(1, row.currency)
        else:
            codes = [*self._own_currencies(line), *theirs]
        return main_unit(next(filter(None, codes), ""))[0]

    def _own_currencies(self, line: Line) -> list[str | None]:
        own = self._factors.assets.get(line.own or "")
        return [own.currency if own else None, line.row.currency, currency_of(line.row.symbol or "")]

    def _price(self, line: Line) -> tuple[float, str]:
        """That of one unit of a position that another series stands for, in its own currency."""
        row, own = line.row, self._factors.assets.get(line.own or "")
        if row.kind == "cash":
            return 1.0, ""
        if row.kind == "bond" and row.price and (not row.symbol or ISIN.fullmatch(row.symbol)):
            text = "Its quantity was taken as the face value, and its price as a percentage of that."
            return row.price / 100, text if self._in_units else ""
        if price := sheet_price(row) or (row.kind != "security" and row.price):
            may_be_face = self._in_units and (row.kind == "bond" or by_duration(line))
            return price, _AS_UNITS if may_be_face else ""
        if own and own.priced:
            found = quote(own, row)
            return found.last / found.parts, ""
        if self._in_units:
            raise _Unmodelled("Its quantity needs the columns Price and Currency. Or give amounts.")
        return math.nan, ""

    def _contract_worth(self, line: Line, asset: Asset, rate: float) -> tuple[float, str]:
        """The notional of one future, in the base."""
        row, contract = line.row, line.contract
        if not line.gross:
            raise _Unmodelled("Futures count at their notional, which needs a Notional column.")
        is_its_own = not contract or proxy_symbol(str(line.stand_in)) == contract.underlying
        last = float(asset.levels.iloc[-1]) if asset.priced and is_its_own else math.nan
        recent = asset.levels.iloc[-250:]
        is_far = row.price and not recent.min() / _FAR < row.price < recent.max() * _FAR
        if contract and is_far and not math.isnan(last) and line.stand_in != row.proxy:
            raise _Unmodelled(
                f"Its price is far from that of {quoted(line.stand_in)}, so it may be another "
                "contract. Name its underlying in a Proxy column."
            )
        price = row.price if row.price and (is_far or math.isnan(last)) else last
        parts = 1 if is_far else main_unit(asset.currency or currency_of(str(line.stand_in)))[1]
        multiplier = row.multiplier or (contract.multiplier if contract else math.nan)
        unit = price / parts * multiplier * rate
        if self._in_units and math.isnan(unit):
            raise _Unmodelled("A number of futures needs the columns Multiplier and Price.")
        if not self._in_units and line.gross * self._worth < 0.1 * unit:
            return unit, "That is far less than one contract, so it may be a margin or a profit."
        return unit, ""

    def _option(self, line: Line, asset: Asset, code: str, rate: float) -> Sized:
        row, name, delta = line.row, str(line.stand_in), float(line.row.delta or 0)
        label, rights = row.name.upper(), _rights(row)
        is_put = bool(_PUT.search(label)) or "P" in rights
        is_call = bool(_CALL.search(label)) or "C" in rights
        if abs(delta) > 1 or (is_put != is_call and delta and is_put == (delta > 0)):
            raise _Unmodelled(
                "Its Delta must be that of one long option: 0 to 1 for a call, -1 to 0 for a put."
            )
        if not line.gross:
            raise _Unmodelled(
                "Its size is zero, which does not say how many are held. Give its Quantity."
            )
        if not delta:
            raise _Unmodelled("Its Delta is zero, so all its risk is of a kind that is not modelled.")
        if not self._in_units and not row.price:
            text = (
                "Its amount was taken as the worth of the underlying that it covers. If it is the "
                "premium, that is far too little: add the option's Price."
            )
            amount = row.size * self._worth * delta
            return Sized(amount, name, 1.0, code, 0.0, math.nan, "option", None, text)
        if not asset.priced:
            raise _Unmodelled(f"It needs the price of {quoted(name)}, which came as returns.")
        found = quote(asset, Holding(name, proxy_symbol(name), "security", 1.0))
        spot, assumed = found.last / found.parts, ""
        premium = (row.price or 0.0) / main_unit(row.currency)[1]
        if premium > spot and delta > _DEEP_PUT:
            raise _Unmodelled(
                f"Its Price is above that of {quoted(name)}. Give it for one unit of the underlying, "
                "and for pence write GBp as its Currency."
            )
        multiplier = row.multiplier or (line.contract and line.contract.multiplier)
        if self._in_units and not multiplier:
            if code not in ("USD", ""):
                raise _Unmodelled("A number of options needs a Multiplier column.")
            multiplier = _SHARES_IN_AN_OPTION
            assumed = f"Each was taken to cover {multiplier} units. If not, add a Multiplier column."
        unit = delta * spot * rate * (multiplier or math.nan)
        amount = row.size * (unit if self._in_units else self._worth * delta * spot / premium)
        funded = premium / (delta * spot)
        return Sized(amount, name, 1.0, code, funded, unit, "option", None, assumed)

    def _amount(self, line: Line, unit: float) -> float:
        return float(line.row.size) * (unit if self._in_units else self._worth)

    def _rate(self, code: str, line: Line | None = None) -> float:
        if (rate := self._money.last(code)) is not None:
            return rate
        if line and line.row.hedged and not self._in_units:
            return math.nan
        raise _Unmodelled(
            f"There are no exchange rates for {quoted(code)} against {self._money.base} on these days. "
            "Check its Currency, or give a file of rates."
        )

    def _missed(self, line: Line) -> float | None:
        """The gross money in a position that is left out, where that can be known."""
        return line.gross * self._unit_without_prices(line.row) or None

    def _unit_without_prices(self, row: Holding) -> float:
        """The money that a size of 1 stands for by the sheet alone, or 0 where it does not say."""
        if not self._in_units:
            return self._worth
        code = main_unit(row.currency or currency_of(row.symbol or ""))[0]
        price = sheet_price(row)
        return price * (self._money.last(code) or 0.0) if price else 0.0


def _rights(row: Holding) -> set[str]:
    """P or C, where another column of the sheet says that an option is a put or a call."""
    cells = [(header.upper(), text.strip().upper()) for header, text in row.details]
    return {
        text[0]
        for header, text in cells
        if _RIGHT.fullmatch(text) or (text in ("P", "C") and _RIGHT_HEADER.search(header))
    }


def _is_a_yield(line: Line, name: str, asset: Asset) -> bool:
    is_low = line.row.kind == "bond" and asset.priced and asset.levels.median() < _LOWEST_BOND_PRICE
    return asset.is_yield or names_a_yield(name) or bool(is_low)
